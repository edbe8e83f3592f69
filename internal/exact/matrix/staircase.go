package matrix

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/bigint"
	"github.com/flowd-engine/flowd/network"
)

// A matrix has Monge's property if, in some order of its rows and columns, no two shipments gain by crossing.
// Points on a line have it, under any convex function of their distance. The north-west corner rule is then optimal.

// mongeOrder returns such an order, if a sample of the cells bears it out. It reads a few rows and columns.
func (c *costs) mongeOrder() (rows, columns []int, found bool) {
	if c.all.Forbidden != nil || min(c.rows, c.columns) < 2 {
		return nil, nil, false
	}
	// Any two columns that differ order the rows. The two ends of that order then do so with the least rounding.
	across := func(j, i int) float64 { return c.at(i, j) }
	left, right := ends(c.columns, func(j int) float64 { return c.at(c.rows/2, j) })
	top, bottom := ends(c.rows, leaning(c.at, left, right))
	byColumn := leaning(across, top, bottom)
	left, right = ends(c.columns, byColumn)
	byRow := leaning(c.at, left, right)
	for k := range int64(mongeSamples) {
		i, below := scatter(k*k+1, c.rows), scatter(k*k*k+2, c.rows)
		j, beside := scatter(k*k*k*k+3, c.columns), scatter(k, c.columns)
		if (byRow(i) < byRow(below)) != (byColumn(j) < byColumn(beside)) {
			j, beside = beside, j
		}
		straight, crossed := c.at(i, j)+c.at(below, beside), c.at(i, beside)+c.at(below, j)
		if !(straight <= crossed+c.noise(straight)) {
			return nil, nil, false
		}
	}
	return sortedBy(c.rows, byRow), sortedBy(c.columns, byColumn), true
}

// noise is what rounding may have added to two costs with some sum, before they came to flowd.
func (c *costs) noise(sum float64) float64 {
	const single = 0x1p-20 // They may have been float32.
	return math.Abs(sum)*single + float64(count(c.all.Whole))
}

// nearlyProved reports whether a guess's prices leave no cell of a few rows with a reduced cost far below zero.
// A sample of cells misses that where nearly all have one cost.
func (c *costs) nearlyProved(g guess) bool {
	s, size := newScanner(c), max(slices.Max(g.price), -slices.Min(g.price))
	for k := range int64(rowsSampled) {
		row := scatter(k, c.rows)
		s.scan(row, g.price[c.rows:])
		if !(slices.Min(s.least[:]) >= g.price[row]-mongeError*size) {
			return false
		}
	}
	return true
}

// leaning returns a key that is lower for a line of cells that prefers one place to another. It takes
// squares, because plain distances differ by the same amount for all points that lie beyond both places.
func leaning(at func(line, place int) float64, one, other int) func(line int) float64 {
	return func(line int) float64 {
		x, y := at(line, one), at(line, other)
		return x*math.Abs(x) - y*math.Abs(y)
	}
}

// ends returns the numbers below count that have the lowest key and the highest.
func ends(count int, key func(int) float64) (lowest, highest int) {
	least, most := math.Inf(1), math.Inf(-1)
	for k := range count {
		value := key(k)
		if value < least {
			lowest, least = k, value
		}
		if value > most {
			highest, most = k, value
		}
	}
	return lowest, highest
}

func sortedBy(count int, key func(int) float64) []int {
	order, keys := make([]int, count), make([]float64, count)
	for k := range order {
		order[k], keys[k] = k, key(k)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), a-b) })
	return order
}

// staircase returns the plan of the north-west corner rule, with the prices that make each of its steps tight.
func staircase(m *network.Matrix, c *costs, rows, columns []int) guess {
	supply := m.Supply.BigUnits(m.Supply.Scale())
	g := guess{price: make([]float64, len(supply))}
	// ahead is how far the supplies so far exceed the demands.
	ahead := new(big.Int).Add(&supply[rows[0]], &supply[m.Rows+columns[0]])
	g.price[rows[0]] = c.at(rows[0], columns[0])
	for {
		g.used = append(g.used, cellFlow{cell: rows[0]*m.Columns + columns[0]})
		switch {
		case len(rows) == 1 && len(columns) == 1:
			return g
		case len(rows) == 1 || len(columns) > 1 && ahead.Sign() >= 0:
			columns = columns[1:]
			ahead.Add(ahead, &supply[m.Rows+columns[0]])
			g.price[m.Rows+columns[0]] = g.price[rows[0]] - c.at(rows[0], columns[0])
		default:
			rows = rows[1:]
			ahead.Add(ahead, &supply[rows[0]])
			g.price[rows[0]] = g.price[m.Rows+columns[0]] + c.at(rows[0], columns[0])
		}
	}
}

// StaircaseCost returns the least cost of a matrix that [Solve] takes, if the north-west corner rule finds it.
// One pass over the cells proves it to ten digits. That spares the search among plans that differ only by rounding.
func StaircaseCost(m *network.Matrix) (cost float64, proved bool) {
	c := newCosts(m)
	rows, columns, found := c.mongeOrder()
	if !found {
		return 0, false
	}
	g := staircase(m, c, rows, columns)
	if !c.nearlyProved(g) {
		return 0, false
	}
	price := g.price[c.rows:]
	least, size := c.leastCharges(price), max(slices.Max(price), -slices.Min(price))
	// No plan costs less than this one by more than what its cells charge above the least of their rows.
	var gap float64
	for k, flow := range stairFlows(m, g.used) {
		i, j := g.used[k].cell/c.columns, g.used[k].cell%c.columns
		cost += flow * c.at(i, j)
		gap += flow * (c.at(i, j) + price[j] - least[i] + rounding*(math.Abs(least[i])+size))
	}
	return cost * math.Pow10(-c.scale), finite(cost) && gap <= StaircaseGap*math.Abs(cost)
}

// leastCharges returns that of each row.
func (c *costs) leastCharges(price []float64) []float64 {
	least := make([]float64, c.rows)
	c.inChunks(func(s *scanner, from, to int) {
		for i := from; i < to; i++ {
			s.scan(i, price)
			least[i] = slices.Min(s.least[:])
		}
	})
	return least
}

// stairFlows fills each step of a staircase in turn. It rounds only the results.
func stairFlows(m *network.Matrix, steps []cellFlow) []float64 {
	scale := m.Supply.Scale()
	left, one := m.Supply.BigUnits(scale), bigint.Round(bigint.Pow10(scale))
	flows, flow := make([]float64, len(steps)), new(big.Int)
	for k, step := range steps {
		supply, demand := &left[step.cell/m.Columns], &left[m.Rows+step.cell%m.Columns]
		flow.Neg(demand)
		if supply.Cmp(flow) < 0 {
			flow.Set(supply)
		}
		supply.Sub(supply, flow)
		demand.Add(demand, flow)
		flows[k] = bigint.Round(flow).Over(one).Float()
	}
	return flows
}

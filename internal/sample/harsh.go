package sample

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// dice draws the parts of a harsh problem.
type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// between returns a whole number from least to most.
func (d dice) between(least, most int) float64 { return float64(least + d.IntN(most-least+1)) }

// power returns a power of ten.
func (d dice) power(least, most int) float64 { return math.Pow10(int(d.between(least, most))) }

// printed returns x as a file would hold it, so that it is a short decimal.
func printed(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 13, 64), 64)
	return x
}

// HarshLP draws a small program with what makes real models hard: huge slack limits, penalties,
// units from 1e-6 to 1e6, nearly parallel and repeated rows, free columns and degeneracy.
// It may be infeasible or unbounded, and only barely so.
func HarshLP(seed uint64) *network.LP {
	d := dice{rand.New(rand.NewPCG(seed, 6))}
	lp := &network.LP{Columns: make([]network.Column, 2+d.IntN(6))}
	point := make([]float64, len(lp.Columns))
	for j := range lp.Columns {
		point[j] = d.between(0, 9) * d.between(0, 1)
		lower := []float64{0, 0, 0, point[j], -5, math.Inf(-1)}[d.IntN(6)]
		upper := []float64{point[j], 10, 40, 1e9, math.Inf(1), math.Inf(1)}[d.IntN(6)]
		lp.Columns[j] = network.Column{Cost: d.between(-90, 90) / 10, Lower: lower, Upper: upper}
	}
	for range 1 + d.IntN(4) {
		d.addRows(lp, point)
	}
	if d.oneIn(3) { // A penalty pays for breaking a row.
		relief := network.Entry{Row: d.IntN(len(lp.Rows)), Value: 2*d.between(0, 1) - 1}
		lp.Columns = append(lp.Columns, network.Column{Cost: d.power(6, 9), Upper: math.Inf(1), Entries: []network.Entry{relief}})
	}
	if d.oneIn(6) { // A column all but undoes another.
		twin := lp.Columns[0]
		undo := network.Column{Cost: -twin.Cost + d.between(-1, 1)*d.power(-7, -2), Upper: math.Inf(1)}
		for _, e := range twin.Entries {
			undo.Entries = append(undo.Entries, network.Entry{Row: e.Row, Value: -e.Value})
		}
		lp.Columns = append(lp.Columns, undo)
	}
	d.changeUnits(lp, []int{0, 0, 3, 6}[d.IntN(4)])
	return lp
}

// addRows adds a row that a point satisfies, and perhaps a troublesome relative.
func (d dice) addRows(lp *network.LP, point []float64) {
	row := make([]float64, len(point))
	for j := range row {
		row[j] = d.between(-9, 9) * min(d.between(0, 2), 1)
	}
	add := func(below, above float64) {
		var activity float64
		for j, a := range row {
			if a != 0 {
				lp.Columns[j].Entries = append(lp.Columns[j].Entries, network.Entry{Row: len(lp.Rows), Value: a})
				activity += a * point[j]
			}
		}
		activity = math.Round(activity*1e10) / 1e10
		lp.Rows = append(lp.Rows, network.Row{Lower: activity - below, Upper: activity + above})
	}
	slack := func() float64 { return []float64{0, 0, 3, 20, 1e9, math.Inf(1), math.Inf(1)}[d.IntN(7)] }
	below := slack()
	add(below, slack())
	switch d.IntN(10) {
	case 0, 1:
		add(slack(), slack())
	case 2, 3:
		row[d.IntN(len(row))] += d.power(-7, -3)
		add(slack(), slack())
	case 4:
		if below < 1e9 {
			add(math.Inf(1), -below-d.power(-6, 0))
		}
	}
}

// changeUnits multiplies each row and column by a power of ten, and may turn the minimum into a maximum.
func (d dice) changeUnits(lp *network.LP, digits int) {
	lp.Maximize = d.oneIn(2)
	rowUnits := make([]float64, len(lp.Rows))
	for i, row := range lp.Rows {
		rowUnits[i] = d.power(-digits, digits)
		lp.Rows[i] = network.Row{Lower: printed(row.Lower * rowUnits[i]), Upper: printed(row.Upper * rowUnits[i])}
	}
	for j := range lp.Columns {
		c, unit := &lp.Columns[j], d.power(-digits, digits)
		c.Cost, c.Lower, c.Upper = printed(lp.Sense()*c.Cost*unit), printed(c.Lower/unit), printed(c.Upper/unit)
		for k, e := range c.Entries {
			c.Entries[k].Value = printed(e.Value * unit * rowUnits[e.Row])
		}
	}
}

// HarshConvex draws a network with breaks, and for most seeds quadratic costs, beside penalties,
// huge capacities and far-off units. It may be infeasible or unbounded, and only barely so.
func HarshConvex(seed uint64, nodes, arcs int) *network.Network {
	d := dice{rand.New(rand.NewPCG(seed, 7))}
	amount, money := 1.0, 1.0
	if d.oneIn(2) {
		amount, money = d.power(-6, 6), d.power(-6, 6)
	}
	decimal := func(x float64) network.Decimal { return network.FloatDecimal(printed(x)) }
	n := &network.Network{Supply: network.Zeros(nodes)}
	quadratic := !d.oneIn(3)
	for a := range arcs {
		flow, cost := d.between(0, 20)*d.between(0, 1), d.between(-5, 30)
		switch d.IntN(12) {
		case 0:
			cost = d.power(6, 9)
		case 1:
			cost = -d.power(-7, -2)
		}
		arc := network.Arc{Tail: d.IntN(nodes), Head: d.IntN(nodes), Cost: decimal(cost * money), Uncapacitated: d.oneIn(3)}
		arc.Lower = decimal([]float64{0, 0, 0, 0, -3, flow}[d.IntN(6)] * amount)
		arc.Upper = decimal([]float64{flow, flow + 7, 50, 1e9}[d.IntN(4)] * amount)
		if quadratic && d.oneIn(2) {
			arc.Curve.Quadratic = printed(d.between(1, 9) * d.power(-4, 1) * money / amount)
		}
		for from := d.between(-2, 9); d.oneIn(3) || a == 0 && arc.Curve.IsZero(); from += d.between(1, 90) / 10 {
			cost += d.between(0, 90) / 10
			arc.Curve.Breaks = append(arc.Curve.Breaks, network.Break{From: printed(from * amount), Cost: printed(cost * money)})
		}
		n.AddArc(arc)
		sent := decimal(flow * amount)
		if d.oneIn(3 * arcs) {
			sent = sent.Add(decimal(d.power(-7, 1) * amount))
		}
		n.Supply.Set(arc.Tail, n.Supply.At(arc.Tail).Add(sent))
		n.Supply.Set(arc.Head, n.Supply.At(arc.Head).Sub(sent))
	}
	return n
}

// HarshMDP draws a process and its discount, with penalties, far-off units and actions that nearly tie.
// At a discount of 1 each state's first action may end, and the others cost something.
func HarshMDP(seed uint64) (m *network.MDP, discount float64) {
	d := dice{rand.New(rand.NewPCG(seed, 8))}
	m, discount = MDP(seed, 7), []float64{0.5, 0.95, 0.999, 0.9999, 0.999999, 1}[d.IntN(6)]
	unit, loss := d.power(-6, 6*d.IntN(2)), -1.0
	if m.Minimize {
		loss = 1
	}
	for a, reward := range m.Reward {
		if d.oneIn(3) {
			reward = math.Round(reward) + d.between(0, 1)*d.power(-9, -3)
		}
		if discount == 1 {
			reward = loss * (math.Abs(reward) + 1e-3)
		}
		m.Reward[a] = reward * unit
		if d.oneIn(10) {
			m.Reward[a] = loss * 1e9
		}
		if _, first := slices.BinarySearch(m.FirstAction, int32(a)); first && discount == 1 {
			stays := 1 - d.power(-4, -1)
			for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
				m.Probability[t] *= stays
			}
		}
	}
	return m, discount
}

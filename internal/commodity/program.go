package commodity

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// Program is a multiflow without congestion as a linear program. Its first rows are the balances, one commodity after another.
type Program struct {
	LP      *network.LP
	problem *network.Multiflow
	uses    []use // by column
	// These have the rows of the limits: shared ones by arc and by node, and own ones by commodity and node.
	arcRows, nodeRows map[int]int
	ownRows           map[[2]int]int
}

// use is a commodity's flow one way along an arc.
type use struct {
	commodity, arc int
	sign           float64
}

// NewProgram states a valid problem as a program, with names if asked.
func NewProgram(m *network.Multiflow, named bool) *Program {
	p := &Program{
		LP: &network.LP{
			Maximize: m.Maximize,
		},
		problem:  m,
		arcRows:  map[int]int{},
		nodeRows: map[int]int{},
		ownRows:  map[[2]int]int{},
	}
	name := func(parts ...string) string {
		if !named {
			return ""
		}
		return strings.Join(parts, "_")
	}
	for _, c := range m.Each {
		for v, supply := range c.Supply {
			least, most := m.Balance.Outflow(supply)
			p.addRow(name("balance", c.Name, m.NodeName(v)), least, most)
		}
	}
	for a, arc := range m.Arcs {
		if limited := arc.Lower > 0 || !math.IsInf(arc.Capacity, 1); limited && !p.isColumn(a) {
			p.arcRows[a] = p.addLimit(
				name("arc", strconv.Itoa(a+1), m.NodeName(arc.Tail), m.NodeName(arc.Head)),
				arc.Lower,
				arc.Capacity,
			)
		}
	}
	for _, t := range m.NodeTerms {
		if t.Commodity == network.AllCommodities && !math.IsInf(t.Capacity, 1) {
			p.nodeRows[t.Node] = p.addLimit(name("node", m.NodeName(t.Node)), 0, t.Capacity)
		}
	}
	for k, c := range m.Each {
		for v, capacity := range c.NodeCapacity {
			if !math.IsInf(capacity, 1) {
				p.ownRows[[2]int{k, v}] = p.addLimit(name("node", c.Name, m.NodeName(v)), 0, capacity)
			}
		}
		for a, arc := range m.Arcs {
			if c.Capacity[a] == 0 {
				continue
			}
			p.addColumn(name(c.Name, m.NodeName(arc.Tail), m.NodeName(arc.Head), strconv.Itoa(a+1)), c, use{k, a, 1})
			if arc.Undirected {
				p.addColumn(name(c.Name, m.NodeName(arc.Head), m.NodeName(arc.Tail), strconv.Itoa(a+1), "back"), c, use{k, a, -1})
			}
		}
	}
	return p
}

// isColumn reports whether an arc has one column, whose bounds can be its limits.
func (p *Program) isColumn(a int) bool {
	m := p.problem
	return len(m.Commodities) == 1 && len(m.Terms) == 0 && !m.Arcs[a].Undirected && !m.Arcs[a].Reserved
}

// addLimit adds a row for a sum of flows. It leaves out a lower bound of zero, which always holds.
func (p *Program) addLimit(name string, lower, upper float64) int {
	return p.addRow(name, cmp.Or(lower, math.Inf(-1)), upper)
}

func (p *Program) addRow(name string, lower, upper float64) int {
	p.LP.Rows = append(p.LP.Rows, network.Row{Name: name, Lower: lower, Upper: upper})
	return len(p.LP.Rows) - 1
}

func (p *Program) addColumn(name string, c *network.Commodity, u use) {
	m, arc := p.problem, p.problem.Arcs[u.arc]
	from, to := arc.Tail, arc.Head
	if u.sign < 0 {
		from, to = to, from
	}
	column := network.Column{
		Name:  name,
		Cost:  sense(m) * (c.Cost[u.arc] + arc.Yield*c.NodeCost[to]),
		Lower: c.Lower[u.arc],
		Upper: c.Capacity[u.arc],
	}
	if p.isColumn(u.arc) {
		column.Lower, column.Upper = arc.Lower, arc.Capacity
	}
	add := func(row int, value float64) {
		column.Entries = append(column.Entries, network.Entry{Row: row, Value: value})
	}
	switch first := u.commodity * m.Nodes; {
	case from != to:
		add(first+from, 1)
		add(first+to, -arc.Yield)
	case arc.Yield != 1:
		add(first+from, 1-arc.Yield)
	}
	if row, limited := p.arcRows[u.arc]; limited {
		add(row, 1)
	}
	if row, limited := p.nodeRows[to]; limited {
		add(row, arc.Yield)
	}
	if row, limited := p.ownRows[[2]int{u.commodity, to}]; limited {
		add(row, arc.Yield)
	}
	p.LP.Columns, p.uses = append(p.LP.Columns, column), append(p.uses, u)
}

// Flows returns the commodities' flows at some values of the columns.
func (p *Program) Flows(x []float64) network.Shared {
	shared := Empty(p.problem)
	for j, u := range p.uses {
		if x[j] <= 0 {
			continue
		}
		own := &shared.Commodities[u.commodity]
		if last := len(own.Arcs) - 1; last >= 0 && own.Arcs[last] == u.arc+1 {
			own.Flows[last] += u.sign * x[j]
			continue
		}
		own.Arcs, own.Flows = append(own.Arcs, u.arc+1), append(own.Flows, u.sign*x[j])
	}
	return shared
}

// AddPrices gives some flows the prices and tolls of the program's duals, or of its ray.
func (p *Program) AddPrices(shared *network.Shared, duals []float64, ray bool) {
	m, duals := p.problem, slices.Clone(duals)
	for i := range duals {
		if !ray {
			duals[i] *= sense(m)
		}
	}
	for k := range shared.Commodities {
		shared.Commodities[k].Prices = duals[k*m.Nodes:][:m.Nodes]
	}
	if len(m.NodeTerms) > 0 {
		shared.NodeTolls = make([]float64, m.Nodes)
	}
	for v, row := range p.nodeRows {
		shared.NodeTolls[v] = max(-duals[row], 0)
	}
	for at, row := range p.ownRows {
		own := &shared.Commodities[at[0]]
		if own.NodeTolls == nil {
			own.NodeTolls = make([]float64, m.Nodes)
		}
		own.NodeTolls[at[1]] = max(-duals[row], 0)
	}
	for a, row := range p.arcRows {
		shared.Tolls[a] = p.possibleToll(a, -duals[row])
	}
	for j, u := range p.uses {
		if p.isColumn(u.arc) {
			shared.Tolls[u.arc] = p.possibleToll(u.arc, -p.reducedCost(j, duals, ray))
		}
	}
	Tighten(m, shared, ray)
}

func (p *Program) reducedCost(j int, duals []float64, ray bool) float64 {
	column := &p.LP.Columns[j]
	reduced := unlessRay(ray, sense(p.problem)*column.Cost)
	for _, e := range column.Entries {
		reduced -= e.Value * duals[e.Row]
	}
	return reduced
}

// possibleToll returns none for a toll that points at a limit that the arc does not have.
func (p *Program) possibleToll(a int, toll float64) float64 {
	if arc := &p.problem.Arcs[a]; toll > 0 && !math.IsInf(arc.Capacity, 1) || toll < 0 && arc.Lower > 0 {
		return toll
	}
	return 0
}

package network

import (
	"math"
	"slices"
)

// flowAudit adds up what the flows of a result do in a [Multiflow], one commodity at a time.
type flowAudit struct {
	*Multiflow
	balance Balance
	// direction says that the flows are a direction: the supplies and every finite bound count as zero.
	direction bool

	cost sum
	// load and arrivals are the totals by arc and by node.
	load, arrivals []float64
	// worst is the largest breach of a row, as a share of its size, and where names that row.
	worst float64
	where func() string

	// These are the present commodity's, by node and by arc.
	outflow, largest, arrived, flow []float64
}

func (m *Multiflow) auditFlows(shared *Shared, balance Balance, direction bool) (*flowAudit, error) {
	byNode := func() []float64 { return make([]float64, m.Nodes) }
	u := &flowAudit{
		Multiflow: m,
		balance:   balance,
		direction: direction,
		load:      make([]float64, len(m.Arcs)),
		flow:      make([]float64, len(m.Arcs)),
		arrivals:  byNode(),
		outflow:   byNode(),
		largest:   byNode(),
		arrived:   byNode(),
	}
	hasLower := slices.ContainsFunc(m.Terms, func(t Terms) bool { return t.Lower > 0 })
	for k, c := range m.Each {
		own := &shared.Commodities[k]
		if err := u.addFlows(c, own); err != nil {
			return nil, err
		}
		u.testNodes(c)
		for a := 0; hasLower && a < len(m.Arcs); a++ {
			u.testArc(c, a)
		}
		for _, number := range own.Arcs {
			u.testArc(c, number-1)
			u.flow[number-1] = 0
		}
	}
	u.testTotals()
	return u, nil
}

func (u *flowAudit) addFlows(c *Commodity, own *CommodityFlow) error {
	if len(own.Arcs) != len(own.Flows) {
		return refuted("commodity %.80q has %d arcs and %d flows", c.Name, len(own.Arcs), len(own.Flows))
	}
	last := 0
	for i, number := range own.Arcs {
		if number <= last || number > len(u.Arcs) {
			return refuted("commodity %.80q lists arc %d, which is unknown or out of order", c.Name, number)
		}
		arc, flow := &u.Arcs[number-1], own.Flows[i]
		from, to := arc.Tail, arc.Head
		if flow < 0 && arc.Undirected {
			from, to, flow = to, from, -flow
		}
		if !finite(flow) || flow < 0 {
			return refuted("commodity %.80q has the flow %v on arc %d", c.Name, own.Flows[i], number)
		}
		arrives := arc.Yield * flow
		u.outflow[from] += flow
		u.outflow[to] -= arrives
		u.largest[from], u.largest[to] = max(u.largest[from], flow), max(u.largest[to], arrives)
		u.arrived[to] += arrives
		u.load[number-1] += flow
		u.cost.add(c.Cost[number-1]+arc.Yield*c.NodeCost[to], flow)
		u.flow[number-1], last = flow, number
	}
	return nil
}

// breach returns how far a value is outside its limits, as a share of the size of its row.
func (u *flowAudit) breach(value, least, most, largestTerm float64) float64 {
	if u.direction {
		least, most = zeroIfFinite(least), zeroIfFinite(most)
	}
	switch {
	case value < least:
		return (least - value) / (1 + max(math.Abs(least), largestTerm))
	case value > most:
		return (value - most) / (1 + max(math.Abs(most), largestTerm))
	}
	return 0
}

func zeroIfFinite(bound float64) float64 {
	if finite(bound) {
		return 0
	}
	return bound
}

func (u *flowAudit) note(breach float64, row, of string, name func(int) string, index int) {
	if breach > u.worst {
		u.worst, u.where = breach, func() string { return row + of + " at " + name(index) }
	}
}

func (u *flowAudit) node(v int) string { return label("node", v, u.NodeName(v)) }

// testNodes also clears the commodity's sums.
func (u *flowAudit) testNodes(c *Commodity) {
	for v, supply := range c.Supply {
		if supply == 0 && u.largest[v] == 0 {
			continue
		}
		least, most := u.balance.Outflow(supply)
		u.note(u.breach(u.outflow[v], least, most, u.largest[v]), "the balance of ", c.Name, u.node, v)
		u.note(u.breach(u.arrived[v], 0, c.NodeCapacity[v], 0), "the capacity for ", c.Name, u.node, v)
		u.arrivals[v] += u.arrived[v]
		u.outflow[v], u.largest[v], u.arrived[v] = 0, 0, 0
	}
}

func (u *flowAudit) testArc(c *Commodity, a int) {
	u.note(u.breach(u.flow[a], c.Lower[a], c.Capacity[a], 0), "the limit for ", c.Name, u.ArcName, a)
}

func (u *flowAudit) testTotals() {
	if u.Congestion != "" {
		return
	}
	for a, arc := range u.Arcs {
		u.note(u.breach(u.load[a], arc.Lower, arc.Capacity, 0), "the shared limit", "", u.ArcName, a)
	}
	for _, t := range u.NodeTerms {
		if t.Commodity == AllCommodities {
			u.note(u.breach(u.arrivals[t.Node], 0, t.Capacity, 0), "the shared capacity", "", u.node, t.Node)
		}
	}
}

// congestion returns the objective under congestion, and each arc's toll: what the flow adds to the objective's slope.
func (u *flowAudit) congestion() (objective float64, tolls []float64) {
	tolls = make([]float64, len(u.Arcs))
	for a, load := range u.load {
		arc := &u.Arcs[a]
		tolls[a] = arc.Cost * arc.delay(load)
		if u.Congestion == CongestionSystem {
			tolls[a] *= 1 + arc.Power
		}
		objective += load * (arc.Cost + tolls[a]/(1+arc.Power))
	}
	return objective, tolls
}

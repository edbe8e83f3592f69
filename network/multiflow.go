package network

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
)

// Multiflow is a network on which several commodities share capacity, or whose arcs lose or gain flow.
// It is solved to a tolerance, so its numbers are floats. A missing limit is plus infinity.
//
// It has either commodities with their supplies, or trips. The trips from one origin are a commodity,
// which is named after the origin. Such commodities are numbered in the order in which their origins first appear.
type Multiflow struct {
	// Nodes is their number. Names, if set, has a different one for each.
	Nodes int
	Names []string
	Arcs  []SharedArc

	// Commodities has a different name for each.
	Commodities []string
	// Supplies may list a node and a commodity several times. The amounts add up.
	Supplies []Supply
	Trips    []Trip

	// Terms has at most one entry for an arc and a commodity, and NodeTerms for a node and a commodity.
	Terms     []Terms
	NodeTerms []NodeTerms
	// Forbidden has, by place among the Terms, the capacity that was given for those that a cost of inf has closed.
	// Their Capacity is 0. Only a scenario that gives them a cost opens them again.
	Forbidden map[int]float64
	// Zones lists the nodes at which trips may begin and end, but through which none may pass.
	Zones []int

	// Maximize says that costs are gains.
	Maximize bool
	// Balance and Congestion, if set, apply where the options give none. Only trips have congestion, and they have no balance.
	Balance    Balance
	Congestion Congestion
}

// SharedArc is one arc of a [Multiflow]. Its cost and limits count what leaves the tail.
type SharedArc struct {
	Tail, Head int
	// Cost is what each commodity pays for a unit, unless it has [Terms].
	Cost float64
	// Lower and Capacity bound the total of all commodities.
	Lower, Capacity float64
	// Yield is what arrives of each unit that leaves. It must be positive, and is 1 where nothing is lost.
	Yield float64
	// Reserved closes the arc to the commodities that have no [Terms] on it.
	Reserved bool
	// Undirected lets each commodity use the arc either way, within one capacity. A flow against the arc is negative.
	Undirected bool
	// Under [Congestion], a unit costs Cost·(1 + B·(flow/Capacity)^Power).
	B, Power float64
}

// Supply is what a node sends of a commodity. A demand is negative.
type Supply struct {
	Node, Commodity int
	Amount          float64
}

// Trip is an amount that must travel from one node to another.
type Trip struct {
	Origin, Destination int
	Amount              float64
}

// Terms gives one commodity its own cost and limits on an arc. The arc's limits on the total still hold.
type Terms struct {
	Arc, Commodity        int
	Cost, Lower, Capacity float64
}

// NodeTerms limits what may arrive at a node, and puts a cost on each unit that does.
// A commodity's own cost replaces that for [AllCommodities], and both capacities hold.
type NodeTerms struct {
	Node, Commodity int
	Cost, Capacity  float64
}

// AllCommodities stands for their total in [NodeTerms].
const AllCommodities = -1

// Congestion makes an arc's cost rise with its flow. Its capacity is then no limit.
type Congestion string

// The kinds of congestion. The zero value is none.
const (
	// CongestionEquilibrium has each trip take a quickest path. The objective is Beckmann's integral.
	CongestionEquilibrium Congestion = "equilibrium"
	// CongestionSystem asks for the least total time.
	CongestionSystem Congestion = "system"
)

// Time returns the cost of a unit on the arc under congestion.
func (a *SharedArc) Time(flow float64) float64 { return a.Cost * (1 + a.delay(flow)) }

func (a *SharedArc) delay(flow float64) float64 {
	if a.B == 0 || a.Reserved || math.IsInf(a.Capacity, 1) {
		return 0
	}
	return a.B * math.Pow(flow/a.Capacity, a.Power)
}

// Size returns the numbers of nodes and arcs, without regard to the commodities.
func (m *Multiflow) Size() (nodes, arcs int) { return m.Nodes, len(m.Arcs) }

// NodeName returns the name of node v, or its number from 1.
func (m *Multiflow) NodeName(v int) string {
	if m.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return m.Names[v]
}

// ArcName names arc a in a message.
func (m *Multiflow) ArcName(a int) string {
	if m.Names == nil {
		return fmt.Sprint("arc ", a+1)
	}
	return fmt.Sprintf("arc %d (%.80q to %.80q)", a+1, m.Names[m.Arcs[a].Tail], m.Names[m.Arcs[a].Head])
}

// CommodityNames returns the names of the commodities, or of the trips' origins.
func (m *Multiflow) CommodityNames() []string {
	if len(m.Trips) == 0 {
		return m.Commodities
	}
	origins, _ := m.origins()
	names := make([]string, len(origins))
	for k, v := range origins {
		names[k] = m.NodeName(v)
	}
	return names
}

// origins returns the node of each commodity of the trips, and the commodity of each such node.
func (m *Multiflow) origins() (nodes []int, commodity map[int]int) {
	commodity = map[int]int{}
	for _, t := range m.Trips {
		if _, seen := commodity[t.Origin]; !seen {
			commodity[t.Origin], nodes = len(nodes), append(nodes, t.Origin)
		}
	}
	return nodes, commodity
}

func (m *Multiflow) sense() float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// Validate returns an [*Error] that names the first thing wrong with the problem.
func (m *Multiflow) Validate() error {
	if m.Nodes < 0 || m.Nodes+len(m.Arcs) > maxElements {
		return Errorf(
			CodeTooLarge,
			"%d nodes and %d arcs are not within the limit of %d together",
			m.Nodes,
			len(m.Arcs),
			maxElements,
		)
	}
	if m.Names != nil && len(m.Names) != m.Nodes {
		return Errorf(CodeBadInput, "there are %d names for %d nodes", len(m.Names), m.Nodes)
	}
	for _, validate := range []func() error{
		func() error { return cmp.Or(distinct("nodes", m.Names), distinct("commodities", m.Commodities)) },
		m.validateArcs, m.validateAmounts, m.validateTerms, m.validateNodeTerms, m.validateQuestion,
	} {
		if err := validate(); err != nil {
			return err
		}
	}
	return nil
}

func distinct(things string, names []string) error {
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if seen[name] {
			return Errorf(CodeBadInput, "two %s are named %.80q", things, name)
		}
		seen[name] = true
	}
	return nil
}

func (m *Multiflow) isNode(v int) bool { return uint(v) < uint(m.Nodes) }

func (m *Multiflow) validateArcs() error {
	for a, arc := range m.Arcs {
		switch {
		case !m.isNode(arc.Tail) || !m.isNode(arc.Head):
			return Errorf(
				CodeBadInput,
				"arc %d joins nodes %d and %d, but the nodes are 1 to %d",
				a+1,
				arc.Tail+1,
				arc.Head+1,
				m.Nodes,
			)
		case !finite(arc.Yield) || arc.Yield <= 0:
			return Errorf(CodeBadInput, "%s has the yield %v, which must be positive", m.ArcName(a), arc.Yield)
		case !finite(arc.B) || !finite(arc.Power) || min(arc.B, arc.Power) < 0:
			return Errorf(
				CodeBadInput,
				"%s has b %v and the power %v, and neither may be negative",
				m.ArcName(a),
				arc.B,
				arc.Power,
			)
		}
		if err := m.validateUse(a, arc.Cost, arc.Lower, arc.Capacity); err != nil {
			return err
		}
	}
	return nil
}

// validateUse takes the cost and the limits of an arc, or of one commodity on it.
func (m *Multiflow) validateUse(a int, cost, lower, capacity float64) error {
	switch arc := &m.Arcs[a]; {
	case !finite(cost) || !isInterval(lower, capacity) || lower < 0:
		return Errorf(
			CodeBadInput,
			"%s has the cost %v and the bounds %v and %v; the cost must be finite, and the bounds in order from 0",
			m.ArcName(a),
			cost,
			lower,
			capacity,
		)
	case arc.Undirected && (lower != 0 || m.sense()*cost < 0 || arc.Yield != 1):
		return Errorf(
			CodeBadOption,
			"undirected does not apply to a lower bound, a negative cost, a gain or a yield, as %s has",
			m.ArcName(a),
		)
	}
	return nil
}

func (m *Multiflow) validateAmounts() error {
	switch {
	case len(m.Trips) > 0 && len(m.Commodities)+len(m.Supplies) > 0:
		return Errorf(CodeBadInput, "a problem has either trips, or commodities with supplies, and not both")
	case len(m.Trips) == 0 && len(m.Commodities) == 0:
		return Errorf(CodeBadInput, "the problem has no commodities and no trips")
	}
	for i, s := range m.Supplies {
		if !m.isNode(s.Node) || uint(s.Commodity) >= uint(len(m.Commodities)) || !finite(s.Amount) {
			return Errorf(CodeBadInput, "supply %d is of an unknown node or commodity, or is not finite", i+1)
		}
	}
	for i, t := range m.Trips {
		if !m.isNode(t.Origin) || !m.isNode(t.Destination) || !finite(t.Amount) || t.Amount < 0 {
			return Errorf(CodeBadInput, "trip %d has an unknown end, or an amount that is negative or not finite", i+1)
		}
	}
	for _, v := range m.Zones {
		if !m.isNode(v) || len(m.Trips) == 0 {
			return Errorf(CodeBadInput, "node %d is a zone, but it is unknown, or there are no trips", v+1)
		}
	}
	return nil
}

func (m *Multiflow) validateTerms() error {
	commodities, seen := len(m.CommodityNames()), make(map[[2]int]bool, len(m.Terms))
	for i, t := range m.Terms {
		if uint(t.Arc) >= uint(len(m.Arcs)) || uint(t.Commodity) >= uint(commodities) || seen[[2]int{t.Arc, t.Commodity}] {
			return Errorf(CodeBadInput, "entry %d of the terms is of an unknown arc or commodity, or repeats an earlier one", i+1)
		}
		seen[[2]int{t.Arc, t.Commodity}] = true
		if err := m.validateUse(t.Arc, t.Cost, t.Lower, t.Capacity); err != nil {
			return err
		}
	}
	return nil
}

func (m *Multiflow) validateNodeTerms() error {
	commodities, seen := len(m.CommodityNames()), make(map[[2]int]bool, len(m.NodeTerms))
	gainful := map[int]bool{}
	for i, t := range m.NodeTerms {
		switch {
		case !m.isNode(t.Node) || t.Commodity < AllCommodities || t.Commodity >= commodities || seen[[2]int{t.Node, t.Commodity}]:
			return Errorf(
				CodeBadInput,
				"entry %d of the nodes' terms is of an unknown node or commodity, or repeats an earlier one",
				i+1,
			)
		case !finite(t.Cost) || !isInterval(0, t.Capacity):
			return Errorf(
				CodeBadInput,
				"node %.80q has the capacity %v at the cost %v; the first must not be negative, and the second be finite",
				m.NodeName(t.Node),
				t.Capacity,
				t.Cost,
			)
		}
		seen[[2]int{t.Node, t.Commodity}] = true
		gainful[t.Node] = gainful[t.Node] || m.sense()*t.Cost < 0
	}
	for a, arc := range m.Arcs {
		if arc.Undirected && (gainful[arc.Tail] || gainful[arc.Head]) {
			return Errorf(
				CodeBadOption,
				"undirected does not apply to an arc at a node with a negative cost or a gain, as %s is",
				m.ArcName(a),
			)
		}
	}
	return nil
}

func (m *Multiflow) validateQuestion() error {
	switch m.Congestion {
	case "":
		return nil
	case CongestionEquilibrium, CongestionSystem:
	default:
		return Errorf(CodeBadOption, "%.40q is no kind of congestion", m.Congestion)
	}
	if len(m.Trips) == 0 || m.Maximize || len(m.Terms)+len(m.NodeTerms) > 0 {
		return Errorf(CodeBadOption, "congestion applies only to trips, with no gains, and no terms for a node or a commodity")
	}
	for a, arc := range m.Arcs {
		if arc.Cost < 0 || arc.Lower != 0 || arc.Yield != 1 || arc.Capacity == 0 && arc.B != 0 && !arc.Reserved {
			return Errorf(CodeBadOption, "congestion does not apply to a negative cost, "+
				"a lower bound, a yield or a capacity of 0, as %s has", m.ArcName(a))
		}
	}
	return nil
}

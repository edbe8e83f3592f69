package restate

import (
	"math"
	"slices"
	"strconv"

	rows "github.com/flowd-engine/flowd/internal/program/incidence"
	"github.com/flowd-engine/flowd/network"
)

// sharing is a linear program as the commodities that it is.
//
// The columns of a shared capacity are one arc, so the rows at their tails are one node, and so are those at their heads.
// Any other column is a commodity's own use of an arc. A row that is no equation has a loop, which loses or gains its slack.
type sharing struct {
	*rows.Sharing
	lp        *network.LP
	tolerance float64

	problem *network.Multiflow
	uses    []arcUse // by column
	// place has, by row, its node or its arc.
	place []int
	// unshared lists the arcs that have no shared capacity, by their ends and their yield.
	unshared map[network.SharedArc][]int
	taken    map[[2]int]bool // by arc and commodity
}

// arcUse is a column as a flow. Its rows are tail, head and capacity, and the flow is scale times the column.
type arcUse struct {
	tail, head, capacity, arc int
	scale, yield, weight      float64
}

// mostIdleFlows is how many flows the commodities may have for each column. Each has one on every arc, used or not.
const mostIdleFlows = 4

// AsCommodities restates a program whose rows are shared as given. Its results claim the tolerance.
// It reports false if the commodities' networks do not fit onto one another.
func AsCommodities(lp *network.LP, found *rows.Sharing, tolerance float64) (_ Restatement, stated bool) {
	s := &sharing{
		Sharing: found, lp: lp, tolerance: tolerance, problem: &network.Multiflow{Maximize: lp.Maximize},
		unshared: map[network.SharedArc][]int{}, taken: map[[2]int]bool{},
	}
	for k := range found.Commodities {
		s.problem.Commodities = append(s.problem.Commodities, strconv.Itoa(k+1))
	}
	for j := range lp.Columns {
		s.uses = append(s.uses, s.useOf(j))
	}
	if fits := s.placeNodes(); !fits {
		return nil, false
	}
	for j := range s.uses {
		if fits := s.addColumn(j); !fits {
			return nil, false
		}
	}
	for i, sign := range s.Sign {
		if sign != 0 {
			s.addNodeRow(i)
		}
	}
	compact := (len(s.problem.Arcs)+s.problem.Nodes)*found.Commodities <= mostIdleFlows*(len(lp.Columns)+len(lp.Rows))
	return s, compact && s.problem.Validate() == nil
}

func (s *sharing) useOf(j int) arcUse {
	u := arcUse{capacity: absent}
	for _, e := range s.lp.Columns[j].Entries {
		switch value := s.Sign[e.Row] * e.Value; {
		case value == 0:
			u.capacity, u.weight = e.Row, e.Value
		case value > 0:
			u.tail, u.scale = e.Row, value
		default:
			u.head, u.yield = e.Row, -value
		}
	}
	u.yield, u.weight = u.yield/u.scale, u.weight/u.scale
	return u
}

// placeNodes joins the rows that stand for one node. It reports false if two of them are of one commodity.
func (s *sharing) placeNodes() (fits bool) {
	parent := make([]int, len(s.Sign))
	for i := range parent {
		parent[i] = i
	}
	find := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	first := map[int]arcUse{}
	for _, u := range s.uses {
		if other, seen := first[u.capacity]; seen {
			parent[find(u.tail)] = find(other.tail)
			parent[find(u.head)] = find(other.head)
		} else if u.capacity != absent {
			first[u.capacity] = u
		}
	}
	s.place = slices.Repeat([]int{absent}, len(parent))
	held := map[[2]int]bool{}
	for i, sign := range s.Sign {
		if sign == 0 {
			continue
		}
		if root := find(i); s.place[root] == absent {
			s.place[root] = s.problem.Nodes
			s.problem.Nodes++
		}
		s.place[i] = s.place[find(i)]
		if held[[2]int{s.place[i], s.Commodity[i]}] {
			return false
		}
		held[[2]int{s.place[i], s.Commodity[i]}] = true
	}
	return true
}

// addColumn reports false if the column differs from the others of its capacity, or its commodity has one there already.
func (s *sharing) addColumn(j int) (fits bool) {
	u, c, m := &s.uses[j], &s.lp.Columns[j], s.problem
	k := s.Commodity[u.tail]
	arc := network.SharedArc{Tail: s.place[u.tail], Head: s.place[u.head], Capacity: math.Inf(1), Yield: u.yield, Reserved: true}
	if u.capacity == absent {
		u.arc = s.unsharedArc(arc, k)
	} else {
		row := s.lp.Rows[u.capacity]
		arc.Lower, arc.Capacity = max(row.Lower/u.weight, 0), row.Upper/u.weight
		if s.place[u.capacity] == absent {
			s.place[u.capacity], m.Arcs = len(m.Arcs), append(m.Arcs, arc)
		}
		u.arc = s.place[u.capacity]
	}
	fits = m.Arcs[u.arc] == arc && !s.taken[[2]int{u.arc, k}]
	s.addTerms(
		network.Terms{Arc: u.arc, Commodity: k, Cost: c.Cost / u.scale, Lower: c.Lower * u.scale, Capacity: c.Upper * u.scale},
	)
	return fits
}

func (s *sharing) addTerms(t network.Terms) {
	s.problem.Terms, s.taken[[2]int{t.Arc, t.Commodity}] = append(s.problem.Terms, t), true
}

// unsharedArc returns an arc like one given that a commodity does not use yet.
func (s *sharing) unsharedArc(arc network.SharedArc, k int) int {
	for _, a := range s.unshared[arc] {
		if !s.taken[[2]int{a, k}] {
			return a
		}
	}
	s.unshared[arc], s.problem.Arcs = append(s.unshared[arc], len(s.problem.Arcs)), append(s.problem.Arcs, arc)
	return len(s.problem.Arcs) - 1
}

// addNodeRow gives a node the supply at one of its row's limits, and loops for the way to the other.
func (s *sharing) addNodeRow(i int) {
	least, most := limitsOver(s.lp.Rows[i], s.Sign[i])
	v, k := s.place[i], s.Commodity[i]
	supply := min(max(0, least), most)
	s.problem.Supplies = append(s.problem.Supplies, network.Supply{Node: v, Commodity: k, Amount: supply})
	loop := func(yield, capacity float64) {
		if capacity > 0 {
			arc := network.SharedArc{Tail: v, Head: v, Capacity: math.Inf(1), Yield: yield, Reserved: true}
			s.addTerms(network.Terms{Arc: s.unsharedArc(arc, k), Commodity: k, Capacity: capacity})
		}
	}
	loop(0.5, 2*(supply-least))
	loop(2, most-supply)
}

func (s *sharing) Problem() network.Problem { return s.problem }

func (s *sharing) Objective(simpler float64) float64 { return simpler + s.lp.Constant }

// Forward is never called, since no method for programs takes a start.
func (*sharing) Forward(*network.Result) {}

func (s *sharing) Back(r *network.Result) {
	found := *r
	*r = network.Result{Status: found.Status, Method: found.Method, Choice: found.Choice, Tolerance: s.tolerance}
	switch found.Status {
	case network.StatusInfeasible:
		r.Tolerance, r.Certificate = 0, &network.Certificate{Ray: s.duals(&found.Certificate.Shared, 1)}
	case network.StatusUnbounded:
		r.X, r.Certificate = network.Floats(
			s.values(&found.Shared),
		), &network.Certificate{
			Ray: s.values(&found.Certificate.Shared),
		}
	default:
		x, duals := s.values(&found.Shared), s.duals(&found.Shared, s.lp.Sense())
		objective, residuals := s.lp.Measure(x, duals)
		r.X, r.Duals, r.Objective, r.Residuals = network.Floats(
			x,
		), network.Floats(
			duals,
		), new(
			network.FloatDecimal(objective),
		), &residuals
	}
}

func (s *sharing) values(flows *network.Shared) []float64 {
	x := make([]float64, len(s.uses))
	for j, u := range s.uses {
		own := &flows.Commodities[s.Commodity[u.tail]]
		if i, used := slices.BinarySearch(own.Arcs, u.arc+1); used {
			x[j] = own.Flows[i] / u.scale
		}
	}
	return x
}

// duals takes the sense in which a toll counts, since a toll is a saving whether costs are costs or gains.
func (s *sharing) duals(prices *network.Shared, sense float64) []float64 {
	duals := make([]float64, len(s.Sign))
	for i, sign := range s.Sign {
		if sign != 0 {
			duals[i] = sign*prices.Commodities[s.Commodity[i]].Prices[s.place[i]] + 0
		}
	}
	for _, u := range s.uses {
		if u.capacity != absent {
			duals[u.capacity] = 0 - sense*prices.Tolls[u.arc]/u.weight
		}
	}
	return duals
}

package scenario

import (
	"maps"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// networkDraft is the draft of a network. Most scenarios change one of its vectors, and so copy only that.
type networkDraft struct {
	network.Network
	copied map[*network.Vector]bool
	// ownsLists says that the slices and the map are copies too.
	ownsLists bool
}

func (d *networkDraft) problem() network.Problem { return &d.Network }

func (d *networkDraft) write(v *network.Vector, i int, value network.Decimal) {
	if v.At(i).Cmp(value) == 0 {
		return
	}
	if !d.copied[v] {
		*v, d.copied[v] = v.Slice(0, v.Len()), true
	}
	v.Set(i, value)
}

func (d *networkDraft) ownLists() {
	if d.ownsLists {
		return
	}
	d.Uncapacitated, d.Throughputs = slices.Clone(d.Uncapacitated), slices.Clone(d.Throughputs)
	d.Curves, d.ownsLists = slices.Clone(d.Curves), true
	forbidden := map[int]network.Arc{}
	maps.Copy(forbidden, d.Forbidden)
	d.Forbidden = forbidden
	if d.Uncapacitated == nil {
		d.Uncapacitated = make([]bool, d.Arcs())
	}
}

// given returns an arc as the user knows it.
func (d *networkDraft) given(a int) network.Arc {
	if arc, isForbidden := d.Forbidden[a]; isForbidden {
		return arc
	}
	return d.Arc(a)
}

func (d *networkDraft) writeArc(a int, arc network.Arc) {
	_, wasForbidden := d.Forbidden[a]
	if wasForbidden || arc.Forbidden || arc.Uncapacitated == d.Capacitated(a) || d.Curves != nil {
		d.ownLists()
		delete(d.Forbidden, a)
		if arc.Forbidden {
			d.Forbidden[a], arc = arc, network.Arc{}
		}
		d.Uncapacitated[a] = arc.Uncapacitated
		if d.Curves != nil {
			d.Curves[a] = arc.Curve
		}
	}
	d.write(&d.Cost, a, arc.Cost)
	d.write(&d.Lower, a, arc.Lower)
	d.write(&d.Upper, a, arc.Upper)
}

func (d *networkDraft) set(r *rule, s network.Setting) (found bool) {
	change := d.setThroughput
	switch {
	case r.ofArcs:
		change = d.setArc
	case s.Column == network.ColumnSupply || s.Column == network.ColumnDemand:
		return d.setSupplies(r.indices, s)
	}
	for _, i := range r.indices {
		found = change(i, s) || found
	}
	return found
}

// changeLimit applies a setting to a capacity, or to the lack of one.
func changeLimit(capacity *network.Decimal, none *bool, s network.Setting) bool {
	if *none && s.Relative {
		return false
	}
	value, _ := changed(capacity, s)
	*capacity, *none = *value, value.IsInf()
	if *none {
		*capacity = network.Decimal{}
	}
	return true
}

func change(value *network.Decimal, s network.Setting) {
	after, _ := changed(value, s)
	*value = *after
}

func (d *networkDraft) setArc(a int, s network.Setting) (found bool) {
	arc, found := d.given(a), true
	switch {
	case s.Column == network.ColumnCapacity:
		found = changeLimit(&arc.Upper, &arc.Uncapacitated, s)
	case s.Column == network.ColumnLower:
		change(&arc.Lower, s)
	case s.Relative:
		change(&arc.Cost, s)
		arc.Curve = scaled(arc.Curve, 1+s.Value.Float64())
	case s.Value.IsInf():
		arc.Forbidden = true
	default:
		arc.Cost, arc.Forbidden = s.Value, false
	}
	d.writeArc(a, arc)
	return found
}

func scaled(c network.Curve, factor float64) network.Curve {
	c.Quadratic, c.Breaks = factor*c.Quadratic, slices.Clone(c.Breaks)
	for i := range c.Breaks {
		c.Breaks[i].Cost *= factor
	}
	return c
}

// setSupplies changes supplies or demands. A table may write demands as negative
// supplies, so a percentage of supply changes those if the nodes have no other.
func (d *networkDraft) setSupplies(nodes []int, s network.Setting) (found bool) {
	side := 1
	supplies := func(v int) bool { return d.Supply.At(v).Sign() > 0 }
	if s.Column == network.ColumnDemand || s.Relative && !slices.ContainsFunc(nodes, supplies) {
		side = -1
	}
	if s.Column == network.ColumnDemand && !s.Relative {
		s.Value = s.Value.Neg()
	}
	for _, v := range nodes {
		supply := d.Supply.At(v)
		clearsOtherSide := s.Value.Sign() == 0 && supply.Sign() == -side && (side < 0 || len(nodes) > 1)
		if s.Relative && supply.Sign() != side || clearsOtherSide {
			continue
		}
		change(&supply, s)
		d.write(&d.Supply, v, supply)
		found = true
	}
	return found
}

// addsSide reports whether a setting gives a supply to a node that has a demand, or the reverse. Only a plan keeps both.
func addsSide(n *network.Network, nodes []int, s network.Setting) bool {
	side := map[string]int{network.ColumnSupply: 1, network.ColumnDemand: -1}[s.Column]
	hasOther := func(v int) bool { return n.Supply.At(v).Sign() == -side }
	return side != 0 && !s.Relative && s.Value.Sign() > 0 && slices.ContainsFunc(nodes, hasOther)
}

func (d *networkDraft) setThroughput(v int, s network.Setting) bool {
	d.ownLists()
	k := slices.IndexFunc(d.Throughputs, func(t network.Throughput) bool { return t.Node == v })
	if k < 0 && s.Relative {
		return false
	}
	if k < 0 {
		k, d.Throughputs = len(d.Throughputs), append(d.Throughputs, network.Throughput{Node: v, Uncapacitated: true})
	}
	t := &d.Throughputs[k]
	if s.Column == network.ColumnCapacity {
		return changeLimit(&t.Capacity, &t.Uncapacitated, s)
	}
	change(&t.Cost, s)
	return true
}

func (d *networkDraft) close(arcs, nodes []closure) {
	closed := arcsAt(nodes, d.Nodes(), func(a int) (int, int) { return int(d.Tail[a]), int(d.Head[a]) }, d.Arcs())
	for _, c := range arcs {
		closed = append(closed, c.index)
	}
	for _, a := range closed {
		d.writeArc(a, network.Arc{Cost: d.Cost.At(a)})
	}
}

// tripsDraft is the draft of a multiflow with trips. A node's supply is the trips from it, and its demand those to it.
type tripsDraft struct{ network.Multiflow }

func newTripsDraft(m *network.Multiflow) *tripsDraft {
	d := &tripsDraft{*m}
	d.Arcs, d.Trips, d.Terms = slices.Clone(m.Arcs), slices.Clone(m.Trips), slices.Clone(m.Terms)
	return d
}

func (d *tripsDraft) problem() network.Problem { return &d.Multiflow }

func (d *tripsDraft) set(r *rule, s network.Setting) (found bool) {
	change := func(value *float64) {
		after, had := changed(new(network.FloatDecimal(*value)), s)
		*value, found = after.Float64(), found || had
	}
	picks := func(i int) bool {
		_, picked := slices.BinarySearch(r.indices, i)
		return picked
	}
	for i, t := range d.Trips {
		isPicked := s.Column == network.ColumnSupply && picks(t.Origin) ||
			s.Column == network.ColumnDemand && picks(t.Destination)
		if isPicked && !r.ofArcs {
			change(&d.Trips[i].Amount)
		}
	}
	for i := 0; r.ofArcs && i < len(r.indices); i++ {
		arc := &d.Arcs[r.indices[i]]
		change(map[string]*float64{
			network.ColumnCost: &arc.Cost, network.ColumnCapacity: &arc.Capacity, network.ColumnLower: &arc.Lower,
		}[s.Column])
		if arc.Reserved && s.Column == network.ColumnCost && !s.Relative { // A new cost opens what a cost of inf has closed.
			arc.Reserved = slices.ContainsFunc(d.Terms, func(t network.Terms) bool { return t.Arc == r.indices[i] })
		}
		if math.IsInf(arc.Cost, 1) {
			d.closeArc(r.indices[i])
		}
	}
	return found
}

func (d *tripsDraft) close(arcs, nodes []closure) {
	for _, a := range arcsAt(nodes, d.Nodes, func(a int) (int, int) { return d.Arcs[a].Tail, d.Arcs[a].Head }, len(d.Arcs)) {
		d.closeArc(a)
	}
	for _, c := range arcs {
		d.closeArc(c.index)
	}
}

// closeArc reserves an arc for no one, since a capacity is no limit under congestion.
func (d *tripsDraft) closeArc(a int) {
	d.Arcs[a].Cost, d.Arcs[a].Lower, d.Arcs[a].Reserved = 0, 0, true
	d.Terms = slices.DeleteFunc(d.Terms, func(t network.Terms) bool { return t.Arc == a })
}

package plan

import (
	"math"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// row is all that one row of a table says of an arc.
type row struct {
	network.PlanArc
	network.Lane
	place          string
	lacksDirection bool
}

func (r *row) isGeneral() bool { return r.Scope == network.Scope{} }

var infinite = network.FloatDecimal(math.Inf(1))

func (b *assembly) row(a int) (r row, _ error) {
	n := b.plain
	arc, noted := n.Arc(a), format.ArcRow{}
	if given, isForbidden := n.Forbidden[a]; isForbidden {
		arc = given
		arc.Cost = infinite
	}
	if a < len(b.Sharing.Arcs) {
		noted = b.Sharing.Arcs[a]
	}
	r.PlanArc = network.PlanArc{Tail: arc.Tail, Head: arc.Head, Undirected: n.Undirected && (n.OneWay == nil || !n.OneWay[a])}
	r.place, r.lacksDirection = noted.Place, noted.LacksDirection
	r.Scope = b.scope(noted.Place, noted.Period.Text, noted.Commodity)
	switch {
	case !arc.Curve.IsZero():
		return r, cannotHold(r.place, "price breaks or a quadratic cost, as "+n.ArcName(a)+" has")
	case b.calendar != nil && noted.Period.Text != "" && r.Period == "":
		return r, format.BadInput("%sno row of the nodes names the period %.40q; the periods are %.40q to %.40q",
			noted.Period.Place, noted.Period.Text, b.p.Periods[0], b.p.Periods[len(b.p.Periods)-1])
	}
	if !noted.LacksCost {
		r.Cost = new(arc.Cost)
	}
	if !arc.Uncapacitated {
		r.Capacity = new(arc.Upper)
	} else if noted.HasCapacity {
		r.Capacity = new(infinite)
	}
	if noted.HasLower || arc.Lower.Sign() != 0 {
		r.Lower = new(arc.Lower)
	}
	if noted.Yield != nil {
		r.Yield = new(network.FloatDecimal(*noted.Yield))
	}
	if b.calendar != nil {
		r.LeadTime = noted.LeadTime
	}
	return r, nil
}

// pair is the general rows that join two nodes.
type pair struct{ first, count int }

// addLanes makes an arc of each general row, and of the first row of a pair that has only others.
func (b *assembly) addLanes() (err error) {
	rows, pairs := make([]row, b.plain.Arcs()), map[[2]int]pair{}
	for a := range rows {
		if rows[a], err = b.row(a); err != nil {
			return err
		}
		if ends := [2]int{rows[a].Tail, rows[a].Head}; rows[a].isGeneral() {
			pairs[ends] = pair{a, pairs[ends].count + 1}
		}
	}
	var makers []int // the row that makes each arc
	for a := range rows {
		r := &rows[a]
		ends := endsOf(r, rows, pairs)
		if !r.isGeneral() && pairs[ends].count > 0 {
			continue
		}
		if !r.isGeneral() {
			pairs[ends] = pair{a, 1}
		}
		r.Arc, makers, b.p.Arcs = len(makers), append(makers, a), append(b.p.Arcs, r.PlanArc)
	}
	if b.Layout != nil {
		b.Layout.Arcs.Select(makers)
	}
	for a := range rows {
		r := &rows[a]
		if r.isGeneral() {
			continue
		}
		joined := pairs[endsOf(r, rows, pairs)]
		r.Arc = rows[joined.first].Arc
		if joined.count > 1 {
			return b.fault(r, "there are parallel arcs, so it is not clear which one the row means")
		}
		if !r.lacksDirection && r.Undirected != b.p.Arcs[r.Arc].Undirected {
			return b.fault(r, "the direction differs from the arc's")
		}
	}
	return b.listLanes(rows)
}

// endsOf returns the ends of a row's arc. A row that only gives terms may name an undirected arc from either end.
func endsOf(r *row, rows []row, pairs map[[2]int]pair) [2]int {
	ends, back := [2]int{r.Tail, r.Head}, [2]int{r.Head, r.Tail}
	if !r.isGeneral() && pairs[ends].count == 0 && pairs[back].count > 0 && rows[pairs[back].first].Undirected {
		return back
	}
	return ends
}

// rowKey is an arc or a node, with a scope.
type rowKey struct {
	index int
	network.Scope
}

// laneList is the plan's lanes, with the place of each among them.
type laneList struct {
	*network.Plan
	places map[rowKey]int
}

func (l laneList) find(arc int, period, commodity string) network.Lane {
	if i, found := l.places[rowKey{arc, network.Scope{Period: period, Commodity: commodity}}]; found {
		return l.Lanes[i]
	}
	return network.Lane{}
}

func (l laneList) add(lane network.Lane) {
	l.places[rowKey{lane.Arc, lane.Scope}], l.Lanes = len(l.Lanes), append(l.Lanes, lane)
}

func (b *assembly) listLanes(rows []row) error {
	list := laneList{b.p, make(map[rowKey]int, len(rows))}
	for a := range rows {
		lane := rows[a].Lane
		if _, repeated := list.places[rowKey{lane.Arc, lane.Scope}]; repeated {
			return b.fault(&rows[a], "an earlier row has the same ends, period and commodity")
		}
		if lane.Commodity != "" {
			lane.Yield, lane.LeadTime = nil, nil
		}
		list.add(lane)
	}
	priced := make([]bool, len(b.p.Arcs))
	for _, lane := range b.p.Lanes {
		priced[lane.Arc] = priced[lane.Arc] || lane.Cost != nil
	}
	for a := range rows {
		r := &rows[a]
		switch general := list.find(r.Arc, "", r.Commodity); {
		case !priced[r.Arc] || r.isGeneral() && r.Cost == nil:
			return b.fault(r, "the cost is missing, and no other row gives one")
		case r.Lower == nil && r.Capacity != nil && general.Lower != nil && r.Capacity.Cmp(*general.Lower) < 0:
			return b.fault(r, "the capacity is below the lower bound that the row inherits")
		case r.Capacity == nil && r.Lower != nil && general.Capacity != nil && r.Lower.Cmp(*general.Capacity) > 0:
			return b.fault(r, "the lower bound is above the capacity that the row inherits")
		case r.Commodity == "":
		case !list.share(r, func(l *network.Lane) **network.Decimal { return &l.Yield }):
			return b.fault(r, "the yield differs from the arc's, which all commodities share")
		case !list.share(r, func(l *network.Lane) **network.Decimal { return &l.LeadTime }):
			return b.fault(r, "the lead time differs from the arc's, which all commodities share")
		}
	}
	return nil
}

// share gives the arc a value from a commodity's row, if only such rows make the arc. It reports whether the two then agree.
func (l laneList) share(r *row, column func(*network.Lane) **network.Decimal) bool {
	value := *column(&r.Lane)
	if value == nil {
		return true
	}
	inPeriod, general := l.find(r.Arc, r.Period, ""), l.find(r.Arc, "", "")
	for _, shared := range []*network.Lane{&inPeriod, &general} {
		if known := *column(shared); known != nil {
			return known.Cmp(*value) == 0
		}
	}
	if inPeriod.Cost != nil || general.Cost != nil { // The arc's own row has left the cell empty.
		probe := network.Lane{}
		*column(&probe) = value
		return !probe.HasYield() && probe.Delay() == 0
	}
	key := rowKey{r.Arc, network.Scope{Period: r.Period}}
	if _, found := l.places[key]; !found {
		l.add(network.Lane{Arc: r.Arc, Scope: key.Scope})
	}
	*column(&l.Lanes[l.places[key]]) = value
	return true
}

func (b *assembly) fault(r *row, cause string) error {
	return format.BadInput("%sfrom %.40q to %.40q%v, %s", r.place, b.p.NodeName(r.Tail), b.p.NodeName(r.Head), r.Scope, cause)
}

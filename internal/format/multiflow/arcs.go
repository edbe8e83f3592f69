package multiflow

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// row is all that one row of a table says of an arc.
type row struct {
	network.Arc
	format.ArcRow
	twoWay bool
}

func (b *assembly) row(a int) row {
	n := b.plain
	r := row{Arc: n.Arc(a), twoWay: n.Undirected && (n.OneWay == nil || !n.OneWay[a])}
	if given, isForbidden := n.Forbidden[a]; isForbidden {
		r.Arc = given
	}
	if a < len(b.Sharing.Arcs) {
		r.ArcRow = b.Sharing.Arcs[a]
	}
	if !b.isShared {
		r.Commodity = ""
	}
	return r
}

// pair is the rows without a commodity that join two nodes.
type pair struct{ first, count int }

// addArcs makes an arc of each row without a commodity, and of the first row of a pair that has only rows with one.
func (b *assembly) addArcs() error {
	pairs := map[[2]int]pair{}
	for a := range b.plain.Arcs() {
		r := b.row(a)
		if err := b.admitRow(a, &r); err != nil {
			return err
		}
		if ends := [2]int{r.Tail, r.Head}; r.Commodity == "" {
			pairs[ends] = pair{a, pairs[ends].count + 1}
		}
	}
	var rows, termRows []int  // of the arcs, and of the terms
	arcOf := map[[2]int]int{} // by ends
	for a := range b.plain.Arcs() {
		r := b.row(a)
		ends := b.endsOf(&r, pairs)
		if r.Commodity != "" {
			termRows = append(termRows, a)
		}
		if r.Commodity != "" && pairs[ends].count > 0 {
			continue
		}
		if r.Commodity != "" {
			pairs[ends] = pair{a, 1}
		}
		arcOf[ends], rows = len(rows), append(rows, a)
		b.m.Arcs = append(b.m.Arcs, b.arc(&r))
	}
	if b.Layout != nil {
		b.Layout.Arcs.Select(rows)
	}
	seen := make(map[[2]int]bool, len(termRows))
	for _, a := range termRows {
		r := b.row(a)
		ends := b.endsOf(&r, pairs)
		if pairs[ends].count > 1 {
			return b.fault(&r, "there are parallel arcs, so it is not clear which one the row means")
		}
		if err := b.addTerms(&r, arcOf[ends], seen); err != nil {
			return err
		}
	}
	return nil
}

// endsOf returns the ends of a row's arc. A commodity's row may name an undirected arc from either end.
func (b *assembly) endsOf(r *row, pairs map[[2]int]pair) [2]int {
	ends, back := [2]int{r.Tail, r.Head}, [2]int{r.Head, r.Tail}
	if r.Commodity != "" && pairs[ends].count == 0 && pairs[back].count > 0 && b.row(pairs[back].first).twoWay {
		return back
	}
	return ends
}

func (b *assembly) admitRow(a int, r *row) error {
	var what string
	switch {
	case r.Curve.Quadratic != 0:
		what = "a quadratic cost"
	case len(r.Curve.Breaks) > 0:
		what = "price breaks"
	case r.Lower.Sign() < 0:
		what = "a negative lower bound"
	default:
		return nil
	}
	return cannotHold(r.Place, what+", as "+b.plain.ArcName(a)+" has")
}

// arc returns a row's arc. One that is forbidden, or that only a commodity's row makes, is reserved for those with terms.
func (b *assembly) arc(r *row) network.SharedArc {
	arc := network.SharedArc{
		Tail: r.Tail, Head: r.Head, Capacity: math.Inf(1), Yield: *cmp.Or(r.Yield, new(1.0)),
		Reserved: r.Forbidden || r.Commodity != "", Undirected: r.twoWay,
	}
	if r.Commodity == "" {
		arc.Cost, arc.Lower, arc.Capacity = r.Cost.Float64(), r.Lower.Float64(), limit(r.Upper, r.Uncapacitated)
	}
	if len(b.m.Trips) > 0 {
		arc.B, arc.Power = *cmp.Or(r.B, new(network.DefaultB)), *cmp.Or(r.Power, new(network.DefaultPower))
	}
	return arc
}

// addTerms gives a row's commodity its terms on an arc. Seen has the arcs and commodities that have some.
func (b *assembly) addTerms(r *row, a int, seen map[[2]int]bool) error {
	k, err := b.commodity(r.Place, r.Commodity)
	switch arc := &b.m.Arcs[a]; {
	case err != nil:
		return err
	case seen[[2]int{a, k}]:
		return b.fault(r, "an earlier row has the same ends and commodity")
	case r.LacksCost && arc.Reserved:
		return b.fault(r, "the cost is missing, and no row without a commodity gives one")
	case r.Yield != nil && *r.Yield != arc.Yield:
		return b.fault(r, "the yield differs from the arc's, which all commodities share")
	case !r.LacksDirection && r.twoWay != arc.Undirected:
		return b.fault(r, "the direction differs from the arc's, which all commodities share")
	}
	terms := network.Terms{
		Arc: a, Commodity: k, Cost: r.Cost.Float64(), Lower: r.Lower.Float64(), Capacity: limit(r.Upper, r.Uncapacitated),
	}
	if r.LacksCost {
		terms.Cost = b.m.Arcs[a].Cost
	}
	if r.Forbidden {
		b.m.Forbidden[len(b.m.Terms)], terms.Capacity = terms.Capacity, 0
	}
	seen[[2]int{a, k}], b.m.Terms = true, append(b.m.Terms, terms)
	return nil
}

func (b *assembly) fault(r *row, cause string) error {
	return format.BadInput("%sfor %.40q from %.40q to %.40q, %s",
		r.Place, r.Commodity, b.m.NodeName(r.Tail), b.m.NodeName(r.Head), cause)
}

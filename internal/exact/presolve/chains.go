package presolve

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// chains is an instance without the nodes that have only one or two neighbours.
//
// The net flow into a chain of such nodes settles all its flows, so the chain is one edge whose cost is the sum
// of convex costs. That becomes an arc for each straight piece. A chain that ends in a leaf has no choice at all.
type chains struct {
	kept
	incidence
	all []chain
	// links has the nodes of each chain in order, with those at its ends. A leaf has none after it.
	links []int32
}

// walker is what one core needs to go along chains. They share no inner node, so several may do that at once.
type walker struct {
	*chains
	edge  edge
	bends []bend
	drops []drop
	// shortened has the chains that it has replaced, and arcs their shortcuts.
	shortened []chain
	arcs      []shortcut
}

type chain struct {
	firstLink, endLink int32
	// These number its arcs among those that follow the kept ones. The first lead backwards, and the others forwards.
	firstArc, firstForward, endArc int32
	// base is the flow into the chain while its arcs have none, and supply is that of its inner nodes.
	base, supply int64
}

// bend is where the slope of a chain's cost rises.
type bend struct{ at, rise int64 }

func shortenChains(s *survey) step {
	inner, count := make([]bool, s.Nodes()), 0
	for v := range int32(s.Nodes()) {
		if near, few := s.neighbours(v); few && near[0] != none {
			inner[v], count = true, count+1
		}
	}
	if !s.worthRemoving(2 * count) {
		return nil
	}
	c := &chains{incidence: s.incidenceOf(inner)}
	c.whole = s.Instance
	c.links = make([]int32, 0, 2*count)
	var traced []chain
	for v := range int32(s.Nodes()) {
		if inner[v] {
			traced = memory.Append(traced, c.trace(s, inner, v))
		}
	}
	arcs := c.shortenEach(traced)
	if len(c.all) == 0 {
		return nil
	}
	gone, supply := c.removeInner()
	c.kept = keep(s.Instance, gone, supply, s.Arcs()-len(c.incidence.arcs)/2+len(arcs))
	for a, tail := range s.Tail {
		if head := s.Head[a]; tail == head || !gone[tail] && !gone[head] {
			c.keepArc(a, tail, head, s.Cost[a])
		}
	}
	for _, arc := range arcs {
		c.addArc(arc.tail, arc.head, arc.cost, arc.capacity)
	}
	return c
}

// shortenEach lists the chains that can be replaced, and returns their shortcuts.
func (c *chains) shortenEach(traced []chain) (arcs []shortcut) {
	c.all = make([]chain, 0, len(traced))
	for _, w := range c.walk(traced, (*walker).shorten) {
		before := int32(len(arcs))
		for _, ch := range w.shortened {
			ch.firstArc, ch.firstForward, ch.endArc = before+ch.firstArc, before+ch.firstForward, before+ch.endArc
			c.all = append(c.all, ch)
		}
		arcs = append(arcs, w.arcs...)
	}
	return arcs
}

// walk shares some chains among the cores, and returns the walkers in the chains' order.
func (c *chains) walk(some []chain, do func(*walker, chain)) []*walker {
	walkers := make([]*walker, parallel.Chunks(len(c.incidence.arcs)))
	parallel.Ranges(len(some), len(walkers), func(i, from, to int) {
		walkers[i] = &walker{chains: c}
		for _, ch := range some[from:to] {
			do(walkers[i], ch)
		}
	})
	return walkers
}

// removeInner marks the chains' inner nodes, and returns the supplies that their ends then have.
func (c *chains) removeInner() (gone []bool, supply []int64) {
	gone, supply = make([]bool, c.whole.Nodes()), slices.Clone(c.whole.Supply)
	for _, ch := range c.all {
		supply[c.links[ch.firstLink]] -= ch.base
		if last := c.links[ch.endLink-1]; last != none {
			supply[last] += ch.base + ch.supply
		}
		for _, v := range c.links[ch.firstLink+1 : ch.endLink-1] {
			gone[v] = true
		}
	}
	return gone, supply
}

// shortcut is an arc for a piece of a chain.
type shortcut struct {
	tail, head     int32
	cost, capacity int64
}

// trace lists the whole chain through a node, and clears its marks.
// It starts at a node that stays, which may have to be one of its own.
func (c *chains) trace(s *survey, inner []bool, through int32) chain {
	beyond := func(v, before int32) int32 {
		near, _ := s.neighbours(v)
		return near[0] ^ near[1] ^ before
	}
	// Walk to one end. A leaf or a ring has no node outside the chain that way.
	near, _ := s.neighbours(through)
	second, first := through, near[0]
	for inner[first] && first != through && beyond(first, second) != none {
		second, first = first, beyond(first, second)
	}
	ch := chain{firstLink: int32(len(c.links))}
	startsAtLeaf := inner[first] && first != through
	inner[first], c.links = false, append(c.links, first)
	for before, v := first, second; ; before, v = v, beyond(v, before) {
		c.links = append(c.links, v)
		if v == none || !inner[v] {
			break
		}
		inner[v] = false
	}
	if links := c.links[ch.firstLink:]; startsAtLeaf && links[len(links)-1] != none {
		slices.Reverse(links)
		c.links = append(c.links, none)
	}
	ch.endLink = int32(len(c.links))
	return ch
}

// edges yields each edge of a chain, by its place, with the supplies of the nodes before it.
func (w *walker) edges(ch chain) func(yield func(int, int64) bool) {
	return func(yield func(int, int64) bool) {
		links := w.links[ch.firstLink:ch.endLink]
		var supplied int64
		for i := 0; i+1 < len(links) && links[i+1] != none; i++ {
			if i > 0 {
				supplied += w.whole.Supply[links[i]]
			}
			w.edge.gather(w.whole, w.at(links[max(i, 1)]), links[i], links[i+1])
			if !yield(i, supplied) {
				return
			}
		}
	}
}

// shorten replaces a chain by shortcuts. It leaves one that has no feasible flow, or no cheapest, for the solver to find that.
func (w *walker) shorten(ch chain) {
	links := w.links[ch.firstLink:ch.endLink]
	first, last, inner := links[0], links[len(links)-1], links[1:len(links)-1]
	least, most, slope := int64(-endless), int64(endless), int64(0)
	w.bends = w.bends[:0]
	for _, supplied := range w.edges(ch) {
		if w.edge.gainsWithoutLimit() {
			return
		}
		low, high := w.edge.bounds()
		least, most = max(least, shifted(low, supplied)), min(most, shifted(high, supplied))
		slope += w.addBends(supplied)
	}
	for _, v := range inner {
		ch.supply += w.whole.Supply[v]
	}
	if last == none {
		least, most = max(least, -ch.supply), min(most, -ch.supply)
	}
	if least > most {
		return
	}
	ch.base, ch.firstArc = min(max(0, least), most), int32(len(w.arcs))
	slices.SortFunc(w.bends, func(a, b bend) int { return cmp.Compare(a.at, b.at) })
	from := least
	ch.firstForward = ch.firstArc
	for _, b := range append(w.bends, bend{at: most}) {
		if to := min(b.at, most); to > from {
			if from < ch.base {
				ch.firstForward++
			}
			w.arcs, from = appendPiece(w.arcs, first, last, slope, from, to, ch.base), to
		}
		slope += b.rise
	}
	ch.endArc = int32(len(w.arcs))
	w.shortened = memory.Append(w.shortened, ch)
}

// shifted returns the flow into a chain at which an edge, after some supplies, has a given flow.
func shifted(flow, supplied int64) int64 {
	if flow == endless || flow == -endless {
		return flow
	}
	return flow - supplied
}

// addBends adds those of the current edge, and returns its first slope.
func (w *walker) addBends(supplied int64) (first int64) {
	e := &w.edge
	at, slope, begun := e.low-supplied, e.below.slope, e.below.arc != none
	if begun {
		first = slope
	}
	turnTo := func(next int64) {
		if !begun {
			first, begun = next, true
		} else if next > slope {
			w.bends = append(w.bends, bend{at, next - slope})
		}
		slope = next
	}
	for _, p := range e.pieces[e.spent:e.usable] {
		turnTo(p.slope)
		at += p.length
	}
	if e.above.arc != none {
		turnTo(e.above.slope)
	}
	return first
}

// appendPiece adds the arcs for a straight piece: one forwards for what is above the base, and one back for what is below.
func appendPiece(arcs []shortcut, first, last int32, slope, from, to, base int64) []shortcut {
	if from < base {
		capacity := min(to, base) - from
		if from == -endless {
			capacity = intflow.Unlimited
		}
		arcs = memory.Append(arcs, shortcut{last, first, -slope, capacity})
	}
	if to > base {
		capacity := to - max(from, base)
		if to == endless {
			capacity = intflow.Unlimited
		}
		arcs = memory.Append(arcs, shortcut{first, last, slope, capacity})
	}
	return arcs
}

package presolve

import (
	"slices"
	"sort"
)

// isBackward reports whether one of a chain's arcs leads from its last node to its first.
func (c *chains) isBackward(ch chain, a int) bool { return int32(a-len(c.kept.arcs)) < ch.firstForward }

// shortcuts returns the bounds of a chain's arcs in what is left.
func (c *chains) shortcuts(ch chain) (first, end int) {
	return len(c.kept.arcs) + int(ch.firstArc), len(c.kept.arcs) + int(ch.endArc)
}

func (c *chains) forward(flow, price []int64) (_, _ []int64) {
	p := c.whole
	left, price := c.kept.forward(flow, price)
	left = append(left, make([]int64, c.instance.Arcs()-len(left))...)
	for _, ch := range c.all {
		outer, inner := c.links[ch.firstLink], c.links[ch.firstLink+1]
		net := -ch.base
		for _, a := range c.at(inner) {
			if p.Tail[a] == outer {
				net += flow[a]
			} else if p.Head[a] == outer {
				net -= flow[a]
			}
		}
		// The pieces fill outwards from the base.
		first, end := c.shortcuts(ch)
		a, step := len(c.kept.arcs)+int(ch.firstForward), 1
		if net < 0 {
			a, step, net = a-1, -1, -net
		}
		for ; first <= a && a < end; a += step {
			left[a] = min(net, c.instance.Capacity[a])
			net -= left[a]
		}
	}
	return left, price
}

func (c *chains) back(left, price []int64) (flow, _ []int64) {
	flow, price = c.kept.back(left, price)
	c.walk(c.all, func(w *walker, ch chain) {
		net := ch.base
		for a, end := c.shortcuts(ch); a < end; a++ {
			if c.isBackward(ch, a) {
				net -= left[a]
			} else {
				net += left[a]
			}
		}
		w.drops = w.drops[:0]
		for _, supplied := range w.edges(ch) {
			least, most := w.edge.carry(net+supplied, flow)
			w.drops = append(w.drops, drop{least, most})
		}
		spread(c.links[ch.firstLink:ch.endLink], w.drops, price)
	})
	return flow, price
}

// drop bounds how far the price may fall along an edge.
type drop struct{ least, most int64 }

func (d drop) nearest(x int64) int64 { return min(max(x, d.least), d.most) }

// spread prices a chain's inner nodes, so that the drops along it add up to the drop between its ends.
func spread(links []int32, drops []drop, price []int64) {
	var missing int64
	if last := links[len(links)-1]; last != none {
		missing = price[links[0]] - price[last]
		for _, d := range drops {
			missing -= d.nearest(0)
		}
	}
	for i, v := range links[1 : len(links)-1] {
		fall := drops[i].nearest(drops[i].nearest(0) + missing)
		missing -= fall - drops[i].nearest(0)
		price[v] = price[links[i]] - fall
	}
}

// backCut cuts each chain that crosses at its narrowest edge.
func (c *chains) backCut(inside []bool) []bool {
	inside = c.kept.backCut(inside)
	w := walker{chains: c}
	for _, ch := range c.all {
		links := c.links[ch.firstLink:ch.endLink]
		first, last := inside[links[0]], links[len(links)-1]
		cutAt, narrowest := len(links), int64(endless)
		if last != none && inside[last] != first {
			for i, supplied := range w.edges(ch) {
				least, most := w.edge.bounds()
				room := shifted(most, supplied)
				if !first {
					room = -shifted(least, supplied)
				}
				if room < narrowest {
					cutAt, narrowest = i, room
				}
			}
		}
		for i, v := range links[1 : len(links)-1] {
			inside[v] = first == (i < cutAt)
		}
	}
	return inside
}

func (c *chains) backArc(a int32) (path []int32) {
	if int(a) < len(c.kept.arcs) {
		return c.kept.backArc(a)
	}
	ch := c.all[sort.Search(len(c.all), func(i int) bool { return int(c.all[i].endArc)+len(c.kept.arcs) > int(a) })]
	backward := c.isBackward(ch, int(a))
	w := walker{chains: c}
	for range w.edges(ch) {
		if backward {
			path = append(path, w.edge.below.arc)
		} else {
			path = append(path, w.edge.above.arc)
		}
	}
	if backward {
		slices.Reverse(path)
	}
	return path
}

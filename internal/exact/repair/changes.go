package repair

import "slices"

// Touched lists the arcs that were set, or whose flow moved, since the last call of [Graph.Settle].
// The caller must not change the list.
func (g *Graph) Touched() []int32 { return g.touched.items }

// Proves reports whether all arcs are in kilter, given that they were at the last call of [Graph.Settle].
// It reads only the touched arcs, and those at a node whose price has moved. It takes nothing from the searches.
func (g *Graph) Proves() bool {
	for _, v := range g.repriced.items {
		own := g.price[v]
		for _, h := range g.halves[v] {
			reduced := h.cost - own + g.price[h.other]
			if reduced < 0 && h.bits&canLeave != 0 || reduced > 0 && h.bits&canEnter != 0 {
				return false
			}
		}
	}
	return !slices.ContainsFunc(g.touched.items, func(a int32) bool { return !g.inKilter(a) })
}

// Shift replaces the flow of an arc whose reduced cost is zero. The caller shifts whole cycles.
func (g *Graph) Shift(a int32, flow int64) { g.setFlow(a, flow) }

// Settle forgets what has changed.
func (g *Graph) Settle() {
	g.touched.clear()
	g.repriced.clear()
}

package table

import "slices"

// setDirections tells the network which of its arcs may be used either way.
func (r *arcTable) setDirections() {
	switch {
	case len(r.twoWay) == 0:
	case r.has(arcOneWay) && r.listsBothWays():
		r.Notef("each arc that is not one way is listed in both directions, so every row is read as one direction")
	case len(r.twoWay) == r.n.Arcs():
		r.n.Undirected = true
		r.Notef("the graph is not directed, so each edge may be used either way, within one capacity")
	default:
		r.n.Undirected, r.n.OneWay = true, slices.Repeat([]bool{true}, r.n.Arcs())
		for _, a := range r.twoWay {
			r.n.OneWay[a] = false
		}
		r.Notef("%d of the %d arcs are not directed, so each may be used either way, within one capacity", len(r.twoWay),
			r.n.Arcs())
	}
}

// listsBothWays reports whether each two-way arc has a two-way reverse. OSMnx and other maps of streets list them so.
func (r *arcTable) listsBothWays() bool {
	listed := map[[2]int32]bool{}
	for _, a := range r.twoWay {
		listed[[2]int32{r.n.Tail[a], r.n.Head[a]}] = true
	}
	return !slices.ContainsFunc(r.twoWay, func(a int) bool { return !listed[[2]int32{r.n.Head[a], r.n.Tail[a]}] })
}

package presolve

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// starvedNode returns a node whose arcs cannot take its supply away, or bring its demand. With no such node it returns none.
func starvedNode(p *intflow.Instance) int32 {
	supplying, demanding := int32(none), int32(none)
	parallel.Both(p.Arcs(),
		func() { supplying = firstStarved(p.Tail, p.Capacity, slices.Clone(p.Supply)) },
		func() { demanding = firstStarved(p.Head, p.Capacity, intflow.Negated(p.Supply)) })
	if supplying != none {
		return supplying
	}
	return demanding
}

// firstStarved takes each arc's capacity off what one of its ends must move, and returns the first node with some left.
func firstStarved(ends []int32, capacity, left []int64) int32 {
	positive := func(amount int64) bool { return amount > 0 }
	if !slices.ContainsFunc(left, positive) {
		return none
	}
	for a, v := range ends {
		if left[v] > 0 {
			left[v] -= capacity[a]
		}
	}
	return int32(slices.IndexFunc(left, positive))
}

package ranges

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/network"
)

// forest spans the arcs whose flow may both rise and fall, and has the steps from each of its trees to the others.
// Each tree hangs from its centre, so no subtree has more than half of its steps.
type forest struct {
	*analysis.Residual
	level level
	// These go by node. A subtree is the run of order that starts at its root's place.
	tree, place, size []int32
	up                []analysis.Step // from the parent, or none
	order             []int32

	trees int32
	// bundles has, by tree, those that leave it.
	bundles [][]bundle
	// longest is more than the length of any cycle.
	longest network.Decimal
}

// bundle is the open steps from one tree to another, the shortest first. ties counts those that are as short.
type bundle struct {
	to, ties int32
	steps    []analysis.Step
}

const none = -1

func newForest(g *analysis.Residual) *forest {
	nodes, _ := g.Size()
	f := &forest{
		Residual: g, tree: slices.Repeat([]int32{none}, nodes), place: make([]int32, nodes), size: make([]int32, nodes),
		up: make([]analysis.Step, nodes), order: make([]int32, 0, nodes), longest: network.NewDecimal(1, 0),
	}
	f.level = newLevel(g)
	weight := make([]int, nodes)
	for v := range int32(nodes) {
		if f.tree[v] != none {
			continue
		}
		first := len(f.order)
		f.grow(v)
		if centre := f.centre(f.order[first:], weight); centre != v {
			for _, w := range f.order[first:] {
				f.tree[w] = none
			}
			f.order = f.order[:first]
			f.grow(centre)
		}
		f.trees++
	}
	f.bundle()
	return f
}

// grow adds the next tree, in preorder.
func (f *forest) grow(root int32) {
	first := len(f.order)
	f.tree[root], f.up[root] = f.trees, none
	for stack := []int32{root}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		f.place[v], f.size[v], f.order = int32(len(f.order)), 1, append(f.order, v)
		for _, h := range f.level.whole.from(v) {
			if f.IsOpen(h.step) && f.IsOpen(h.step.Reverse()) && f.tree[h.to] == none {
				f.tree[h.to], f.up[h.to], stack = f.trees, h.step, append(stack, h.to)
			}
		}
	}
	for _, v := range slices.Backward(f.order[first+1:]) {
		f.size[f.From(f.up[v])] += f.size[v]
	}
}

// centre returns the lowest node of a tree whose subtree has more than half of its steps.
func (f *forest) centre(tree []int32, weight []int) int32 {
	for _, v := range slices.Backward(tree) {
		weight[v] += len(f.Leaving(v))
		if f.up[v] != none {
			weight[f.From(f.up[v])] += weight[v]
		}
	}
	for _, v := range slices.Backward(tree) {
		if 2*weight[v] > weight[tree[0]] {
			return v
		}
	}
	return tree[0]
}

func (f *forest) bundle() {
	f.bundles = make([][]bundle, f.trees)
	places := slices.Repeat([]int32{none}, int(f.trees)) // by tree, that of its bundle from the tree at hand
	for first := 0; first < len(f.order); first += int(f.size[f.order[first]]) {
		from := f.tree[f.order[first]]
		var bundles []bundle
		for _, v := range f.order[first:][:f.size[f.order[first]]] {
			var longest network.Decimal
			for _, s := range f.Leaving(v) {
				if !f.IsOpen(s) {
					continue
				}
				to, length := f.tree[f.To(s)], f.Length(s)
				if length.Cmp(longest) > 0 {
					longest = length
				}
				if to == from {
					continue
				}
				if places[to] == none {
					places[to], bundles = int32(len(bundles)), append(bundles, bundle{to: to})
				}
				f.addTo(&bundles[places[to]], s)
			}
			f.longest = f.longest.Add(longest)
		}
		for _, b := range bundles {
			places[b.to] = none
		}
		slices.SortFunc(bundles, func(a, b bundle) int { return f.Length(a.steps[0]).Cmp(f.Length(b.steps[0])) })
		f.bundles[from] = bundles
	}
}

func (f *forest) addTo(b *bundle, s analysis.Step) {
	b.steps = append(b.steps, s)
	switch order := f.Length(s).Cmp(f.Length(b.steps[0])); {
	case order > 0:
		return
	case order < 0:
		b.ties = 0
	}
	b.steps[b.ties], b.steps[len(b.steps)-1] = s, b.steps[b.ties]
	b.ties++
}

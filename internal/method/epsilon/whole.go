package epsilon

import (
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// Whole is an instance that one process holds. It cuts it into parts, and joins their points again.
type Whole struct {
	*intflow.Instance
	// Flow and Price are the latest point, and Error is its [Settings.Error]. The vectors are nil at a cold start.
	Flow, Price []int64
	Error       int64

	flowBound int64
	bounds    partition.Ranges
	// The bounds divide the nodes in an order that cuts few arcs. number has each node's place, and owner its part.
	number, owner []int32
}

// NewWhole takes a start that may be nil.
func NewWhole(p *intflow.Instance, start *intflow.Start) *Whole {
	w := &Whole{Instance: p, Error: p.MaxCost, flowBound: p.MostFlow() + 1}
	if start == nil {
		return w
	}
	w.Flow, w.Price = p.FlowsAt(start), start.Price
	var worst int64
	for a := range w.Flow {
		w.Flow[a] = min(w.Flow[a], w.flowBound)
		if reduced := p.ReducedCost(a, w.Price); !intflow.Slack(reduced, w.Flow[a], p.Capacity[a]) {
			worst = max(worst, reduced, -reduced)
		}
	}
	// A start that is worse than none would only raise the prices towards overflow.
	if worst > p.MaxCost {
		w.Flow, w.Price = nil, nil
	}
	w.Error = min(worst, p.MaxCost)
	return w
}

// Specs cuts the instance, at its latest point, into at most so many shards. With none, each node is a part.
func (w *Whole) Specs(shards, maxDelay int) []mesh.Spec {
	w.divide(shards)
	parts := w.deal()
	specs, scratch := make([]mesh.Spec, len(parts)), make([]int32, w.Nodes())
	supply, price := partition.Permuted(w.Supply, w.number, false), partition.Permuted(w.Price, w.number, false)
	for i, p := range parts {
		first, end := w.bounds[i], w.bounds[i+1]
		p.Index, p.Name, p.Supply, p.MaxDelay = i, ShardName(i), supply[first:end], maxDelay
		if shards == 0 {
			p.Name = "node-" + strconv.Itoa(i+1)
		}
		ghosts := p.Localise(w.bounds, scratch)
		if w.Price != nil {
			p.Start.Price = mesh.Gather(slices.Clone(price[first:end]), price, ghosts)
		}
		specs[i] = mesh.Spec{Name: p.Name, Position: float64(i) / float64(len(parts)), Builder: p}
	}
	return specs
}

// divide gives the shards about equal numbers of halves.
func (w *Whole) divide(shards int) {
	w.number, w.owner = w.order(shards), make([]int32, w.Nodes())
	if shards == 0 {
		w.bounds = partition.Singletons(w.Nodes())
	} else {
		degree := make([]int32, w.Nodes())
		for tail, head := range w.ends {
			degree[w.number[tail]]++
			degree[w.number[head]]++
		}
		w.bounds = Divide(degree, shards)
	}
	for v, place := range w.number {
		w.owner[v] = int32(w.bounds.Owner(place))
	}
}

// order returns each node's place. Elements keep the network's numbers, which are their names.
func (w *Whole) order(shards int) (number []int32) {
	if shards > 1 {
		number = partition.Order(w.Nodes(), shards, w.ends)
	}
	if number != nil {
		return number
	}
	number = make([]int32, w.Nodes())
	for v := range number {
		number[v] = int32(v)
	}
	return number
}

func (w *Whole) ends(yield func(tail, head int32) bool) {
	for a, tail := range w.Tail {
		if !yield(tail, w.Head[a]) {
			return
		}
	}
}

// holders yields each arc with the part of its tail, and again with that of its head if that is another.
func (w *Whole) holders(yield func(arc int, part int32) bool) {
	for a, tail := range w.Tail {
		from, to := w.owner[tail], w.owner[w.Head[a]]
		if !yield(a, from) || to != from && !yield(a, to) {
			return
		}
	}
}

// deal gives each part its arcs.
func (w *Whole) deal() []*Part {
	parts, sizes := make([]*Part, w.bounds.Shards()), make([]int, w.bounds.Shards())
	for _, i := range w.holders {
		sizes[i]++
	}
	for i, size := range sizes {
		parts[i] = NewPart(size)
	}
	for a, i := range w.holders {
		parts[i].AddArc(w.number[w.Tail[a]], w.number[w.Head[a]], w.Cost[a], min(w.Capacity[a], w.flowBound))
		if w.Flow != nil {
			parts[i].Start.Flow = append(parts[i].Start.Flow, w.Flow[a])
		}
	}
	return parts
}

// Join takes in what a stopped coordinator has collected, and returns what that proves.
func (w *Whole) Join(c *Coordinator) intflow.Outcome {
	points := c.Points
	c.Points = nil
	if c.Verdict == Infeasible {
		return intflow.Infeasible(w.joinCut(points))
	}
	w.Flow, w.Price, w.Error = make([]int64, w.Arcs()), make([]int64, w.Nodes()), c.Error()
	for i, p := range points {
		copy(w.Price[w.bounds[i]:w.bounds[i+1]], p.Price)
	}
	w.Price = partition.Permuted(w.Price, w.number, true)
	taken := make([]int, len(points))
	for a, i := range w.holders {
		w.Flow[a] = points[i].Flow[taken[i]]
		taken[i]++
	}
	if c.Verdict != Optimal {
		return intflow.Stopped()
	}
	if cycle := NegativeCycle(carriers(w.Instance, w.Flow, w.Price)); cycle != nil {
		return intflow.Unbounded(cycle)
	}
	return intflow.Optimal()
}

func (w *Whole) joinCut(points []Point) (cut []int32) {
	inside := make([]bool, w.Nodes())
	for i, p := range points {
		for _, v := range p.Cut {
			inside[w.bounds[i]+v] = true
		}
	}
	for v, place := range w.number {
		if inside[place] {
			cut = append(cut, int32(v))
		}
	}
	return cut
}

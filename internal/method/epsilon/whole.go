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
	owner     []int32 // by node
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
	for i, p := range parts {
		first, end := w.bounds[i], w.bounds[i+1]
		p.Index, p.Name, p.Supply, p.MaxDelay = i, ShardName(i), w.Supply[first:end], maxDelay
		if shards == 0 {
			p.Name = "node-" + strconv.Itoa(i+1)
		}
		ghosts := p.Localise(w.bounds, scratch)
		if w.Price != nil {
			p.Start.Price = mesh.Gather(slices.Clone(w.Price[first:end]), w.Price, ghosts)
		}
		specs[i] = mesh.Spec{Name: p.Name, Position: float64(i) / float64(len(parts)), Builder: p}
	}
	return specs
}

// divide gives the shards about equal numbers of halves.
func (w *Whole) divide(shards int) {
	w.owner = make([]int32, w.Nodes())
	if shards == 0 {
		w.bounds = partition.Singletons(w.Nodes())
	} else {
		degree := make([]int32, w.Nodes())
		for a, tail := range w.Tail {
			degree[tail]++
			degree[w.Head[a]]++
		}
		w.bounds = Divide(degree, shards)
	}
	for i := range w.bounds.Shards() {
		for v := w.bounds[i]; v < w.bounds[i+1]; v++ {
			w.owner[v] = int32(i)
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
		parts[i].AddArc(w.Tail[a], w.Head[a], w.Cost[a], min(w.Capacity[a], w.flowBound))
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
		var cut []int32
		for i, p := range points {
			for _, v := range p.Cut {
				cut = append(cut, w.bounds[i]+v)
			}
		}
		return intflow.Infeasible(cut)
	}
	w.Flow, w.Price, w.Error = make([]int64, w.Arcs()), make([]int64, w.Nodes()), c.Error()
	for i, p := range points {
		copy(w.Price[w.bounds[i]:w.bounds[i+1]], p.Price)
	}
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

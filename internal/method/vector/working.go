package vector

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// workingSet is the flows that an epoch steps: those off their lower bounds, and those near to leaving them.
// The others have a step of zero, and an arc with only such flows is left out. The fewer flows a node has in it,
// the longer its steps may be. The kernel sees changes since the start of the epoch only, so its float32 limits no accuracy.
type workingSet struct {
	kernel.Vectors
	// members has the shard's number for each arc.
	members []int32
	// These have a vector for each of the shard's own nodes.
	surplus, priceStep []float32
	// These are scratch, with an entry for each node and commodity.
	largest, nearest, weights []float64
}

// layArcs chooses the working set, lays it out for the kernel, and adds its steps to the nodes' weights.
func (s *shard) layArcs() {
	w, width := &s.working, widthOf(s.Commodities)
	w.Width, w.Accuracy, w.Scratch = width, float32(s.epoch.accuracy), memory.Resize(w.Scratch, 2*width)
	w.Arcs, w.members, w.Lanes = w.Arcs[:0], w.members[:0], w.Lanes[:0]
	w.Limits = append(w.Limits[:0], slices.Repeat([]float32{float32(math.Inf(1))}, width)...)
	w.weights = cleared(w.weights, len(s.price))
	for i := range s.Arcs {
		s.layArc(int32(i))
	}
}

func (s *shard) layNodes() {
	w, width := &s.working, s.working.Width
	w.Price, w.Inflow = cleared(w.Price, (s.Nodes+s.Ghosts)*width), cleared(w.Inflow, (s.Nodes+s.Ghosts)*width)
	w.surplus, w.priceStep = cleared(w.surplus, s.Nodes*width), cleared(w.priceStep, s.Nodes*width)
	for v := range s.Nodes {
		for k, weight := range s.at(w.weights, int32(v)) {
			if weight == 0 { // Nothing can move a surplus here, so the price may as well run off and prove it.
				weight = s.epoch.step
			}
			w.surplus[v*width+k], w.priceStep[v*width+k] = float32(s.surplus[v*s.Commodities+k]), float32(1/weight)
		}
	}
	s.sums[sumWork] += float64(workToLay*len(s.Flow)) + float64(s.epoch.length*len(w.Arcs)*width)*workPerLane
}

func cleared[T any](values []T, length int) []T {
	values = memory.Resize(values, length)
	clear(values)
	return values
}

// stepOf returns the step of a flow. A large flow has far to go, so its step is longer.
func (s *shard) stepOf(flow float64) float64 {
	return s.epoch.step * (1 + math.Abs(flow)/s.epoch.flowUnit)
}

func (s *shard) layArc(i int32) {
	w, a, flow := &s.working, &s.Arcs[i], s.at(s.Flow, i)
	own, first, width := s.termsOf(a), len(w.Lanes), w.Width
	w.Lanes = append(w.Lanes, make([]float32, 4*width)...)
	cost, lower, step := w.Lanes[first+width:], w.Lanes[first+2*width:], w.Lanes[first+3*width:]
	tail, head := int(a.Tail)*s.Commodities, int(a.Head)*s.Commodities
	var total, steps float64
	for k, x := range flow {
		total += x
		reduced := own.cost[k] + a.Toll - s.price[tail+k] + float64(a.Yield*s.price[head+k])
		near := reduced <= 0 || reduced <= s.reach[tail+k] || reduced <= s.reach[head+k] || a.Lower > 0
		if rests := x == own.lower[k]; rests && (!near || x == own.upper[k]) {
			continue
		}
		size := s.stepOf(x)
		cost[k], lower[k], step[k] = float32(reduced), float32(own.lower[k]-x), float32(size/(1+a.Yield))
		w.weights[tail+k] += size
		w.weights[head+k] += a.Yield * size
		steps += float64(step[k])
	}
	if steps == 0 {
		w.Lanes = w.Lanes[:first]
		return
	}
	w.members = append(w.members, i)
	w.Arcs = append(w.Arcs, kernel.VectorArc{
		Tail: a.Tail * int32(width), Head: a.Head * int32(width), Limits: s.layLimits(own, flow), Yield: float32(a.Yield),
		Free: float32(-a.Toll), Lower: float32(a.Lower - total), Capacity: float32(a.Capacity - total), Steps: float32(steps),
	})
}

// layLimits returns where an arc's upper bounds are. The arcs that have none share the first vector.
func (s *shard) layLimits(own *ownTerms, flow []float64) int32 {
	w := &s.working
	limited := false
	for k := 0; !own.common && k < len(flow); k++ {
		limited = limited || own.upper[k] > own.lower[k] && !math.IsInf(own.upper[k], 1)
	}
	if !limited {
		return 0
	}
	first := len(w.Limits)
	w.Limits = append(w.Limits, make([]float32, w.Width)...)
	for k, upper := range own.upper {
		w.Limits[first+k] = float32(upper - flow[k])
	}
	return int32(first)
}

// lastArcSteps begins to end the epoch on a plain step, and adds the epoch's changes to the point.
// It projects in float64, so that a flow at a bound is exactly there.
func (s *shard) lastArcSteps() {
	w := &s.working
	clear(s.surplus[len(s.Supply):])
	for j, i := range w.members {
		s.lastArcStep(&s.Arcs[i], s.at(s.Flow, i), &w.Arcs[j], w.Lanes[4*w.Width*j:])
	}
}

func (s *shard) lastPriceStep() {
	w := &s.working
	var moved, stepped float64
	for v := range s.Nodes {
		price, surplus := s.at(s.price, int32(v)), s.at(s.surplus, int32(v))
		for k := range price {
			step := float64(w.priceStep[v*w.Width+k])
			move := float64(w.Price[v*w.Width+k]) + step*surplus[k]
			price[k] += move
			moved += move * move / step
			stepped += step * surplus[k] * surplus[k]
		}
	}
	s.sums[sumPriceMoved] += moved
	s.sums[sumStep] += stepped
}

// lastArcStep also brings the surpluses to the reflected flows.
func (s *shard) lastArcStep(a *arc, flow []float64, laid *kernel.VectorArc, lanes []float32) {
	w, p, own := &s.working, &s.projection, s.termsOf(a)
	tail, head := int(a.Tail)*s.Commodities, int(a.Head)*s.Commodities
	for k, x := range flow {
		p.Wanted[k], p.Step[k] = x, float64(lanes[3*w.Width+k])
		if p.Step[k] != 0 {
			atTail, atHead := s.price[tail+k]+float64(
				w.Price[int(laid.Tail)+k],
			), s.price[head+k]+float64(
				w.Price[int(laid.Head)+k],
			)
			p.Wanted[k] += float64(lanes[k]) - float64(p.Step[k]*(own.cost[k]-atTail+float64(a.Yield*atHead)))
		}
	}
	next := own.cost // The costs have been used.
	a.Toll = p.Onto(next, a.Lower, a.Capacity, a.Toll+float64(laid.Toll))
	var moved, stepped float64
	for k, step := range p.Step {
		if step == 0 {
			continue
		}
		move := next[k] - flow[k]
		last := move - float64(lanes[k])
		s.surplus[tail+k] -= move + last
		s.surplus[head+k] += a.Yield * (move + last)
		flow[k] = next[k]
		moved += move * move / step
		stepped += last * last / step
	}
	s.sums[sumFlowMoved] += moved
	s.sums[sumStep] += stepped
}

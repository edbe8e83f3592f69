package maxflow

import (
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/network"
)

// wide is a network whose numbers do not fit int64. It is solved by capacity scaling, with
// many bits to a round. A round's problem has the leading bits of the room that is left,
// rounded down: its arc 2a is the network's arc a, and its arc 2a+1 undoes flow on that.
type wide struct {
	*network.Network
	scale          int
	capacity, flow []big.Int
	value          big.Int
	// missing is at least the flow that can still be added.
	missing *big.Int
}

func (s *solve) wide(n *network.Network, start *intflow.Iterate) *network.Result {
	if path := unlimitedPath(n); path != nil {
		return &network.Result{Status: network.StatusUnbounded, Certificate: &network.Certificate{Cycle: path}}
	}
	w := newWide(n)
	tail, head := make([]int32, 0, 2*n.Arcs()), make([]int32, 0, 2*n.Arcs())
	for a := range n.Arcs() {
		tail, head = append(tail, n.Tail[a], n.Head[a]), append(head, n.Head[a], n.Tail[a])
	}
	view := func(intflow.Point) (flows, prices network.Vector) {
		return network.BigInts(w.flow, w.scale), network.Zeros(n.Nodes())
	}
	for {
		room, shift := w.leadingBits()
		used := usedArcs(start, math.Ldexp(math.Pow10(w.scale), -int(shift)))
		for i := range used {
			used[i].Arc *= 2
		}
		p := newProblem(n.Nodes(), tail, head, room, int32(n.Source), int32(n.Sink))
		answer := s.run(newSolver(p, used), view)
		if answer == nil {
			return &network.Result{Status: network.StatusLimit}
		}
		w.add(answer, p.value(answer.Flows()), shift)
		if shift == 0 {
			value := network.BigInts([]big.Int{w.value}, w.scale)
			return &network.Result{
				Status: network.StatusOptimal, Objective: new(value.At(0)),
				Flows: network.BigInts(w.flow, w.scale), Prices: network.Ints(answer.Prices(), 0),
			}
		}
		start = nil
	}
}

// newWide takes a network that has a cut of capacitated arcs. The others get more than all of those together.
func newWide(n *network.Network) *wide {
	w := &wide{Network: n, scale: n.Upper.Scale(), flow: make([]big.Int, n.Arcs()), missing: new(big.Int)}
	w.capacity = n.Upper.BigUnits(w.scale)
	for a := range w.capacity {
		if n.Capacitated(a) {
			w.missing.Add(w.missing, &w.capacity[a])
		}
	}
	for a := range w.capacity {
		if !n.Capacitated(a) {
			w.capacity[a].Add(w.missing, big.NewInt(1))
		}
	}
	return w
}

// leadingBits returns the capacities of the next round, in units of 2^shift.
func (w *wide) leadingBits() (room []int64, shift uint) {
	room = make([]int64, 2*w.Arcs())
	ample, scratch := new(big.Int).Add(w.missing, big.NewInt(1)), new(big.Int)
	shift = uint(max(0, ample.BitLen()-bits.Len(mostSupply/2/uint(len(room)+1))))
	leading := func(x *big.Int) int64 {
		if x.Cmp(ample) > 0 {
			x = ample
		}
		return scratch.Rsh(x, shift).Int64()
	}
	for a := range w.flow {
		room[2*a] = leading(scratch.Sub(&w.capacity[a], &w.flow[a]))
		room[2*a+1] = leading(&w.flow[a])
	}
	return room, shift
}

// add takes in a round's flows. No more can be missing than the room across the round's cut.
func (w *wide) add(answer intflow.Point, value int64, shift uint) {
	flow, side := answer.Flows(), answer.Prices()
	change, across := new(big.Int), new(big.Int)
	for a := range w.flow {
		w.flow[a].Add(&w.flow[a], change.Lsh(change.SetInt64(flow[2*a]-flow[2*a+1]), shift))
		switch side[w.Tail[a]] - side[w.Head[a]] {
		case 1:
			across.Add(across, change.Sub(&w.capacity[a], &w.flow[a]))
		case -1:
			across.Add(across, &w.flow[a])
		}
	}
	change.Lsh(change.SetInt64(value), shift)
	w.value.Add(&w.value, change)
	w.missing.Sub(w.missing, change)
	if across.Cmp(w.missing) < 0 {
		w.missing = across
	}
}

// unlimitedPath returns uncapacitated arcs, from 1 and in order, that lead from the source to the sink, or nil.
func unlimitedPath(n *network.Network) (path []int) {
	leaving := map[int32][]int{}
	for a, unlimited := range n.Uncapacitated {
		if unlimited {
			leaving[n.Tail[a]] = append(leaving[n.Tail[a]], a)
		}
	}
	source := int32(n.Source)
	enteredBy := make([]int, n.Nodes()) // an arc from 1, or 0 if the node has not been reached
	for queue := []int32{source}; len(queue) > 0; queue = queue[1:] {
		for _, a := range leaving[queue[0]] {
			if v := n.Head[a]; v != source && enteredBy[v] == 0 {
				enteredBy[v] = a + 1
				queue = append(queue, v)
			}
		}
	}
	for arc := enteredBy[n.Sink]; arc != 0; arc = enteredBy[n.Tail[arc-1]] {
		path = append(path, arc)
	}
	slices.Reverse(path)
	return path
}

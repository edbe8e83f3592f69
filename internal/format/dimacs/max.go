package dimacs

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// plainCapacityLines is [reader.plainLines] for the arcs of a maximum flow.
func (r *reader) plainCapacityLines() {
	for more := true; more && !r.slowArcs; {
		lines := r.Buffered()
		size, count := r.plainCapacities(lines[:len(lines)+kernel.Padding])
		r.Skip(size, count)
		more = size > 0
	}
}

// plainCapacities reads arcs with whole capacities, if all earlier arcs are of that kind.
// It returns the bytes and the lines that it has read.
func (r *reader) plainCapacities(padded []byte) (at, count int) {
	n := r.n
	var uppers []int64
	fit := false
	if n.Uncapacitated == nil && n.Upper.Scale() == 0 {
		uppers, fit = n.Upper.Units(0)
	}
	r.slowArcs = !fit
	if r.slowArcs {
		return 0, 0
	}
	nodes := uint64(n.Nodes())
	for at < len(padded)-kernel.Padding && padded[at] == 'a' && padded[at+1] == ' ' && len(uppers) < r.arcs {
		tail, i := kernel.Integer(padded, at+2, ' ')
		head, i := kernel.Integer(padded, i, ' ')
		upper, i := kernel.Integer(padded, i, '\n')
		if i == 0 || uint64(tail-1) >= nodes || uint64(head-1) >= nodes || upper < 0 {
			break
		}
		n.Tail, n.Head, uppers = append(n.Tail, int32(tail-1)), append(n.Head, int32(head-1)), append(uppers, upper)
		at, count = i, count+1
	}
	n.Lower, n.Upper, n.Cost = network.Zeros(len(uppers)), network.Ints(uppers, 0), network.Zeros(len(uppers))
	return at, count
}

package bridge

import (
	"bufio"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// InBatches reads a network that is too large to hold. The file must be DIMACS, of the kind "min".
//
// take is given the arcs in order, some thousands at a time, as a network that is valid only during the call.
// The first batch has no arcs. An error from take ends the reading. [Read] returns the nodes with their supplies, and no arcs.
func InBatches(take func(*network.Network) error) Option { return func(s *source) { s.batches = take } }

func readBatches(s *source, in *bufio.Reader) (network.Problem, error) {
	s.Lines = text.NewLines(text.NewReader(in), longestLine)
	s.matrices = false
	return readDIMACS(s)
}

func (r *dimacsReader) beginBatches(kind network.Kind) error {
	if kind != network.MinCost {
		return r.errorf("only a problem of the kind min can be read in batches")
	}
	r.n = &network.Network{
		Supply: network.Zeros(len(r.listed)), Tail: make([]int32, 0, arcsPerBatch), Head: make([]int32, 0, arcsPerBatch),
	}
	r.passBatch(0)
	return r.refusal
}

// passBatch gives the arcs away, if they go in batches and there are at least so many.
func (r *dimacsReader) passBatch(least int) {
	if r.batches == nil || r.n == nil || r.n.Arcs() < least || r.refusal != nil {
		return
	}
	r.refusal = r.batches(r.n)
	r.passed += r.n.Arcs()
	r.slowArcs = false
	*r.n = network.Network{
		Supply: r.n.Supply, Tail: r.n.Tail[:0], Head: r.n.Head[:0],
		Upper: network.Ints(make([]int64, 0, arcsPerBatch), 0), Cost: network.Ints(make([]int64, 0, arcsPerBatch), 0),
	}
}

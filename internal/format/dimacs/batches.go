package dimacs

import (
	"bufio"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// ReadBatches reads a network of the kind "min", and gives its arcs to the source's Batches.
func ReadBatches(s *format.Source, in *bufio.Reader) (network.Problem, error) {
	s.Lines = text.NewLines(text.NewReader(in), format.LongestLine)
	s.Matrices = false
	return Read(s)
}

func (r *reader) beginBatches() error {
	if r.dialect.word != "min" {
		return r.Errorf("only a problem of the kind min can be read in batches")
	}
	r.n = &network.Network{
		Supply: network.Zeros(len(r.listed)), Tail: make([]int32, 0, arcsPerBatch), Head: make([]int32, 0, arcsPerBatch),
	}
	r.passBatch(0)
	return r.refusal
}

// passBatch gives the arcs away, if they go in batches and there are at least so many.
func (r *reader) passBatch(least int) {
	if r.Batches == nil || r.n == nil || r.n.Arcs() < least || r.refusal != nil {
		return
	}
	r.refusal = r.Batches(r.n)
	r.passed += r.n.Arcs()
	r.slowArcs = false
	*r.n = network.Network{
		Supply: r.n.Supply, Tail: r.n.Tail[:0], Head: r.n.Head[:0],
		Upper: network.Ints(make([]int64, 0, arcsPerBatch), 0), Cost: network.Ints(make([]int64, 0, arcsPerBatch), 0),
	}
}

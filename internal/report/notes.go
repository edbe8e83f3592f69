package report

import (
	"encoding/binary"
	"strconv"

	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/network"
)

// mostEndsNoted is the most arcs whose ends are noted. They take at most a quarter of a megabyte.
const mostEndsNoted = 32_768

// Notes is what a page needs of a problem, for a daemon that does not keep the problem.
// It is stored with the job, so its fields keep their names and meanings.
type Notes struct {
	Kind     kind   `json:"kind,omitempty"`
	Advice   []Fact `json:"advice,omitempty"`
	Pictures []Bars `json:"pictures,omitempty"`
	// Ends has each arc's tail and head from 0, as varints, if the nodes have no names.
	Ends []byte `json:"ends,omitempty"`
}

// NotesOn takes them from a problem and its checked result.
func NotesOn(problem network.Problem, r *network.Result) Notes {
	s := Solve{Problem: problem, Result: r, Advice: advice.For(problem, r)}
	notes := Notes{Kind: kindOf(problem, r), Advice: advised(r, s.Advice), Pictures: s.pictures()}
	if _, arcs := problem.Size(); r.Status != network.StatusOptimal || r.Names != nil || arcs > mostEndsNoted {
		return notes
	}
	note := func(tail, head int) {
		notes.Ends = binary.AppendUvarint(binary.AppendUvarint(notes.Ends, uint64(tail)), uint64(head))
	}
	if m, isMatrix := problem.(*network.Matrix); isMatrix {
		problem = m.Network()
	}
	switch p := problem.(type) {
	case *network.Network:
		for a, tail := range p.Tail {
			note(int(tail), int(p.Head[a]))
		}
	case *network.Multiflow:
		for _, arc := range p.Arcs {
			note(arc.Tail, arc.Head)
		}
	}
	return notes
}

// named returns a result with its nodes' numbers as their names, if its arcs' ends were noted.
func (n *Notes) named(r *network.Result) *network.Result {
	names := new(network.Names)
	for v := range r.Prices.Len() {
		names.Nodes = append(names.Nodes, strconv.Itoa(v+1))
	}
	for rest := n.Ends; len(rest) > 0; {
		var ends [2]string
		for i := range ends {
			v, size := binary.Uvarint(rest)
			if size <= 0 {
				return r
			}
			ends[i], rest = strconv.FormatUint(v+1, 10), rest[size:]
		}
		names.Arcs = append(names.Arcs, ends)
	}
	if r.Names != nil || len(names.Arcs) == 0 {
		return r
	}
	withNames := *r
	withNames.Names = names
	return &withNames
}

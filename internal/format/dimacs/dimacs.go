package dimacs

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// dialect is what one kind of DIMACS file has on its lines.
type dialect struct {
	kind      network.Kind
	word      string
	node, arc string
}

var dialects = [...]dialect{
	network.MinCost:    {network.MinCost, "min", "n NODE SUPPLY", "a TAIL HEAD LOWER CAPACITY COST"},
	network.Assignment: {network.Assignment, "asn", "n NODE", "a TAIL HEAD COST"},
	network.MaxFlow:    {network.MaxFlow, "max", "n NODE s|t", "a TAIL HEAD CAPACITY"},
}

// shortestPaths is the dialect of road networks. Its arcs have no capacities, and a table of nodes gives its supplies.
var shortestPaths = dialect{network.MinCost, "sp", "n NODE SUPPLY", "a TAIL HEAD LENGTH"}

func wordsIn(form string) int { return strings.Count(form, " ") + 1 }

// IsComment reports whether the first of some fields starts a comment.
func IsComment(fields [][]byte) bool {
	return fields[0][0]|0x20 == 'c' || fields[0][0] == '#' || fields[0][0] == '%'
}

type reader struct {
	*format.Source
	dialect  dialect
	n        *network.Network
	arcs     int   // as declared
	listed   []int // by node, the line that last gave its supply
	repeats  int
	slowArcs bool // set once an arc has needed something that plainArcs cannot store
	names    format.Aliases

	sources, sinks []int
	roles          map[int]byte // s or t, by node
	forbids        bool         // whether an arc has the cost inf

	passed  int   // the arcs that have left n in batches
	refusal error // from the taker of a batch

	tryMatrix bool       // whether the arcs may yet turn out to be a matrix
	matrix    *arcMatrix // the arcs that have left n for one
}

// Read reads a DIMACS file.
func Read(s *format.Source) (network.Problem, error) {
	r := &reader{Source: s, roles: map[int]byte{}, tryMatrix: s.Matrices}
	var fields [][]byte
	for {
		switch r.dialect.word {
		case "min":
			r.plainLines()
		case "max":
			r.plainCapacityLines()
		}
		r.moveToMatrix(matrixBatch)
		line, ok := r.Next()
		r.passBatch(arcsPerBatch)
		if !ok {
			r.passBatch(1)
		}
		if r.refusal != nil {
			return nil, r.refusal
		}
		if !ok {
			return r.finishMatrix()
		}
		fields = text.Fields(fields[:0], line)
		if len(fields) == 0 || IsComment(fields) {
			r.names.Note(line)
			continue
		}
		if err := r.line(fields); err != nil {
			return nil, err
		}
	}
}

func (r *reader) line(fields [][]byte) error {
	kind := fields[0][0] | 0x20
	switch {
	case len(fields[0]) > 1 || kind != 'p' && kind != 'n' && kind != 'a':
		return r.Errorf("a line starts with %.40q, not with c, p, n or a", fields[0])
	case kind == 'p':
		return r.header(fields)
	case r.n == nil:
		return r.Errorf("a node or an arc comes before the problem line, \"p min NODES ARCS\"")
	}
	form := r.dialect.node
	if kind == 'a' {
		form = r.dialect.arc
	}
	if want := wordsIn(form); len(fields) < want || len(fields) > want && !IsComment(fields[want:]) {
		return r.Errorf("the line has %d fields, but must have the %d of %q (%d of the %d declared arcs come before it)",
			len(fields), want, form, r.arcsRead(), r.arcs)
	}
	if kind == 'n' {
		return r.node(fields[1:])
	}
	if read := r.arcsRead(); read > r.arcs { // The error for that must wait for the count, but not past the limits.
		if err := r.AdmitSize(0, int64(read)); err != nil {
			return err
		}
	}
	return r.arc(fields[1:])
}

func (r *reader) header(fields [][]byte) error {
	if r.n != nil {
		return r.Errorf("there is a second problem line")
	}
	known := append(dialects[:], shortestPaths)
	k := slices.IndexFunc(known, func(d dialect) bool { return len(fields) > 1 && bytes.EqualFold(fields[1], []byte(d.word)) })
	if k < 0 && len(fields) > 1 {
		return r.Errorf("the DIMACS problem is %.40q, but flowd reads min, asn, max and sp", fields[1])
	}
	if len(fields) != 4 {
		return r.Errorf("the problem line must read \"p min NODES ARCS\", or the same with asn, max or sp")
	}
	nodes, nodesErr := r.Limits.Whole(fields[2])
	arcs, arcsErr := r.Limits.Whole(fields[3])
	if nodesErr != nil || arcsErr != nil || nodes < 0 || arcs < 0 {
		return r.Errorf("the problem line has %.40q nodes and %.40q arcs, which must be counts", fields[2], fields[3])
	}
	r.dialect = known[k]
	if r.dialect == shortestPaths && r.MaxFlow && !r.HasNodeTable {
		return r.Errorf("a file of the kind sp has lengths, and no capacities for a maximum flow; " +
			"for shortest paths, give the supplies and demands as --nodes")
	}
	if err := r.AdmitSize(nodes, arcs); err != nil {
		return err
	}
	r.arcs, r.listed = int(arcs), make([]int, nodes)
	if r.Batches != nil {
		return r.beginBatches()
	}
	r.n = &network.Network{
		Kind: r.dialect.kind, Supply: network.Zeros(int(nodes)),
		Tail: memory.Make[int32](r.arcs)[:0], Head: memory.Make[int32](r.arcs)[:0],
		Upper: network.Ints(memory.Make[int64](r.arcs)[:0], 0),
	}
	if r.n.Kind != network.MaxFlow {
		r.n.Cost = network.Ints(memory.Make[int64](r.arcs)[:0], 0)
	}
	return nil
}

func (r *reader) finish() (network.Problem, error) {
	n := r.n
	switch {
	case n == nil:
		return nil, network.Errorf(network.CodeBadInput, "the file holds no problem: it is empty, or all comments")
	case r.arcsRead() != r.arcs:
		return nil, r.Errorf("the file ends after %d arcs, but its problem line declares %d", r.arcsRead(), r.arcs)
	case n.Kind == network.MaxFlow && min(len(r.sources), len(r.sinks)) == 0:
		return nil, r.Errorf("the file ends without naming both a source (\"n NODE s\") and a sink (\"n NODE t\")")
	}
	for v := 0; r.names != nil && v < n.Nodes(); v++ {
		n.Names = append(n.Names, r.names.Of(strconv.Itoa(v+1)))
	}
	switch n.Kind {
	case network.Assignment:
		return n, r.finishAssignment()
	case network.MaxFlow:
		r.Warnings = append(r.Warnings, joinTerminals(n, r.sources, r.sinks)...)
	}
	return n, nil
}

// finishAssignment gives each listed node a unit to send, and each other one to receive.
func (r *reader) finishAssignment() error {
	supply := make([]int64, len(r.listed))
	for v, line := range r.listed {
		supply[v] = 2*int64(min(line, 1)) - 1
	}
	r.n.Supply = network.Ints(supply, 0)
	if r.forbids { // An Assignment's capacities are all 1.
		r.n.Kind = network.MinCost
	}
	for a, tail := range r.n.Tail {
		if head := r.n.Head[a]; supply[tail] < 0 || supply[head] > 0 {
			return network.Errorf(network.CodeBadInput,
				"arc %d, from node %d to node %d, must lead from a node with an n line to one without", a+1, tail+1, head+1)
		}
	}
	return nil
}

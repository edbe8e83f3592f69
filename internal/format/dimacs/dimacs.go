package dimacs

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// dialect is what one kind of DIMACS file has on its lines.
type dialect struct {
	word      string
	node, arc string
}

var dialects = [...]dialect{
	network.MinCost:    {"min", "n NODE SUPPLY", "a TAIL HEAD LOWER CAPACITY COST"},
	network.Assignment: {"asn", "n NODE", "a TAIL HEAD COST"},
	network.MaxFlow:    {"max", "n NODE s|t", "a TAIL HEAD CAPACITY"},
}

func wordsIn(form string) int { return strings.Count(form, " ") + 1 }

// IsComment reports whether the first of some fields starts a comment.
func IsComment(fields [][]byte) bool {
	return fields[0][0]|0x20 == 'c' || fields[0][0] == '#' || fields[0][0] == '%'
}

type dimacsReader struct {
	*format.Source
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

	tryGrid bool     // whether the arcs may yet turn out to be a matrix
	grid    *arcGrid // the arcs that have left n for one
}

// Read reads a DIMACS file.
func Read(s *format.Source) (network.Problem, error) {
	r := &dimacsReader{Source: s, roles: map[int]byte{}, tryGrid: s.Matrices}
	var fields [][]byte
	for {
		if r.n != nil && r.n.Kind == network.MinCost {
			r.plainLines()
		} else if r.n != nil && r.n.Kind == network.MaxFlow {
			r.plainCapacityLines()
		}
		r.moveToGrid(gridBatch)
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

func (r *dimacsReader) line(fields [][]byte) error {
	kind := fields[0][0] | 0x20
	switch {
	case len(fields[0]) > 1 || kind != 'p' && kind != 'n' && kind != 'a':
		return r.Errorf("a line starts with %.40q, not with c, p, n or a", fields[0])
	case kind == 'p':
		return r.header(fields)
	case r.n == nil:
		return r.Errorf("a node or an arc comes before the problem line, \"p min NODES ARCS\"")
	}
	form := dialects[r.n.Kind].node
	if kind == 'a' {
		form = dialects[r.n.Kind].arc
	}
	if want := wordsIn(form); len(fields) < want || len(fields) > want && !IsComment(fields[want:]) {
		return r.Errorf("the line has %d fields, but must have the %d of %q (%d of the %d declared arcs come before it)",
			len(fields), want, form, r.arcsRead(), r.arcs)
	}
	if kind == 'a' {
		return r.arc(fields[1:])
	}
	return r.node(fields[1:])
}

func (r *dimacsReader) header(fields [][]byte) error {
	if r.n != nil {
		return r.Errorf("there is a second problem line")
	}
	if len(fields) != 4 {
		return r.Errorf("the problem line must read \"p min NODES ARCS\", or the same with asn or max")
	}
	nodes, nodesErr := r.Limits.Whole(fields[2])
	arcs, arcsErr := r.Limits.Whole(fields[3])
	if nodesErr != nil || arcsErr != nil || nodes < 0 || arcs < 0 {
		return r.Errorf("the problem line has %.40q nodes and %.40q arcs, which must be counts", fields[2], fields[3])
	}
	for kind, d := range dialects {
		if !bytes.EqualFold(fields[1], []byte(d.word)) {
			continue
		}
		if err := r.AdmitSize(nodes, arcs); err != nil {
			return err
		}
		r.arcs, r.listed = int(arcs), make([]int, nodes)
		if r.Batches != nil {
			return r.beginBatches(network.Kind(kind))
		}
		r.n = &network.Network{
			Kind: network.Kind(kind), Supply: network.Zeros(int(nodes)),
			Tail: memory.Make[int32](r.arcs)[:0], Head: memory.Make[int32](r.arcs)[:0],
			Upper: network.Ints(memory.Make[int64](r.arcs)[:0], 0),
		}
		if r.n.Kind != network.MaxFlow {
			r.n.Cost = network.Ints(memory.Make[int64](r.arcs)[:0], 0)
		}
		return nil
	}
	return r.Errorf("the problem is %.40q, but flowd reads min, asn and max", fields[1])
}

func (r *dimacsReader) nodeIndex(field []byte) (int, error) {
	v, err := r.Limits.Whole(field)
	if err != nil {
		return 0, r.Errorf("the node %w", err)
	}
	if v < 1 || v > int64(r.n.Nodes()) {
		return 0, r.Errorf("there is no node %d: the nodes are 1 to %d", v, r.n.Nodes())
	}
	return int(v - 1), nil
}

func (r *dimacsReader) number(name string, field []byte) (network.Decimal, error) {
	d, err := r.Limits.Decimal(field)
	if err != nil {
		return d, r.Errorf("the %s: %w", name, err)
	}
	return d, nil
}

func (r *dimacsReader) node(fields [][]byte) error {
	v, err := r.nodeIndex(fields[0])
	if err != nil {
		return err
	}
	switch r.n.Kind {
	case network.MaxFlow:
		return r.terminal(v, fields[1])
	case network.MinCost:
		supply, err := r.number("supply", fields[1])
		if err != nil {
			return err
		}
		r.n.Supply.Set(v, r.n.Supply.At(v).Add(supply))
		if r.listed[v] != 0 {
			r.repeats++
			if r.repeats == 1 {
				r.Warnf("node %d also has a supply on line %d; the supplies of a repeated node are added", v+1, r.listed[v])
			}
		}
	}
	r.listed[v] = r.Number()
	return nil
}

func (r *dimacsReader) terminal(v int, role []byte) error {
	mark := role[0] | 0x20
	switch {
	case len(role) > 1 || mark != 's' && mark != 't':
		return r.Errorf("node %d is marked %.40q, not s or t", v+1, role)
	case r.roles[v] == mark:
	case r.roles[v] != 0:
		return r.Errorf("node %d is both a source and a sink", v+1)
	case mark == 's':
		r.sources = append(r.sources, v)
	default:
		r.sinks = append(r.sinks, v)
	}
	r.roles[v] = mark
	return nil
}

func (r *dimacsReader) arc(fields [][]byte) (err error) {
	var arc network.Arc
	arc.Tail, err = r.nodeIndex(fields[0])
	if err != nil {
		return err
	}
	arc.Head, err = r.nodeIndex(fields[1])
	if err != nil {
		return err
	}
	switch r.n.Kind {
	case network.Assignment:
		arc.Upper = format.One
		err = r.cost(&arc, fields[2])
	case network.MaxFlow:
		err = r.capacity(&arc, fields[2])
	default:
		arc.Lower, err = r.number("lower bound", fields[2])
		if err == nil {
			err = r.capacity(&arc, fields[3])
		}
		if err == nil {
			err = r.cost(&arc, fields[4])
		}
	}
	if err == nil {
		r.n.AddArc(arc)
	}
	return err
}

// cost completes an arc that has its bounds.
func (r *dimacsReader) cost(arc *network.Arc, field []byte) (err error) {
	if !format.IsInfinite(field) {
		arc.Cost, err = r.number("cost", field)
		return err
	}
	r.forbids = true
	if err := format.Forbid(arc); err != nil {
		return r.Errorf("%w", err)
	}
	return nil
}

func (r *dimacsReader) capacity(arc *network.Arc, field []byte) error {
	arc.Uncapacitated = format.IsInfinite(field)
	if arc.Uncapacitated {
		return nil
	}
	upper, err := r.number("capacity", field)
	if err != nil {
		return err
	}
	return r.SetCapacity(arc, upper)
}

func (r *dimacsReader) finish() (network.Problem, error) {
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
func (r *dimacsReader) finishAssignment() error {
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

package bridge

import (
	"io"
	"iter"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/solution"
	"github.com/flowd-engine/flowd/network"
)

// Layout is what a file holds beside its problem: its other columns, the shape of its matrix, and its way
// of writing numbers. [WithLayout] fills one in, and [Layout.WriteSolution] gives a solution in the same terms.
type Layout struct {
	// LikeInput makes CSV use the input's separator and decimal mark.
	LikeInput bool
	// Pairs makes CSV list a matrix's pairs that have flow, in place of a matrix of flows.
	Pairs bool

	noted format.Layout
}

// WriteSolution writes a result of a problem. JSON holds all of it, and needs no
// problem. DIMACS has "s" and "f" lines, for a network. CSV and XLSX are tables in the
// problem's names. Where there is no optimum, each says why, and only JSON holds the proof.
func WriteSolution(w io.Writer, problem network.Problem, r *network.Result, format Format) error {
	return new(Layout).WriteSolution(w, problem, r, format)
}

// Table is a part of a solution, such as its lanes or its sites.
type Table struct {
	Name     string
	Headings []string
	// Rows yields the cells of each row. A cell is a string, a [network.Decimal] or nil.
	Rows iter.Seq[[]any]
}

// WriteSolution is the function [WriteSolution] for a problem that was read with this layout.
// CSV and XLSX then carry the file's other columns, and give a matrix back as a matrix.
func (l *Layout) WriteSolution(w io.Writer, problem network.Problem, r *network.Result, format Format) error {
	return l.writer().WriteSolution(w, problem, r, string(format))
}

// Tables returns a result's solution and its [network.Findings] as a workbook has them, but with a matrix as a list of pairs.
// Only an optimum has a solution. It returns nil for one that is not of the problem's size.
func (l *Layout) Tables(problem network.Problem, r *network.Result) (tables []Table) {
	for _, t := range l.writer().Tables(problem, r) {
		tables = append(tables, Table{t.Name, t.Headings, t.Rows})
	}
	return tables
}

func (l *Layout) writer() *solution.Writer {
	return &solution.Writer{Layout: &l.noted, LikeInput: l.LikeInput, Pairs: l.Pairs}
}

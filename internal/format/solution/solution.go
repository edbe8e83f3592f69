package solution

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// Writer writes solutions in the terms of their problem's file.
type Writer struct {
	*format.Layout
	// LikeInput makes CSV use the input's separator and decimal mark.
	LikeInput bool
	// Pairs makes CSV list a matrix's pairs that have flow, in place of a matrix of flows.
	Pairs bool
}

// WriteSolution writes a result of a problem.
func (l *Writer) WriteSolution(w io.Writer, problem network.Problem, r *network.Result, to string) error {
	if to == format.JSON {
		return json.NewEncoder(w).Encode(r)
	}
	_, isMatrix := problem.(*network.Matrix)
	switch {
	case to != format.CSV && to != format.XLSX && (to != format.DIMACS || !isNetwork(problem)):
		return format.CannotHold(to, "this solution; use CSV, XLSX or JSON")
	case r.Status == network.StatusOptimal && !fits(problem, r):
		return network.Errorf(network.CodeBadInput, "the result's solution is not of this problem's size")
	case to == format.DIMACS && r.Status != network.StatusOptimal && isMatrix:
		return dimacs.WriteSolution(w, new(network.Network), r) // It needs no arcs.
	case to == format.DIMACS:
		return dimacs.WriteSolution(w, AsArcs(problem), r)
	case to == format.XLSX:
		return writeWorkbook(w, l.sheets(problem, r))
	}
	return l.writeCSV(w, l.oneTable(problem, r))
}

func fits(problem network.Problem, r *network.Result) bool {
	switch p := problem.(type) {
	case *network.LP:
		return r.X.Len() == len(p.Columns) && r.Duals.Len() == len(p.Rows)+len(p.Budgets)
	case *network.MDP:
		return r.Values.Len() == len(p.States) && len(r.Policy) == len(p.States)
	case *network.Multiflow:
		return usage.Fits(p, r)
	case *network.Plan:
		return usage.ExpansionOf(p, r) != nil
	case *network.Network:
		limited := len(p.Throughputs)
		if limited > 0 && (r.Added == nil || min(r.Added.Flows.Len(), r.Added.Prices.Len()) < limited) {
			return false
		}
	case nil:
		return false
	}
	nodes, arcs := problem.Size()
	return r.Objective != nil && r.Flows.Len() == arcs && r.Prices.Len() == nodes && r.Unrouted.Len()%max(nodes, 1) == 0
}

// parts returns the tables of a solution, with a matrix as a list of pairs. There are none without an optimum.
func (l *Writer) parts(problem network.Problem, r *network.Result) []part {
	if r.Status != network.StatusOptimal {
		return nil
	}
	switch p := problem.(type) {
	case *network.LP:
		return []part{{Table: programTable(p, r)}}
	case *network.MDP:
		return []part{{Table: processTable(p, r)}}
	case *network.Multiflow:
		return sharedParts(l, p, r)
	case *network.Plan:
		return scheduleParts(l, p, r)
	}
	p := newPlan(l, problem, r)
	return []part{{"lane", p.arcTable()}, {"site", p.nodeTable()}}
}

// oneTable returns all that a CSV file holds. Where it has tables of several kinds, its first column tells them apart.
func (l *Writer) oneTable(problem network.Problem, r *network.Result) Table {
	findings := findingParts(problem, r)
	_, isPlan := problem.(*network.Plan)
	if r.Status != network.StatusOptimal {
		rows := [][]any{{string(r.Status), r.Explanation}}
		why := Table{Headings: []string{"status", "explanation"}, Rows: slices.Values(rows)}
		if !isPlan && len(r.Scenarios) == 0 { // A network's file stays as the releases wrote it.
			return why
		}
		return withKinds(append([]part{{"status", why}}, findings...))
	}
	if isNetwork(problem) && findings == nil {
		p := newPlan(l, problem, r)
		if p.senders == 0 || l.Pairs {
			return p.combined()
		}
		return p.flowMatrix()
	}
	parts := append(l.parts(problem, r), findings...)
	if len(parts) == 1 {
		return parts[0].Table
	}
	return withKinds(parts)
}

func isNetwork(problem network.Problem) bool {
	switch problem.(type) {
	case *network.Network, *network.Matrix:
		return true
	}
	return false
}

// sheets returns those of a workbook.
func (l *Writer) sheets(problem network.Problem, r *network.Result) (tables []Table) {
	if r.Status == network.StatusOptimal && isNetwork(problem) && l.Matrix != nil && l.Matrix.Senders > 0 {
		tables = append(tables, newPlan(l, problem, r).flowMatrix())
	}
	if r.Status != network.StatusOptimal { // The verdict is then what a reader must see first.
		return append([]Table{summaryTable(r)}, l.Tables(problem, r)...)
	}
	return slices.Concat(tables, l.Tables(problem, r), adviceTables(problem, r), []Table{summaryTable(r)})
}

// Tables returns a result's solution and findings as a workbook has them, but with a matrix as a list of pairs.
// It returns nil for a solution that is not of the problem's size.
func (l *Writer) Tables(problem network.Problem, r *network.Result) (tables []Table) {
	if r.Status == network.StatusOptimal && !fits(problem, r) {
		return nil
	}
	for _, each := range append(l.parts(problem, r), findingParts(problem, r)...) {
		tables = append(tables, each.Table)
	}
	return tables
}

func summaryTable(r *network.Result) Table {
	rows := [][]any{{"status", string(r.Status)}}
	if r.Objective != nil {
		rows = append(rows, []any{"objective", *r.Objective})
	}
	if r.Bound != nil {
		rows = append(rows, []any{"bound", network.FloatDecimal(*r.Bound)})
	}
	if r.Cost != nil {
		rows = append(rows, []any{"cost", *r.Cost})
	}
	if r.Costs != nil && r.Shortfall != nil {
		for kind, amount := range r.Costs.All {
			rows = append(rows, []any{kind + " cost", *amount})
		}
		rows = append(rows, []any{"shortfall", *r.Shortfall})
	}
	if r.Explanation != "" {
		rows = append(rows, []any{"explanation", r.Explanation})
	}
	for _, warning := range r.Warnings {
		rows = append(rows, []any{"warning", warning})
	}
	return Table{Name: "Summary", Rows: slices.Values(rows)}
}

func (l *Writer) writeCSV(w io.Writer, table Table) error {
	out, mark := csv.NewWriter(w), "."
	if l.LikeInput {
		out.Comma = rune(cmp.Or(l.Separator, ','))
		if l.Mark == ',' || l.Mark == 0 && l.Separator == ';' { // Semicolons go with decimal commas.
			mark = ","
		}
	}
	var record []string
	write := func(cells []any) {
		record = record[:0]
		for _, cell := range cells {
			record = append(record, csvCell(cell, mark))
		}
		_ = out.Write(record) // out.Error tables any failure.
	}
	if table.Headings != nil {
		write(asCells(table.Headings))
	}
	for cells := range table.Rows {
		write(cells)
	}
	out.Flush()
	return out.Error()
}

func csvCell(cell any, mark string) string {
	switch value := cell.(type) {
	case network.Decimal:
		return strings.Replace(value.String(), ".", mark, 1)
	case string:
		return grid.EscapeFormula(value)
	}
	return ""
}

func asCells(texts []string) []any {
	cells := make([]any, len(texts))
	for i, text := range texts {
		cells[i] = text
	}
	return cells
}

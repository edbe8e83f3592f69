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
	_, isNetwork := problem.(*network.Network)
	switch {
	case to != format.CSV && to != format.XLSX && (to != format.DIMACS || !isNetwork && !isMatrix):
		return format.CannotHold(to, "this solution; use CSV, XLSX or JSON")
	case r.Status == network.StatusOptimal && !fits(problem, r):
		return network.Errorf(network.CodeBadInput, "the result's solution is not of this problem's size")
	case to == format.DIMACS && r.Status != network.StatusOptimal && isMatrix:
		return dimacs.WriteSolution(w, new(network.Network), r) // It needs no arcs.
	case to == format.DIMACS:
		return dimacs.WriteSolution(w, AsArcs(problem), r)
	case to == format.XLSX:
		return writeWorkbook(w, append(l.tables(problem, r, to), summaryTable(r)))
	case r.Status != network.StatusOptimal:
		why := [][]any{{string(r.Status), r.Explanation}}
		return l.writeCSV(w, Table{Headings: []string{"status", "explanation"}, Rows: slices.Values(why)})
	}
	return l.writeCSV(w, l.tables(problem, r, to)[0])
}

func fits(problem network.Problem, r *network.Result) bool {
	switch p := problem.(type) {
	case *network.LP:
		return r.X.Len() == len(p.Columns) && r.Duals.Len() == len(p.Rows)+len(p.Budgets)
	case *network.MDP:
		return r.Values.Len() == len(p.States) && len(r.Policy) == len(p.States)
	case *network.Multiflow:
		return usage.Fits(p, r)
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

// tables returns the tables of a solution: one for CSV, and one for each sheet of a workbook.
func (l *Writer) tables(problem network.Problem, r *network.Result, to string) []Table {
	if r.Status != network.StatusOptimal {
		return nil
	}
	switch p := problem.(type) {
	case *network.LP:
		return []Table{programTable(p, r)}
	case *network.MDP:
		return []Table{processTable(p, r)}
	case *network.Multiflow:
		tables, kinds := sharedTables(l, p, r)
		if to == format.CSV {
			return []Table{withKinds(tables, kinds)}
		}
		return tables
	}
	switch p := newPlan(l, problem, r); {
	case to == format.CSV && (p.senders == 0 || l.Pairs):
		return []Table{p.combined()}
	case p.senders == 0:
		return []Table{p.arcTable(), p.nodeTable()}
	default:
		return []Table{p.flowMatrix(), p.arcTable(), p.nodeTable()}
	}
}

// Tables returns an optimal result's solution as a workbook has it, but with a matrix as a list of pairs.
// It returns nil for any other result, and for a solution that is not of the problem's size.
func (l *Writer) Tables(problem network.Problem, r *network.Result) (tables []Table) {
	if !fits(problem, r) {
		return nil
	}
	for _, sheet := range l.tables(problem, r, format.XLSX) {
		if sheet.Name != "Plan" {
			tables = append(tables, sheet)
		}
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

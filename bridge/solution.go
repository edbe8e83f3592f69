package bridge

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// WriteSolution writes a result of a problem. JSON holds all of it, and needs no
// problem. DIMACS has "s" and "f" lines, for a network. CSV and XLSX are tables in the
// problem's names. Where there is no optimum, each says why, and only JSON holds the proof.
func WriteSolution(w io.Writer, problem network.Problem, r *network.Result, format Format) error {
	return new(Layout).WriteSolution(w, problem, r, format)
}

// WriteSolution is the function [WriteSolution] for a problem that was read with this layout.
// CSV and XLSX then carry the file's other columns, and give a matrix back as a matrix.
func (l *Layout) WriteSolution(w io.Writer, problem network.Problem, r *network.Result, format Format) error {
	if format == JSON {
		return json.NewEncoder(w).Encode(r)
	}
	_, isMatrix := problem.(*network.Matrix)
	_, isNetwork := problem.(*network.Network)
	switch {
	case format != CSV && format != XLSX && (format != DIMACS || !isNetwork && !isMatrix):
		return cannotHold(format, "this solution; use CSV, XLSX or JSON")
	case r.Status == network.StatusOptimal && !fits(problem, r):
		return network.Errorf(network.CodeBadInput, "the result's solution is not of this problem's size")
	case format == DIMACS && r.Status != network.StatusOptimal && isMatrix:
		return writeDIMACSSolution(w, new(network.Network), r) // It needs no arcs.
	case format == DIMACS:
		return writeDIMACSSolution(w, asArcs(problem), r)
	case format == XLSX:
		return writeWorkbook(w, append(l.reports(problem, r, format), summaryReport(r)))
	case r.Status != network.StatusOptimal:
		why := [][]any{{string(r.Status), r.Explanation}}
		return l.writeCSV(w, report{headings: []string{"status", "explanation"}, rows: slices.Values(why)})
	}
	return l.writeCSV(w, l.reports(problem, r, format)[0])
}

func fits(problem network.Problem, r *network.Result) bool {
	switch p := problem.(type) {
	case *network.LP:
		return r.X.Len() == len(p.Columns) && r.Duals.Len() == len(p.Rows)+len(p.Budgets)
	case *network.MDP:
		return r.Values.Len() == len(p.States) && len(r.Policy) == len(p.States)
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

// reports returns the tables of a solution: one for CSV, and one for each sheet of a workbook.
func (l *Layout) reports(problem network.Problem, r *network.Result, format Format) []report {
	if r.Status != network.StatusOptimal {
		return nil
	}
	switch p := problem.(type) {
	case *network.LP:
		return []report{programReport(p, r)}
	case *network.MDP:
		return []report{processReport(p, r)}
	}
	switch p := newPlan(l, problem, r); {
	case format == CSV && (p.senders == 0 || l.Pairs):
		return []report{p.combined()}
	case p.senders == 0:
		return []report{p.lanes(), p.sites()}
	default:
		return []report{p.flowMatrix(), p.lanes(), p.sites()}
	}
}

// Table is a part of a solution, such as its lanes or its sites.
type Table struct {
	Name     string
	Headings []string
	// Rows yields the cells of each row. A cell is a string, a [network.Decimal] or nil.
	Rows iter.Seq[[]any]
}

// Tables returns an optimal result's solution as a workbook has it, but with a matrix as a list of pairs.
// It returns nil for any other result, and for a solution that is not of the problem's size.
func (l *Layout) Tables(problem network.Problem, r *network.Result) (tables []Table) {
	if !fits(problem, r) {
		return nil
	}
	for _, sheet := range l.reports(problem, r, XLSX) {
		if sheet.name != "Plan" {
			tables = append(tables, Table{sheet.name, sheet.headings, sheet.rows})
		}
	}
	return tables
}

func summaryReport(r *network.Result) report {
	rows := [][]any{{"status", string(r.Status)}}
	if r.Objective != nil {
		rows = append(rows, []any{"objective", *r.Objective})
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
	return report{name: "Summary", rows: slices.Values(rows)}
}

func (l *Layout) writeCSV(w io.Writer, table report) error {
	out, mark := csv.NewWriter(w), "."
	if l.LikeInput {
		out.Comma = rune(cmp.Or(l.separator, ','))
		if l.mark == ',' || l.mark == 0 && l.separator == ';' { // Semicolons go with decimal commas.
			mark = ","
		}
	}
	var record []string
	write := func(cells []any) {
		record = record[:0]
		for _, cell := range cells {
			record = append(record, csvCell(cell, mark))
		}
		_ = out.Write(record) // out.Error reports any failure.
	}
	if table.headings != nil {
		write(asCells(table.headings))
	}
	for cells := range table.rows {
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
		return escapeFormula(value)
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

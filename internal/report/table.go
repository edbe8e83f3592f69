package report

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// A table with up to mostRows is shown whole, in about a megabyte. A longer one shows the rows that are in use.
// Past mostUsedRows, a browser could no longer sort those at once, so the rest are a download.
const mostRows, mostUsedRows = 10_000, 100_000

// Table is as much of a solution's table as a page holds.
type Table struct {
	Name     string   `json:"name"`
	Headings []string `json:"headings"`
	// Numeric tells, by column, whether it holds numbers that flowd wrote. The page finds those of the user's own columns.
	Numeric []bool     `json:"numeric"`
	Rows    [][]string `json:"rows"`
	// Omitted says which rows are left out, if any are. If some of those are in use, Download has all that are, as gzipped CSV.
	Omitted  string `json:"omitted,omitempty"`
	Download []byte `json:"download,omitempty"`
}

func shortened(tables []bridge.Table) (short []Table) {
	for _, whole := range tables {
		short = append(short, shorten(whole, mostUsedRows))
	}
	return short
}

// weighedRow is a row with its place in the file, and the size of the number by which rows are chosen.
type weighedRow struct {
	place  int
	weight float64
	cells  []any
}

// shorten keeps the rows in the file's order. Of more than most that are in use, it keeps those with the largest flows or values.
func shorten(whole bridge.Table, most int) Table {
	key, slack := weighedColumn(whole.Headings), slices.Index(whole.Headings, "slack")
	var first, used []weighedRow
	var total int
	for cells := range whole.Rows {
		number, isNumber := cells[key].(network.Decimal)
		row := weighedRow{total, math.Abs(number.Float64()), cells}
		if total < mostRows {
			first = append(first, row)
		}
		if !isNumber || row.weight > 0 || slack >= 0 && isZero(cells[slack]) { // A full arc may be worth widening, even at 0.
			used = append(used, row)
		}
		total++
	}
	if total <= mostRows {
		return tableOf(whole, first)
	}
	var omitted string
	if idle := total - len(used); idle > 0 {
		omitted = fmt.Sprintf("The %d rows with no %s are left out, of %d. ", idle, whole.Headings[key], total)
	}
	table := tableOf(whole, heaviest(used, most))
	if len(used) > most {
		omitted += fmt.Sprintf("This page holds the %d rows with the largest %s, and the download all %d that have one. ",
			most, whole.Headings[key], len(used))
		table.Download = packed(tableOf(whole, used))
	}
	if omitted != "" {
		table.Omitted = omitted + "A solution in CSV or JSON has every row."
	}
	return table
}

func isZero(cell any) bool {
	number, isNumber := cell.(network.Decimal)
	return isNumber && number.Sign() == 0
}

// weighedColumn returns the column that tells how much a row matters.
func weighedColumn(headings []string) int {
	for _, heading := range []string{"flow", "value", "amount", "dual", "supply", "price"} {
		if k := slices.Index(headings, heading); k >= 0 {
			return k
		}
	}
	return 0
}

func heaviest(rows []weighedRow, most int) []weighedRow {
	if len(rows) <= most {
		return rows
	}
	heavierFirst := func(a, b weighedRow) int { return cmp.Compare(b.weight, a.weight) }
	kept := slices.SortedStableFunc(slices.Values(rows), heavierFirst)[:most]
	slices.SortFunc(kept, func(a, b weighedRow) int { return cmp.Compare(a.place, b.place) })
	return kept
}

func tableOf(whole bridge.Table, rows []weighedRow) Table {
	table := Table{Name: whole.Name, Headings: whole.Headings, Numeric: make([]bool, len(whole.Headings)), Rows: [][]string{}}
	for _, row := range rows {
		table.add(row.cells)
	}
	return table
}

func packed(t Table) []byte {
	var file bytes.Buffer
	packer := gzip.NewWriter(&file)
	for _, row := range t.Rows {
		for k := range row {
			if !t.Numeric[k] {
				row[k] = grid.EscapeFormula(row[k])
			}
		}
	}
	_ = csv.NewWriter(packer).WriteAll(append([][]string{t.Headings}, t.Rows...)) // A buffer never fails.
	_ = packer.Close()
	return file.Bytes()
}

func (t *Table) add(cells []any) {
	texts := make([]string, len(t.Headings))
	for k, cell := range cells {
		switch value := cell.(type) {
		case network.Decimal:
			texts[k], t.Numeric[k] = value.String(), true
		case string:
			texts[k] = value
		}
	}
	t.Rows = append(t.Rows, texts)
}

package trace

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// column is one of the CSV form. Stored jobs have that form, so a column keeps its name and meaning.
type column struct {
	name string
	// field returns a pointer to the column's field.
	field func(*network.Progress) any
	// measured says that its cell is empty in a report that is not.
	measured bool
}

var columns = []column{
	{"iteration", func(p *network.Progress) any { return &p.Iteration }, false},
	{"seconds", func(p *network.Progress) any { return &p.Seconds }, false},
	{"primal", func(p *network.Progress) any { return &p.Residuals.Primal }, true},
	{"dual", func(p *network.Progress) any { return &p.Residuals.Dual }, true},
	{"gap", func(p *network.Progress) any { return &p.Residuals.Gap }, true},
	{"objective", func(p *network.Progress) any { return &p.Objective }, true},
	{"bound", func(p *network.Progress) any { return &p.Bound }, false},
	{"phase", func(p *network.Progress) any { return &p.Phase }, false},
	{"method", func(p *network.Progress) any { return &p.Method }, false},
	{"pivots", func(p *network.Progress) any { return &p.Pivots }, false},
	{"error_bound", func(p *network.Progress) any { return &p.ErrorBound }, false},
	{"epsilon", func(p *network.Progress) any { return &p.Epsilon }, false},
	{"surplus", func(p *network.Progress) any { return &p.Surplus }, false},
}

// WriteCSV writes a row for each report. What is not known is an empty cell.
func WriteCSV(w io.Writer, reports []network.Progress) error {
	rows := make([][]string, 1+len(reports))
	for _, c := range columns {
		rows[0] = append(rows[0], c.name)
		for i := range reports {
			rows[1+i] = append(rows[1+i], c.cell(&reports[i]))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (c column) cell(p *network.Progress) string {
	if c.measured && p.Unmeasured {
		return ""
	}
	switch field := c.field(p).(type) {
	case *string:
		return *field
	case *int64:
		return strconv.FormatInt(*field, 10)
	case *float64:
		return strconv.FormatFloat(*field, 'g', -1, 64)
	case **float64:
		if *field != nil {
			return strconv.FormatFloat(**field, 'g', -1, 64)
		}
	}
	return ""
}

// WriteLines writes each report as a line of JSON.
func WriteLines(w io.Writer, reports []network.Progress) error {
	encoder := json.NewEncoder(w)
	for _, p := range reports {
		if err := encoder.Encode(p); err != nil {
			return err
		}
	}
	return nil
}

// Read reads either form. It passes over the columns and keys that it does not know.
func Read(r io.Reader) ([]network.Progress, error) {
	buffered := bufio.NewReader(r)
	if first, _ := buffered.Peek(1); string(first) == "{" { // Either reader meets any error again.
		return readLines(buffered)
	}
	return readCSV(csv.NewReader(buffered))
}

func readLines(r io.Reader) (reports []network.Progress, _ error) {
	for decoder := json.NewDecoder(r); decoder.More(); {
		var p network.Progress
		if err := decoder.Decode(&p); err != nil {
			return nil, fmt.Errorf("report %d: %w", len(reports)+1, err)
		}
		if p.Phase == "" {
			return nil, fmt.Errorf("report %d has no phase", len(reports)+1)
		}
		reports = append(reports, p)
	}
	return reports, nil
}

func readCSV(r *csv.Reader) (reports []network.Progress, _ error) {
	rows, err := r.ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || !slices.Contains(rows[0], "iteration") || !slices.Contains(rows[0], "seconds") {
		return nil, errors.New("its first line lacks the columns iteration and seconds")
	}
	for i, row := range rows[1:] {
		p := network.Progress{Unmeasured: true}
		for _, c := range columns {
			at := slices.Index(rows[0], c.name)
			if at < 0 || row[at] == "" {
				continue
			}
			if isNumber := c.set(&p, row[at]); !isNumber {
				return nil, fmt.Errorf("row %d, column %s: %.40q is not a number of that kind", i+2, c.name, row[at])
			}
		}
		reports = append(reports, p)
	}
	return reports, nil
}

// set reports whether the cell suits the column.
func (c column) set(p *network.Progress, cell string) bool {
	p.Unmeasured = p.Unmeasured && !c.measured
	x, err := strconv.ParseFloat(cell, 64)
	switch field := c.field(p).(type) {
	case *string:
		*field = cell
		return true
	case *int64:
		*field = int64(x)
		return err == nil && float64(*field) == x
	case *float64:
		*field = x
	case **float64:
		*field = &x
	}
	return err == nil && !math.IsNaN(x) && !math.IsInf(x, 0)
}

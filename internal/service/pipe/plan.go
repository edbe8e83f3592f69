package pipe

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

// tableLayout describes a table of a plan. Its columns travel as those of a request do, and −1 is an empty cell among
// labels. The array "NAME rows of FILE" has, for each row, the row of that table of the request from which it comes, or −1.
type tableLayout struct {
	Name     string   `json:"name"`
	Headings []string `json:"headings"`
	// Carried has the headings of the columns that flowd has not read, and gives back as text.
	Carried []string `json:"carried"`
}

// plan solves a problem from its files. The array "warm start" may hold an earlier result, in JSON.
func (c *conversation) plan(ctx context.Context, r *request) (reply, error) {
	in, err := r.read(ctx)
	if err != nil {
		return reply{}, err
	}
	scenarios, doubts, err := r.scenarios(in)
	if err != nil {
		return reply{}, err
	}
	var earlier *network.Result
	if saved, isGiven := r.arrays["warm start"].([]byte); isGiven {
		if err := json.Unmarshal(saved, &earlier); err != nil {
			return reply{}, badInput("the warm start is no result in JSON: %v", err)
		}
	}
	result, err := actors.Solve(ctx, in.problem, in.options,
		in.configured(), actors.WithWarmStart(earlier), actors.WithScenarios(scenarios...), actors.WithProgress(c.reporter(r)))
	if err != nil {
		return reply{}, err
	}
	result.Warnings = slices.Concat(in.warnings, doubts, result.Warnings)
	return present(result, in, r.Output)
}

// present returns a result's summary, and the whole of it in the array "result". With the input it adds the plan's
// tables, and the array "output" if a format is named.
func present(result *network.Result, in *input, format string) (reply, error) {
	whole, err := json.Marshal(result)
	answer := reply{Result: result.WithoutVectors(), arrays: []array{{"result", whole}}}
	if err != nil || in == nil {
		return answer, err
	}
	for _, t := range in.layout.Tables(in.problem, result) {
		answer.addTable(withForbidden(t, in.problem))
	}
	if format == "" {
		return answer, nil
	}
	var file bytes.Buffer
	err = in.layout.WriteSolution(&file, in.problem, result, bridge.Format(format))
	answer.arrays = append(answer.arrays, array{"output", file.Bytes()})
	return answer, err
}

var infinite = network.FloatDecimal(math.Inf(1))

// withForbidden shows each arc of infinite cost as it was given. The network holds it as a free arc with no capacity.
func withForbidden(t bridge.Table, problem network.Problem) bridge.Table {
	n, isNetwork := problem.(*network.Network)
	if !isNetwork || t.Name != "Lanes" || len(n.Forbidden) == 0 {
		return t
	}
	rows := slices.Collect(t.Rows)
	t.Rows = slices.Values(rows)
	if len(rows) != n.Arcs() { // A matrix lists only the pairs that have flow.
		return t
	}
	for a, arc := range n.Forbidden {
		var capacity any
		if !arc.Uncapacitated {
			capacity = arc.Upper
		}
		cells := map[string]any{"capacity": capacity, "slack": capacity, "cost": infinite, "reduced_cost": infinite}
		for heading, cell := range cells {
			rows[a][slices.Index(t.Headings, heading)] = cell
		}
	}
	return t
}

func (r *reply) addTable(t bridge.Table) {
	columns := make([][]any, len(t.Headings))
	for row := range t.Rows {
		for k := range columns {
			var cell any
			if k < len(row) {
				cell = row[k]
			}
			columns[k] = append(columns[k], cell)
		}
	}
	described := tableLayout{Name: t.Name, Headings: []string{}, Carried: []string{}}
	var texts []string // The carried columns lie between flowd's own numbers and the column that numbers the rows.
	for k, heading := range t.Headings {
		if file, numbersRows := strings.CutPrefix(heading, rowsHeading("")); numbersRows {
			r.arrays = append(r.arrays, array{t.Name + " rows of " + file, rowNumbers(columns[k])})
			described.Carried = append(described.Carried, texts...)
			continue
		}
		texts = append(texts, heading)
		if slices.ContainsFunc(columns[k], is[network.Decimal]) {
			texts = nil
		}
		r.addColumn(fmt.Sprint(t.Name, " ", len(described.Headings)), columns[k])
		described.Headings = append(described.Headings, heading)
	}
	r.Tables = append(r.Tables, described)
}

// rowNumbers reads the marks of rows. Where a cell joins several, it takes the first.
func rowNumbers(marks []any) []int64 {
	rows := make([]int64, len(marks))
	for i, cell := range marks {
		mark, _ := cell.(string)
		first, _, _ := strings.Cut(strings.TrimPrefix(mark, rowMark), ";")
		row, err := strconv.ParseInt(first, 10, 64)
		if err != nil {
			row = -1
		}
		rows[i] = row
	}
	return rows
}

func (r *reply) addColumn(name string, column []any) {
	if slices.ContainsFunc(column, is[string]) {
		indices, labels := labelled(column)
		r.arrays = append(r.arrays, array{name, indices}, array{name + " labels", labels})
	} else if units, areWhole := wholeNumbers(column); areWhole {
		r.arrays = append(r.arrays, array{name, units})
	} else {
		r.arrays = append(r.arrays, array{name, roundedNumbers(column)})
	}
}

func is[T any](cell any) bool {
	_, matches := cell.(T)
	return matches
}

func labelled(column []any) (indices []int64, _ text) {
	indices, labels, known := make([]int64, len(column)), []string{}, map[string]int64{}
	for i, cell := range column {
		if cell == nil {
			indices[i] = -1
			continue
		}
		label, isText := cell.(string)
		if !isText {
			label = fmt.Sprint(cell)
		}
		index, isKnown := known[label]
		if !isKnown {
			index, labels = int64(len(labels)), append(labels, label)
			known[label] = index
		}
		indices[i] = index
	}
	list, _ := json.Marshal(labels) // Any string can be written.
	return indices, list
}

func wholeNumbers(column []any) (units []int64, areWhole bool) {
	units = make([]int64, len(column))
	for i, cell := range column {
		d, isNumber := cell.(network.Decimal)
		whole, fits := d.Units(0)
		if !isNumber || !fits {
			return nil, false
		}
		units[i] = whole
	}
	return units, true
}

func roundedNumbers(column []any) []float64 {
	values := make([]float64, len(column))
	for i, cell := range column {
		values[i] = math.NaN()
		if d, isNumber := cell.(network.Decimal); isNumber {
			values[i] = d.Float64()
		}
	}
	return values
}

package pipe

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"sync"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// A request's files are "arcs", "nodes" and "scenarios". Each is an array of bytes with that name, or else is listed in Tables.
// The table's k-th column is then the array "NAME k": of numbers, where NaN is an empty cell, or of indices
// into the strings "NAME k labels". A table is read as CSV, so it may have any column that a file may.
const arcsFile, nodesFile, scenariosFile = "arcs", "nodes", "scenarios"

// rowsHeading heads the column in which a table's rows are numbered. The reader carries it through to the plan.
func rowsHeading(file string) string { return "flowd row of " + file }

// rowMark keeps a row's number from being taken for an amount or for a node.
const rowMark = "§"

// input is a problem as the command would read it.
type input struct {
	problem  network.Problem
	options  config.Options
	config   config.Config
	layout   bridge.Layout
	warnings []string
}

func (r *request) hasFile(name string) bool { return r.arrays[name] != nil || r.Tables[name] != nil }

func (r *request) read(ctx context.Context) (*input, error) {
	in, err := r.readFiles(ctx, true)
	if err == nil || len(r.Tables) == 0 {
		return in, err
	}
	// The error may quote the column that numbers the rows, which the user has never seen.
	_, plain := r.readFiles(ctx, false)
	return nil, cmp.Or(plain, err)
}

// readFiles can number the rows of each table.
func (r *request) readFiles(ctx context.Context, numbered bool) (in *input, err error) {
	in = new(input)
	in.options, err = r.options()
	if err != nil {
		return nil, err
	}
	in.config, err = r.configuration()
	if err != nil {
		return nil, err
	}
	arcs, arcsErr := r.file(arcsFile, numbered)
	nodes, nodesErr := r.file(nodesFile, numbered)
	if err := cmp.Or(arcsErr, nodesErr); err != nil {
		return nil, err
	}
	columns := in.options.Columns.Assignments()
	for _, name := range []string{arcsFile, nodesFile} {
		if numbered && r.Tables[name] != nil {
			columns = append(columns, rowsHeading(name)+"=ignore")
		}
	}
	reading := []bridge.Option{
		bridge.WithEnds(in.options.Source.Names(), in.options.Sink.Names()), bridge.WithColumns(columns...),
		bridge.WithLimits(in.config.Limits.Within(0)), bridge.WithMatrices(), bridge.WithLayout(&in.layout),
		bridge.ForScenarios(r.hasFile(scenariosFile)),
	}
	if r.hasFile(nodesFile) {
		reading = append(reading, bridge.WithNodes(interruptible{ctx, bytes.NewReader(nodes)}))
	}
	in.problem, in.warnings, err = bridge.Read(interruptible{ctx, bytes.NewReader(arcs)}, reading...)
	return in, err
}

// scenarios returns nothing if the request has no file of them.
func (r *request) scenarios(in *input) (_ []network.Scenario, warnings []string, _ error) {
	if !r.hasFile(scenariosFile) {
		return nil, nil, nil
	}
	content, err := r.file(scenariosFile, false)
	if err != nil {
		return nil, nil, err
	}
	return bridge.ReadScenarios(bytes.NewReader(content), bridge.WithLayout(&in.layout),
		bridge.WithColumns(in.options.Columns.Assignments()...), bridge.WithLimits(in.config.Limits.Within(0)))
}

// configured gives a solve the defaults of the configuration.
func (in *input) configured() actors.Option {
	return func(e *job.Env) { e.Defaults, e.ElementLimit = in.config.Defaults, in.config.Actors.ElementLimit }
}

type interruptible struct {
	ctx context.Context
	io.Reader
}

func (r interruptible) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	return r.Reader.Read(p)
}

var environment sync.Mutex

// configuration loads the file that the request names, and the client's environment.
func (r *request) configuration() (config.Config, error) {
	environment.Lock()
	defer environment.Unlock()
	if r.Environment != nil {
		adopt(r.Environment)
	}
	c, err := config.Load(r.Config)
	if err != nil {
		return c, badInput("%v", err)
	}
	return c, nil
}

// adopt takes over the client's variables. Go's copy of them dates from its start, even in the client's own process.
func adopt(variables map[string]string) {
	for _, setting := range os.Environ() {
		name, _, _ := strings.Cut(setting, "=")
		if _, kept := variables[name]; !kept && strings.HasPrefix(name, "FLOWD_") {
			_ = os.Unsetenv(name) // The name is valid.
		}
	}
	for name, value := range variables {
		if strings.HasPrefix(name, "FLOWD_") && os.Getenv(name) != value {
			_ = os.Setenv(name, value) // A name that is not valid is no key's.
		}
	}
}

// file returns a file's content, or nil if the request has none of that name. It can number a table's rows.
func (r *request) file(name string, numbered bool) ([]byte, error) {
	headings := r.Tables[name]
	if headings == nil {
		content, _ := r.arrays[name].([]byte)
		return content, nil
	}
	columns := make([]cells, len(headings))
	for k, heading := range headings {
		var err error
		columns[k], err = r.cells(fmt.Sprint(name, " ", k))
		if err != nil || columns[k].rows != columns[0].rows {
			return nil, badInput("the column %.80q of the %s is malformed, or is not as long as the first", heading, name)
		}
	}
	if len(columns) == 0 {
		return nil, badInput("the table of %s has no columns", name)
	}
	var out, line []byte
	write := func(mark string) {
		if numbered {
			line = append(append(line, ','), mark...)
		}
		out, line = append(append(out, line[1:]...), '\n'), line[:0]
	}
	for _, heading := range headings {
		line = append(append(line, ','), quoted(heading)...)
	}
	write(rowsHeading(name))
	for row := range columns[0].rows {
		filled := 0
		for _, c := range columns {
			start := len(line) + 1
			line = c.appendTo(append(line, ','), row)
			filled += min(len(line)-start, 1)
		}
		if filled > 1 {
			write(rowMark + strconv.Itoa(row))
		} else { // A blank row and a note must stay what they are.
			write("")
		}
	}
	return out, nil
}

// cells is a column of a table.
type cells struct {
	rows     int
	appendTo func(out []byte, row int) []byte
}

func (r *request) cells(name string) (cells, error) {
	if values, isFloat := r.arrays[name].([]float64); isFloat {
		return cells{len(values), func(out []byte, row int) []byte { return appendFloat(out, values[row]) }}, nil
	}
	values, isWhole := r.arrays[name].([]int64)
	list, isLabelled := r.arrays[name+" labels"].(text)
	switch {
	case !isWhole:
		return cells{}, badInput("the array %.40q is missing", name)
	case !isLabelled:
		return cells{len(values), func(out []byte, row int) []byte { return strconv.AppendInt(out, values[row], 10) }}, nil
	}
	var labels []string
	if err := json.Unmarshal(list, &labels); err != nil {
		return cells{}, err
	}
	for k, label := range labels {
		labels[k] = quoted(label)
	}
	for _, k := range values {
		if k < 0 || k >= int64(len(labels)) {
			return cells{}, badInput("the array %.40q has no label %d", name, k)
		}
	}
	return cells{len(values), func(out []byte, row int) []byte { return append(out, labels[values[row]]...) }}, nil
}

func appendFloat(out []byte, value float64) []byte {
	switch size := math.Abs(value); {
	case math.IsNaN(value):
		return out
	case math.IsInf(value, 1):
		return append(out, "inf"...)
	case size == 0 || size >= 1e-6 && size < 1e21:
		return strconv.AppendFloat(out, value, 'f', -1, 64)
	}
	return strconv.AppendFloat(out, value, 'e', -1, 64)
}

func quoted(cell string) string {
	if !strings.ContainsAny(cell, ",\"\r\n") {
		return cell
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
}

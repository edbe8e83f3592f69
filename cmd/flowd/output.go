package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/network"
)

// output is how a command presents a result.
type output struct {
	json, solution bool
	path           string
	title          string // of a report
	story          story
	layout         bridge.Layout
}

func (o *output) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.json, "json", false, "print the result as one JSON object")
	cmd.Flags().BoolVar(&o.solution, "solution", false, "print the solution too")
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the solution to a `file`: .json, .csv, .xlsx, .html or DIMACS")
	cmd.Flags().BoolVar(&o.layout.LikeInput, "like-input", false, "write CSV with the input's separator and decimal mark")
	cmd.Flags().BoolVar(&o.layout.Pairs, "pairs", false, "write a matrix's solution in CSV as a list of pairs")
}

// reading returns the option that notes the input's layout, if the output will use it.
func (o *output) reading() bridge.Option {
	if o.needsProblem() {
		return bridge.WithLayout(&o.layout)
	}
	return bridge.WithLayout(nil)
}

// needsProblem reports whether the output shows the solution beside the problem's arcs.
func (o *output) needsProblem() bool {
	return o.solution && !o.json || o.path != "" && formatOf(o.path) != bridge.JSON
}

// isReport reports whether -o names an HTML page.
func (o *output) isReport() bool {
	extension := strings.ToLower(filepath.Ext(o.path))
	return extension == ".html" || extension == ".htm"
}

// drawsProgress reports whether any file will show the convergence.
func (o *output) drawsProgress() bool { return o.story.isWanted() || o.isReport() }

// formatOf goes by a file's extension, and returns "" for any that it does not know.
func formatOf(path string) bridge.Format {
	return map[string]bridge.Format{
		".json": bridge.JSON, ".csv": bridge.CSV, ".mps": bridge.MPS, ".lp": bridge.LP, ".xlsx": bridge.XLSX,
		".min": bridge.DIMACS, ".asn": bridge.DIMACS, ".max": bridge.DIMACS,
		".dimacs": bridge.DIMACS, ".dmx": bridge.DIMACS, ".sol": bridge.DIMACS,
	}[strings.ToLower(filepath.Ext(path))]
}

// solutionFormat is the format for a path, or else the one that suits the problem.
func solutionFormat(path string, problem network.Problem) bridge.Format {
	if m, ok := problem.(*network.Matrix); ok {
		problem = &network.Network{Names: m.Names}
	}
	if n, ok := problem.(*network.Network); ok && (n.Names == nil || path != "" && path != "-") {
		return cmp.Or(formatOf(path), bridge.DIMACS)
	}
	return cmp.Or(formatOf(path), bridge.CSV)
}

// protect refuses to write over an input, or to write two things to one file.
func (o *output) protect(cmd *cobra.Command, inputs ...string) error {
	written := map[string]string{}
	for _, file := range [][2]string{{"-o", o.path}, {"--plot", o.story.plot}, {"--trace", o.story.trace}} {
		flag, path := file[0], file[1]
		if other := written[filepath.Clean(path)]; path != "" && other != "" {
			return badInput("%s and %s both name %s", other, flag, path)
		}
		if err := protect(cmd, path, inputs...); err != nil {
			return err
		}
		written[filepath.Clean(path)] = flag
	}
	return nil
}

// admit refuses, before the solve, a file that could not hold its solution.
func (o *output) admit(problem network.Problem) error {
	if extension := strings.ToLower(filepath.Ext(o.path)); extension == ".xls" || extension == ".ods" || extension == ".xlsm" {
		return badInput("flowd does not write %s; use .xlsx or .csv", extension)
	}
	if o.isReport() {
		return nil
	}
	return bridge.WriteSolution(io.Discard, problem, new(network.Result), solutionFormat(o.path, problem))
}

// present prints a result, and returns the exit code of its status. The problem may
// be nil unless needsProblem.
func (o *output) present(problem network.Problem, r *network.Result) error {
	var err error
	switch {
	case o.path == "-":
		warn(r.Warnings)
	case o.json && o.solution:
		err = writeJSON(new(screen), r)
	case o.json:
		summary := r.WithoutVectors()
		summary.Findings = r.Findings // They were asked for.
		err = writeJSON(new(screen), summary)
	default:
		err = summarise(os.Stdout, r, advice.For(problem, r))
		if err == nil && o.solution && r.Status == network.StatusOptimal {
			err = o.layout.WriteSolution(new(screen), problem, r, solutionFormat("", problem))
		}
	}
	if o.path != "" {
		err = errors.Join(err, create(o.path, func(w io.Writer) error { return o.write(w, problem, r) }))
	}
	err = errors.Join(err, o.story.save(r))
	if err != nil {
		return err
	}
	return exitOf(r)
}

// write writes the file that -o names.
func (o *output) write(w io.Writer, problem network.Problem, r *network.Result) error {
	if !o.isReport() {
		return o.layout.WriteSolution(w, problem, r, solutionFormat(o.path, problem))
	}
	solve := report.Solve{
		Title: cmp.Or(o.title, r.ID), Problem: problem, Layout: o.layout, Result: r,
		Advice: advice.For(problem, r), Reports: o.story.reports,
	}
	return report.WritePage(w, solve.View())
}

// titleOf returns the name under which a report shows an input.
func titleOf(path string) string {
	if path == "-" {
		return "Standard input"
	}
	return filepath.Base(path)
}

// fail gives --json its one object even where there is no result.
func (o *output) fail(err error) error {
	if coded, ok := errors.AsType[*network.Error](err); ok && o.json {
		_ = writeJSON(os.Stdout, &network.Result{Status: network.StatusError, Error: coded}) // The caller reports err.
	}
	return err
}

func writeJSON(w io.Writer, value any) error { return json.NewEncoder(w).Encode(value) }

func exitOf(r *network.Result) error {
	switch r.Status {
	case network.StatusOptimal:
		return nil
	case network.StatusInfeasible:
		return exitInfeasible
	case network.StatusUnbounded:
		return exitUnbounded
	case network.StatusLimit, network.StatusCancelled:
		return exitStopped
	}
	if r.Error != nil {
		return exitFor(r.Error)
	}
	return exitFailure
}

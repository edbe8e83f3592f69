package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

// output is how a command presents a result.
type output struct {
	json, solution bool
	path           string
}

func (o *output) addFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&o.json, "json", false, "print the result as one JSON object")
	cmd.Flags().BoolVar(&o.solution, "solution", false, "print the solution too")
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "write the solution to a `file`: JSON for .json, else DIMACS")
}

// needsProblem reports whether the output shows the solution beside the problem's arcs.
func (o *output) needsProblem() bool {
	return o.solution && !o.json || o.path != "" && extension(o.path) != ".json"
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// present prints a result, and returns the exit code of its status. The problem may
// be nil unless needsProblem.
func (o *output) present(problem network.Problem, r *network.Result) error {
	var err error
	switch {
	case o.path == "-":
	case o.json && o.solution:
		err = writeJSON(os.Stdout, r)
	case o.json:
		err = writeJSON(os.Stdout, r.WithoutVectors())
	default:
		if err = summarise(os.Stdout, r); err == nil && o.solution && r.Status == network.StatusOptimal {
			err = writeSolution(os.Stdout, "", problem, r)
		}
	}
	if o.path != "" {
		err = errors.Join(err, create(o.path, func(w io.Writer) error { return writeSolution(w, extension(o.path), problem, r) }))
	}
	if err != nil {
		return err
	}
	return exitOf(r)
}

// fail gives --json its one object even where there is no result.
func (o *output) fail(err error) error {
	if coded, ok := errors.AsType[*network.Error](err); ok && o.json {
		_ = writeJSON(os.Stdout, &network.Result{Status: network.StatusError, Error: coded}) // err says more
	}
	return err
}

func writeSolution(w io.Writer, extension string, problem network.Problem, r *network.Result) error {
	if n, ok := problem.(*network.Network); ok && extension != ".json" {
		return bridge.WriteSolution(w, n, r)
	}
	return writeJSON(w, r)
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

package main

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// mostTraced is how many reports this process keeps of one solve.
const mostTraced = 1 << 16

// story is a solve's reports, with the files that --plot and --trace name.
type story struct {
	plot, trace string
	reports     []network.Progress
}

func (s *story) addFlags(cmd *cobra.Command) {
	cmd.Flags().Func("plot", "draw the convergence in a `file`, .svg or .png", fileFlag(&s.plot, "svg", "png"))
	cmd.Flags().Func("trace", "write the convergence to a `file`, .csv or .jsonl",
		fileFlag(&s.trace, "csv", "jsonl", "ndjson", "json"))
}

// fileFlag returns the setter of a flag whose file must have one of some extensions, of which the first two are the usual ones.
func fileFlag(path *string, extensions ...string) func(string) error {
	return func(value string) error {
		*path = value
		if !slices.Contains(extensions, extensionOf(value)) {
			return badInput("it must end in .%s or .%s", extensions[0], extensions[1])
		}
		return nil
	}
}

func extensionOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

func (s *story) isWanted() bool { return s.plot != "" || s.trace != "" }

// save writes the files. The result is nil while the job runs.
func (s *story) save(r *network.Result) (err error) {
	if s.plot != "" {
		err = create(s.plot, func(w io.Writer) error {
			return report.ConvergenceOf(s.reports, r).WritePicture(w, extensionOf(s.plot))
		})
	}
	if s.trace == "" {
		return err
	}
	write := trace.WriteLines
	if extensionOf(s.trace) == "csv" {
		write = trace.WriteCSV
	}
	if len(s.reports) == 0 {
		warn([]string{"the job has no trace, so " + s.trace + " has no reports"})
	}
	return errors.Join(err, create(s.trace, func(w io.Writer) error { return write(w, s.reports) }))
}

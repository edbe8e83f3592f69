package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

func solveCommand() *cobra.Command {
	var options config.Options
	var out output
	var warmStart, edits string
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a problem in this process",
		Long:  "Solve a problem in this process, with no port and no stored state. FILE may be - for standard input.",
		Example: `  flowd solve examples/shipping.min --solution
  flowd solve examples/lanes.csv --nodes examples/sites.csv -o plan.xlsx
  flowd solve examples/lanes.csv --nodes examples/sites.csv -o report.html
  flowd solve big.min.gz --time-limit 30s --json -o big.sol`,
		Args: oneProblem,
		RunE: func(cmd *cobra.Command, args []string) error {
			c, err := configuration(cmd)
			if err != nil {
				return out.fail(err)
			}
			if edits != "" {
				return solveWithEdits(cmd, c, args[0], edits, options)
			}
			if err := out.protect(cmd, args[0]); err != nil {
				return out.fail(err)
			}
			spareSmallHeap()
			layout := out.reading()
			if scenariosPath(cmd) != "" { // The layout has the units that the scenarios must share.
				layout = bridge.WithLayout(&out.layout)
			}
			problem, warnings, err := readProblem(cmd, args[0], layout, endsAsked(options))
			if err == nil {
				err = out.admit(problem)
			}
			if err != nil {
				return out.fail(err)
			}
			scenarios, doubts, err := readScenarios(cmd, args[0], layout)
			if err != nil {
				return out.fail(err)
			}
			var earlier *network.Result
			if warmStart != "" {
				earlier, err = readResult(warmStart)
				if err != nil {
					return out.fail(err)
				}
			}
			tuneHeap(problem)
			live := ticker{asked: options.ProgressEvery > 0}
			var traced *trace.Trace
			if out.drawsProgress() {
				traced = trace.New(mostTraced)
			}
			result, err := actors.Solve(cmd.Context(), problem, options, actors.WithWarmStart(earlier), func(e *job.Env) {
				e.Defaults, e.ElementLimit = c.Defaults, c.Actors.ElementLimit
				e.Worker, e.Progress, e.Trace = c.Name, live.reporter(), traced
				e.Scenarios = scenarios
				e.EveryStep = out.story.plot != "" || out.isReport()
			})
			out.story.reports = traced.Reports()
			live.clear()
			if err != nil {
				return out.fail(err)
			}
			result.Warnings = slices.Concat(warnings, doubts, result.Warnings)
			result.Workers = []string{c.Name}
			out.title = titleOf(args[0])
			return out.present(problem, result)
		},
	}
	options.AddFlags(cmd.Flags())
	cmd.Flags().StringVar(&warmStart, "warm-start", "",
		"start from a similar problem's result or last iterate, saved as a JSON `file`")
	addReadingFlags(cmd)
	addScenariosFlag(cmd, compareUsage)
	out.addFlags(cmd)
	out.story.addFlags(cmd)
	cmd.Flags().StringVar(&edits, "edits", "",
		"keep the network solved through the batches in a `file`, one to a line; - is standard input")
	for _, other := range []string{"warm-start", "output", "plot", "trace", "solution", scenariosFlag} {
		cmd.MarkFlagsMutuallyExclusive("edits", other)
	}
	return cmd
}

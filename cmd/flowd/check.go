package main

import (
	"encoding/json"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

func checkCommand() *cobra.Command {
	var closed config.Options
	cmd := &cobra.Command{
		Use:   "check PROBLEM RESULT",
		Short: "Verify a saved result against its problem",
		Long: "Verify a result saved as JSON against its problem, trusting no solver. " +
			"The exit code is 0 if it holds, and 1 if not.",
		Example: `  flowd solve examples/shipping.min -o result.json
  flowd check examples/shipping.min result.json`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			result, err := readResult(args[1])
			if err != nil {
				return err
			}
			problem, warnings, err := readProblem(cmd, args[0], endsAnswered(result))
			if err != nil {
				return err
			}
			warn(warnings)
			if err := network.Check(problem, result); err != nil {
				return err
			}
			if err := planner.CheckFindings(cmd.Context(), problem, result); err != nil {
				return err
			}
			compared, err := checkScenarios(cmd, args[0], problem, result, closed.EachClosed)
			if err != nil {
				return err
			}
			_, err = fmt.Println("The result holds:", report.Verdict(result)+asked(result)+"."+leftOver(result)+compared)
			return err
		},
	}
	addReadingFlags(cmd)
	addScenariosFlag(cmd, "the `file` of the result's scenarios, which are then solved again")
	borrowFlag(cmd, &closed, "each-closed")
	return cmd
}

// checkScenarios solves a result's scenarios again, if the command was given them. It returns a line that says so.
func checkScenarios(
	cmd *cobra.Command, path string, problem network.Problem, r *network.Result, closed config.Nodes,
) (string, error) {
	options, env := planner.OptionsOf(problem, r), job.DefaultEnv()
	scenarios, warnings, err := readScenarios(cmd, path)
	if err != nil {
		return "", err
	}
	warn(warnings)
	options.EachClosed, env.Scenarios = closed, scenarios
	study, err := planner.New(problem, options, env)
	switch {
	case err != nil:
		return "", err
	case study.Scenarios() > 0:
		return "\nIts scenarios hold too: each was solved again.", study.CheckScenarios(cmd.Context(), r)
	case len(r.Scenarios) > 0:
		return "\nIts scenarios are not checked: give --scenarios or --each-closed, as for the solve.", nil
	}
	return "", nil
}

// asked names the options under which a result holds, since the problem's file does not show them.
func asked(r *network.Result) (options string) {
	if r.Maximize {
		options += ", with maximize"
	}
	if r.Undirected {
		options += ", with undirected arcs"
	}
	if len(r.Sources)+len(r.Sinks) > 0 {
		options += fmt.Sprintf(", from the nodes %v to the nodes %v", r.Sources, r.Sinks)
	}
	if r.Balance != "" && r.Balance != network.BalanceExact {
		options += fmt.Sprint(", with balance ", r.Balance)
	}
	if r.Congestion != "" {
		options += fmt.Sprint(", with congestion ", r.Congestion)
	}
	if r.Discount != 0 {
		options += fmt.Sprint(", at the discount ", r.Discount)
	}
	return options
}

// leftOver says what a plan leaves undone, since an optimum would otherwise read as one that meets every demand.
func leftOver(r *network.Result) string {
	if r.Shortfall != nil && r.Shortfall.Float64() > r.Tolerance {
		return fmt.Sprintf("\nUnmet: %v of demand.", r.Shortfall)
	}
	if r.Status != network.StatusOptimal || r.Unrouted.Len() == 0 {
		return ""
	}
	return "\nUnrouted: " + report.Unrouted(&r.Unrouted) + "."
}

func readResult(path string) (*network.Result, error) {
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	result := new(network.Result)
	if err := json.NewDecoder(text.NewReader(f)).Decode(result); err != nil {
		return nil, badInput("%s is not a result in JSON, as -o FILE.json writes one: %v", path, err)
	}
	if result.Object != "" {
		return nil, badInput("%s is only a summary; \"flowd result %s -o FILE.json\" fetches the whole result", path, result.ID)
	}
	return result, nil
}

package main

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/network"
)

func resultCommand() *cobra.Command {
	var out output
	var path string
	var wait bool
	cmd := &cobra.Command{
		Use: "result ID", Short: "Print a job's result",
		Example: "  flowd result plan-monday -o plan.json\n  flowd result plan-monday --problem plan.min -o plan.sol",
		Args:    cobra.ExactArgs(1),
	}
	cmd.Flags().StringVar(&path, "problem", "", "the job's problem `file`, which a solution needs unless it is JSON")
	cmd.Flags().BoolVar(&wait, "wait", false, "wait if the job is not done")
	addReadingFlags(cmd)
	out.addFlags(cmd)
	out.story.addFlags(cmd)
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		if err := out.protect(cmd, path); err != nil {
			return out.fail(err)
		}
		if out.needsProblem() && path == "" {
			return badInput("a result does not hold its problem: add --problem FILE, or ask for JSON")
		}
		status, err := c.Status(ctx, args[0])
		if err != nil {
			return out.fail(err)
		}
		if status.State != client.StateDone && !wait {
			return unfinished(ctx, c, status, &out)
		}
		if path == "" {
			return follow(ctx, c, args[0], nil, &out, false)
		}
		result, err := c.Wait(ctx, args[0], nil)
		if err != nil {
			return out.fail(err)
		}
		problem, _, err := readProblem(cmd, path, out.reading(), endsAnswered(result))
		if err != nil && !claims(result) { // Such a result does not say whether a maximum flow was asked for.
			problem, _, err = readProblem(cmd, path, out.reading(), bridge.ForMaxFlow(true))
		}
		if err != nil {
			return out.fail(err)
		}
		if err := answers(result, problem); err != nil {
			return out.fail(badInput("%s is not the problem of job %s: %v", path, status.ID, err))
		}
		out.fetchTrace(ctx, c, status.ID)
		return out.present(problem, result)
	})
}

// unfinished writes the trace so far, if that is all that was asked for. Otherwise it says that there is no result yet.
func unfinished(ctx context.Context, c *client.Client, status *client.Status, out *output) error {
	still := fmt.Sprintf("job %s is still %s", status.ID, stateOf(status))
	if !out.story.isWanted() || out.json || out.solution || out.path != "" {
		return errors.New(still + "; add --wait to wait for it")
	}
	warn([]string{still + ", so its trace is not whole"})
	out.fetchTrace(ctx, c, status.ID)
	return out.story.save(nil)
}

// claims reports whether a result says anything of its problem.
func claims(r *network.Result) bool {
	return r.Status == network.StatusOptimal || r.Status == network.StatusInfeasible || r.Status == network.StatusUnbounded
}

// answers returns an error unless a result is a true answer to a problem, under the same names.
// The file's bytes are not compared, since a compressed or converted copy is the same problem.
func answers(r *network.Result, problem network.Problem) error {
	if !claims(r) {
		return nil // Nothing of the problem will be shown.
	}
	if err := network.Check(problem, r); err != nil {
		return err
	}
	if r.Status == network.StatusOptimal && !reflect.DeepEqual(r.Names, engine.NamesOf(problem)) {
		return errors.New("its names differ")
	}
	return nil
}

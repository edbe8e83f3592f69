package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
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
	out.addFlags(cmd)
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) (err error) {
		if err := out.protect(cmd, path); err != nil {
			return out.fail(err)
		}
		var problem network.Problem
		if out.needsProblem() {
			if path == "" {
				return badInput("a result does not hold its problem: add --problem FILE, or ask for JSON")
			}
			problem, _, err = readProblem(cmd, path)
			if err != nil {
				return err
			}
		}
		status, err := c.Status(ctx, args[0])
		if err != nil {
			return out.fail(err)
		}
		if status.State != client.StateDone && !wait {
			return fmt.Errorf("job %s is still %s; add --wait to wait for it", status.ID, status.State)
		}
		return follow(ctx, c, args[0], problem, &out)
	})
}

package main

import (
	"context"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

func watchCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use: "watch [ID]", Short: "Follow one job to its result, or all jobs",
		Example: "  flowd watch\n  flowd watch plan-monday", Args: cobra.MaximumNArgs(1),
	}
	cmd.Flags().BoolVar(&out.json, "json", false, "print each result as one JSON object")
	out.story.addFlags(cmd)
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		if len(args) == 1 {
			return follow(ctx, c, args[0], nil, &out, false)
		}
		if out.story.isWanted() {
			return badInput("--plot and --trace need a job's id")
		}
		return c.Watch(ctx, func(p network.Progress) {
			if onTerminal() {
				fmt.Fprintln(os.Stderr, printable(p.ID), progressLine(p))
			}
		}, func(r *network.Result) {
			if out.json {
				_ = writeJSON(os.Stdout, r.WithoutVectors()) // a closed pipe ends the process
			} else {
				fmt.Println(printable(r.ID + " " + outcome(r)))
			}
		})
	})
}

func outcome(r *network.Result) string {
	if r.Objective != nil {
		return fmt.Sprint(r.Status, " ", r.Objective)
	}
	return string(r.Status)
}

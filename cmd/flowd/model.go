package main

import (
	"context"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

func modelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "model", Short: "Keep a network solved on a daemon while it is edited",
		Example: `  flowd model open plan examples/shipping.min
  echo '{"edits": [{"arc": 1, "cost": 9}]}' | flowd model edit plan`,
		Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(modelOpenCommand(), modelEditCommand(), modelGetCommand(),
		modelWatchCommand(), modelCloseCommand(), modelListCommand())
	return cmd
}

// jsonOnly presents the models' answers and refusals.
var jsonOnly = output{json: true}

func modelOpenCommand() *cobra.Command {
	var job client.Job
	cmd := &cobra.Command{
		Use: "open NAME FILE", Short: "Make a model of a network, and print version 0",
		Example: "  flowd model open plan examples/shipping.min", Args: cobra.ExactArgs(2),
	}
	job.Options.AddFlags(cmd.Flags())
	addReadingFlags(cmd)
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		file, nodes, closeAll, err := openInputs(cmd, args[1])
		if err != nil {
			return jsonOnly.fail(err)
		}
		defer closeAll()
		job.Problem, job.Nodes = file, nodes
		answer, err := c.Model(args[0]).Open(ctx, job)
		if err != nil {
			return jsonOnly.fail(err)
		}
		return printWithStatus(answer, answer.Status)
	})
}

// printWithStatus prints a value in JSON, and returns the exit code of a status.
func printWithStatus(value any, status network.Status) error {
	if err := writeJSON(new(screen), value); err != nil {
		return err
	}
	return exitOf(&network.Result{Status: status})
}

func modelEditCommand() *cobra.Command {
	var expected int64
	cmd := &cobra.Command{
		Use: "edit NAME [EDITS]", Short: "Send batches, one to a line, from a file or standard input",
		Example: `  echo '{"edits": [{"arc": 1, "cost": 9}]}' | flowd model edit plan --expect 0`, Args: cobra.RangeArgs(1, 2),
	}
	cmd.Flags().Int64Var(&expected, "expect", 0, "apply the batches only to this `version`, and then each to the one before's")
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		model, path := c.Model(args[0]), append(args, "-")[1]
		edit := func(ctx context.Context, edits ...network.Edit) (*network.Answer, error) {
			batch := client.Batch{Edits: edits}
			if cmd.Flags().Changed("expect") {
				batch.Expect = &expected
			}
			answer, err := model.Apply(ctx, batch)
			if err == nil {
				expected = answer.Version
			}
			return answer, err
		}
		return answerBatches(ctx, path, network.StatusOptimal, edit)
	})
}

func modelGetCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "get NAME", Short: "Print the whole result of the current version",
		Example: "  flowd model get plan", Args: cobra.ExactArgs(1),
	}
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		r, err := c.Model(args[0]).Get(ctx)
		if err != nil {
			return jsonOnly.fail(err)
		}
		return printWithStatus(r, r.Status)
	})
}

func modelWatchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "watch NAME", Short: "Print the current version and each later one",
		Example: "  flowd model watch plan", Args: cobra.ExactArgs(1),
	}
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		return c.Model(args[0]).Follow(ctx, func(answer *network.Answer) error { return writeJSON(new(screen), answer) })
	})
}

func modelCloseCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "close NAME", Short: "Forget a model", Example: "  flowd model close plan", Args: cobra.ExactArgs(1),
	}
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		if err := c.Model(args[0]).Close(ctx); err != nil {
			return err
		}
		_, err := fmt.Println(args[0], "is closed")
		return err
	})
}

func modelListCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{Use: "list", Short: "List the models", Example: "  flowd model list --json", Args: cobra.NoArgs}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as one JSON object")
	return connected(cmd, func(ctx context.Context, c *client.Client, _ []string) error {
		models, err := c.Models(ctx)
		if err != nil {
			return err
		}
		if asJSON {
			return writeJSON(os.Stdout, map[string]any{"models": models})
		}
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "NAME\tVERSION\tNODES\tARCS\tWORKER\tRESULT")
		for _, m := range models {
			result := outcome(&network.Result{Status: m.Status, Objective: m.Objective, Exact: true})
			fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%s\t%s\n", m.Name, m.Version, m.Nodes, m.Arcs, m.Worker, result)
		}
		return table.Flush()
	})
}

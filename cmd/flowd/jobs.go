package main

import (
	"context"
	"fmt"
	"os"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
)

func jobsCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{Use: "jobs", Short: "List the latest jobs", Example: "  flowd jobs --json", Args: cobra.NoArgs}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as one JSON object")
	return connected(cmd, func(ctx context.Context, c *client.Client, _ []string) error {
		jobs, err := c.Jobs(ctx)
		if err != nil {
			return err
		}
		if asJSON {
			return writeJSON(os.Stdout, map[string]any{"jobs": jobs})
		}
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "ID\tSTATE\tSUBMITTED\tWORKER\tRESULT")
		for _, job := range jobs {
			var result string
			if job.Result != nil {
				result = outcome(job.Result)
			}
			fmt.Fprintf(table,
				"%s\t%s\t%s\t%s\t%s\n", job.ID, job.State, job.Submitted.Local().Format(time.DateTime), job.Worker, result)
		}
		return table.Flush()
	})
}

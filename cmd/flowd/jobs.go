package main

import (
	"cmp"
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
	var q client.Query
	cmd := &cobra.Command{
		Use: "jobs", Short: "List the latest jobs", Args: cobra.NoArgs,
		Example: "  flowd jobs --json\n  flowd jobs --status infeasible --search monday --limit 20",
	}
	flags := cmd.Flags()
	flags.BoolVar(&asJSON, "json", false, "print the list as one JSON object")
	flags.StringVar((*string)(&q.State), "state", "", "only the jobs that are queued, running or done")
	flags.StringVar((*string)(&q.Status), "status", "", "only those whose result is optimal, infeasible, error and so on")
	flags.StringVar(&q.Label, "label", "", "only those with this label")
	flags.StringVar(&q.Worker, "worker", "", "only those of this daemon")
	flags.StringVar(&q.Search, "search", "", "only those with this `text` in their id, label or file")
	flags.IntVar(&q.Limit, "limit", 0, "the most jobs on a page (default 200)")
	flags.StringVar(&q.After, "after", "", "go on from an earlier page, which gives this `mark`")
	return connected(cmd, func(ctx context.Context, c *client.Client, _ []string) error {
		page, err := c.List(ctx, q)
		if err != nil {
			return err
		}
		if asJSON {
			return writeJSON(os.Stdout, page)
		}
		table := newTable("ID\tSTATE\tSUBMITTED\tWORKER\tRESULT\tLABEL")
		for _, job := range page.Jobs {
			var result string
			if job.Result != nil {
				result = outcome(job.Result)
			}
			submitted, label := job.Submitted.Local().Format(time.DateTime), printable(cmp.Or(job.Label, job.File))
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", job.ID, job.State, submitted, job.Worker, result, label)
		}
		err = table.Flush()
		if page.Next != "" {
			fmt.Fprintf(os.Stderr, "There may be more. Add --after %s for the next page.\n", page.Next)
		}
		return err
	})
}

// stateOf adds a queued job's place to its state.
func stateOf(job *client.Status) string {
	if job.Place == 0 {
		return string(job.State)
	}
	return fmt.Sprintf("%s, at place %d", job.State, job.Place)
}

// newTable returns a table on standard output, with its headings between tabs.
func newTable(headings string) *tabwriter.Writer {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, headings)
	return table
}

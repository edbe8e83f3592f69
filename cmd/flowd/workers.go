package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
)

func workersCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "workers", Short: "List the daemons that are up", Example: "  flowd workers --json", Args: cobra.NoArgs,
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the list as one JSON object")
	return connected(cmd, func(ctx context.Context, c *client.Client, _ []string) error {
		workers, err := c.Workers(ctx)
		if err != nil {
			return err
		}
		if asJSON {
			return writeJSON(os.Stdout, map[string]any{"workers": workers})
		}
		table := newTable("NAME\tSLOTS\tMEMORY\tSTARTED\tRUNNING")
		for _, w := range workers {
			memory, started := humanize.IBytes(uint64(w.Memory)), w.Started.Local().Format(time.DateTime)
			fmt.Fprintf(table, "%s\t%d\t%s\t%s\t%s\n", printable(w.Name), w.Slots, memory, started, strings.Join(w.Running, " "))
		}
		return table.Flush()
	})
}

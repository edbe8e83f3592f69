package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

func cancelCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "cancel ID", Short: "Stop a job that is queued or running",
		Example: "  flowd cancel plan-monday", Args: cobra.ExactArgs(1),
	}
	return connected(cmd, func(ctx context.Context, c *client.Client, args []string) error {
		status, err := c.Cancel(ctx, args[0])
		switch {
		case err != nil:
		case status.Result == nil:
			_, err = fmt.Println(status.ID, "is stopping")
		case status.Result.Status == network.StatusCancelled:
			_, err = fmt.Println(status.ID, "is cancelled")
		default:
			_, err = fmt.Println(status.ID, "was already done:", outcome(status.Result))
		}
		return err
	})
}

package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/broker"
)

// connected completes a command that talks to a daemon. Credentials come from the
// configuration or the environment, and so stay out of the process list.
func connected(cmd *cobra.Command, run func(ctx context.Context, c *client.Client, args []string) error) *cobra.Command {
	var server string
	cmd.Flags().StringVar(&server, "server", "",
		"`URL` of the NATS server (default: from the configuration, else nats://127.0.0.1:4222)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := configuration(cmd)
		if err != nil {
			return err
		}
		conn, err := broker.ConnectClient(c, server)
		if err != nil {
			return err
		}
		defer conn.Close()
		return run(cmd.Context(), client.New(conn, client.WithPrefix(c.NATS.Prefix), client.WithDomain(c.NATS.Domain)), args)
	}
	return cmd
}

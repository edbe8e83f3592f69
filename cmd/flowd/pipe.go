package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/service/pipe"
)

// pipeCommand is hidden, since only the Python package has a use for it.
func pipeCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "pipe",
		Short:  "Solve for the Python package, in binary over standard input and output",
		Args:   cobra.NoArgs,
		Hidden: true,
		RunE:   func(cmd *cobra.Command, _ []string) error { return pipe.Serve(cmd.Context(), os.Stdin, os.Stdout) },
	}
}

package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/service/daemon"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version, and the kernels that this processor runs",
		Example: "  flowd version", Args: cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			fmt.Printf("flowd %s (%s, %s/%s, %s kernels)\n",
				daemon.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Name())
		},
	}
}

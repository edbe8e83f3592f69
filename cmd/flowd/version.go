package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/kernel"
)

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version, and the kernels that this processor runs", Example: "  flowd version", Args: cobra.NoArgs,
		Run: func(*cobra.Command, []string) {
			fmt.Printf("flowd %s (%s, %s/%s, %s kernels)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, kernel.Name())
		},
	}
}

package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/internal/trace"
)

func plotCommand() *cobra.Command {
	path, against := "plot.svg", "time"
	cmd := &cobra.Command{
		Use:   "plot TRACE|ID...",
		Short: "Draw the convergence of several solves together",
		Long:  "Draw the largest residual of several solves together. Each is a file that --trace wrote, or a job's id.",
		Example: `  flowd plot restarted.csv classic.csv -o both.svg
  flowd plot plan-monday plan-tuesday --against iterations`,
		Args: cobra.MinimumNArgs(1),
	}
	cmd.Flags().FuncP("output", "o", "the picture's `file`, .svg or .png (default plot.svg)", fileFlag(&path, "svg", "png"))
	cmd.Flags().StringVar(&against, "against", against, "the horizontal `axis`: time or iterations")
	draw := func(ctx context.Context, c *client.Client, args []string) error {
		if against != "time" && against != "iterations" {
			return badInput("--against is %q, but it must be time or iterations", against)
		}
		runs := make([]report.Run, len(args))
		for i, arg := range args {
			var err error
			if runs[i], err = runOf(ctx, c, arg); err != nil {
				return err
			}
			if !runs[i].HasCurve() {
				warn([]string{arg + " has no curve: it ended before anything was measured, or its trace was not kept"})
			}
		}
		return create(path, func(w io.Writer) error {
			return report.WriteComparison(w, extensionOf(path), runs, against == "iterations")
		})
	}
	withDaemon := connected(cmd, draw).RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if slices.ContainsFunc(args, isJob) {
			return withDaemon(cmd, args)
		}
		return draw(cmd.Context(), nil, args)
	}
	return cmd
}

// isJob reports whether an argument could be an id, and names no file.
func isJob(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && api.IsToken(arg)
}

func runOf(ctx context.Context, c *client.Client, arg string) (run report.Run, err error) {
	run.Name = filepath.Base(arg)
	if isJob(arg) {
		run.Reports, err = c.Trace(ctx, arg)
		return run, err
	}
	file, err := open(arg)
	if err != nil {
		return run, err
	}
	defer file.Close()
	run.Reports, err = trace.Read(text.NewReader(file))
	if err != nil {
		return run, badInput("%s is not a trace, as --trace writes one: %v", arg, err)
	}
	return run, nil
}

package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/network"
)

// plot draws a solve's convergence in the file that --plot names.
type plot struct{ path string }

func (p *plot) addFlag(cmd *cobra.Command) {
	cmd.Flags().Func("plot", "draw the convergence in a `file`, .svg or .png", func(path string) error {
		p.path = path
		if p.format() != "svg" && p.format() != "png" {
			return badInput("it must end in .svg or .png")
		}
		return nil
	})
}

func (p *plot) format() string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(p.path), ".")) }

func (p *plot) save(reports []network.Progress, r *network.Result) error {
	if p.path == "" {
		return nil
	}
	return create(p.path, func(w io.Writer) error { return report.ConvergenceOf(reports, r).WritePicture(w, p.format()) })
}

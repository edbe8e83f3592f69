package main

import (
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/internal/chart"
	"github.com/flowd-engine/flowd/network"
)

// plot collects a solve's reports, and draws them in the file that --plot names.
type plot struct {
	path    string
	reports []network.Progress
}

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

// reporter adds the plot to another reporter, which may be nil.
func (p *plot) reporter(next func(network.Progress)) func(network.Progress) {
	if p.path == "" {
		return next
	}
	return func(report network.Progress) {
		p.reports = append(p.reports, report)
		if next != nil {
			next(report)
		}
	}
}

func (p *plot) save() error {
	if p.path == "" {
		return nil
	}
	lines := []chart.Line{{Name: "primal"}, {Name: "dual"}, {Name: "gap"}}
	for _, r := range p.reports {
		for i, value := range []float64{r.Residuals.Primal, r.Residuals.Dual, r.Residuals.Gap} {
			lines[i].Add(r.Seconds, value)
		}
	}
	return create(p.path, func(w io.Writer) error { return chart.Write(w, p.format(), "seconds", lines) })
}

package report

import (
	"io"
	"slices"

	"github.com/flowd-engine/flowd/internal/report/chart"
	"github.com/flowd-engine/flowd/network"
)

// Run is one of the solves that a comparison draws.
type Run struct {
	Name    string
	Reports []network.Progress
}

// HasCurve reports whether the run measured an iterate.
func (r Run) HasCurve() bool { return slices.ContainsFunc(r.Reports, isMeasurement) }

// Line returns the run's largest residual, against seconds or iterations. It ends with the answer, if there is one.
func (r Run) Line(byIterations bool) chart.Line {
	line, points := chart.Line{Name: r.Name, Points: [][2]float64{}}, measurements(r.Reports)
	if len(r.Reports) > 0 {
		last := r.Reports[len(r.Reports)-1]
		if last.Phase == network.PhaseDone && !last.Unmeasured {
			points = append(points, last)
		}
		if last.Method != "" {
			line.Name += " (" + last.Method + ")"
		}
	}
	for _, p := range points {
		x := p.Seconds
		if byIterations {
			x = float64(p.Iteration)
		}
		line.Add(x, p.Residuals.Max())
	}
	return line
}

// Compare returns the largest residual of each of some runs.
func Compare(runs []Run, byIterations bool) Convergence {
	c := Convergence{Caption: "The largest residual", ByIterations: byIterations}
	for _, run := range runs {
		c.Lines = append(c.Lines, run.Line(byIterations))
	}
	return c
}

// WriteComparison draws some runs together, as "svg" or "png".
func WriteComparison(w io.Writer, format string, runs []Run, byIterations bool) error {
	c := Compare(runs, byIterations)
	labels := chart.Labels{Title: c.Caption, X: "seconds"}
	if byIterations {
		labels.X = "iterations"
	}
	return chart.Write(w, format, labels, c.Lines)
}

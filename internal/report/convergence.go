package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/flowd-engine/flowd/internal/report/chart"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// mostPoints is about one for each pixel of a chart's width.
const mostPoints = 800

// Convergence is how a solve came to its end.
type Convergence struct {
	// Caption says what happened, in words that hold even if nothing was measured.
	Caption string `json:"caption"`
	// Lines has the residuals against seconds. It is empty unless there are enough points for a curve.
	Lines []chart.Line `json:"lines,omitempty"`
	// ByIterations says that the lines are against those instead.
	ByIterations bool `json:"by_iterations,omitempty"`
	// Checks says what the answer was held to.
	Checks []Check `json:"checks,omitempty"`
}

// Check is one condition of optimality, and how far the answer is from it.
type Check struct {
	Name    string `json:"name"`
	Heading string `json:"heading"`
	Meaning string `json:"meaning"`
}

var conditions = [...]Check{
	{Name: "primal", Heading: "Primal residual"}, {Name: "dual", Heading: "Dual residual"}, {Name: "gap", Heading: "Gap"},
}

func valuesOf(r network.Residuals) [len(conditions)]float64 {
	return [...]float64{r.Primal, r.Dual, r.Gap}
}

// isMeasurement tells a report that measured an iterate from one that only marks time.
func isMeasurement(p network.Progress) bool {
	return p.Phase != network.PhaseStart && p.Phase != network.PhaseDone && (p.Residuals.Max() > 0 || p.ErrorBound != nil)
}

// ConvergenceOf returns the story that a solve's reports tell. The result is nil while it runs.
func ConvergenceOf(reports []network.Progress, r *network.Result) Convergence {
	return convergenceOf(kindOf(nil, cmp.Or(r, new(network.Result))), reports, r)
}

func convergenceOf(k kind, reports []network.Progress, r *network.Result) Convergence {
	measured := measurements(reports)
	if r != nil && r.Residuals != nil && len(measured) > 0 {
		end := max(r.SolveSeconds, measured[len(measured)-1].Seconds)
		measured = append(measured, network.Progress{Seconds: end, Residuals: *r.Residuals, ErrorBound: r.ErrorBound})
	}
	var c Convergence
	if len(measured) > 1 {
		c.Lines = linesOf(measured)
	}
	if r != nil {
		c.Checks = checks(k, r)
	}
	c.Caption = caption(r, len(reports) > 0, c.Lines != nil)
	return c
}

// measurements returns those of the last attempt, thinned evenly. An earlier attempt had another clock.
func measurements(reports []network.Progress) (kept []network.Progress) {
	for _, p := range reports {
		if p.Phase == network.PhaseStart {
			kept = nil
		} else if isMeasurement(p) {
			kept = append(kept, p)
		}
	}
	return trace.Thin(kept, mostPoints)
}

func linesOf(measured []network.Progress) []chart.Line {
	lines, bound := make([]chart.Line, len(conditions)), chart.Line{Name: "error bound"}
	for _, p := range measured {
		for i, value := range valuesOf(p.Residuals) {
			lines[i].Name = conditions[i].Name
			lines[i].Add(p.Seconds, value)
		}
		if p.ErrorBound != nil {
			bound.Add(p.Seconds, *p.ErrorBound)
		}
	}
	return slices.DeleteFunc(append(lines, bound), func(l chart.Line) bool { return len(l.Points) == 0 })
}

func checks(k kind, r *network.Result) []Check {
	switch {
	case r.Status == network.StatusInfeasible || r.Status == network.StatusUnbounded:
		return []Check{{"proof", "Certificate", "It was checked against the problem as given."}}
	case r.Status != network.StatusOptimal || r.Residuals == nil:
		return nil
	case r.ErrorBound != nil:
		heading := fmt.Sprintf("Error bound %.2g", *r.ErrorBound)
		return []Check{{"error bound", heading, "No value is further than this from optimal."}}
	case r.Values.Len() > 0:
		return []Check{{"proof", "Bellman's equation", "Each value was checked against it."}}
	}
	all := conditions
	for i, value := range valuesOf(*r.Residuals) {
		all[i].Heading += fmt.Sprintf(" %.2g", value)
		all[i].Meaning = k.meanings(r)[i]
		if r.Exact {
			all[i].Meaning += "."
		} else {
			all[i].Meaning += ", within the tolerance."
		}
	}
	return all[:]
}

func caption(r *network.Result, heard, drawn bool) string {
	switch {
	case r == nil && drawn:
		return "The residuals say how far the solve still is from an optimum."
	case r == nil:
		return "There is no curve to draw yet."
	case r.Status == network.StatusError:
		return "The job failed."
	}
	outcome := map[network.Status]string{
		network.StatusOptimal:    "Solved in",
		network.StatusInfeasible: "Proved infeasible in",
		network.StatusUnbounded:  "Proved unbounded in",
		network.StatusLimit:      "Stopped by a limit after",
		network.StatusCancelled:  "Cancelled after",
	}[r.Status]
	text := outcome + " " + duration(r.SolveSeconds)
	if r.Method != "" {
		text += " (" + work(r) + ")"
	}
	switch {
	case drawn:
		return text + "."
	case heard:
		return text + ". It ended before there was a curve to draw."
	}
	return text + ". Its progress was not recorded."
}

func duration(seconds float64) string {
	if seconds < 0.1 {
		return fmt.Sprintf("%.2f ms", 1000*seconds)
	}
	return fmt.Sprintf("%.3f s", seconds)
}

// WritePicture draws the convergence as "svg" or "png". With no curve to draw, it gives the caption and the checks.
func (c Convergence) WritePicture(w io.Writer, format string) error {
	if len(c.Lines) > 0 {
		return chart.Write(w, format, chart.Labels{Title: c.Caption, X: "seconds"}, c.Lines)
	}
	var entries []string
	for _, check := range c.Checks {
		entries = append(entries, check.Heading+". "+check.Meaning)
	}
	return chart.WriteCard(w, format, c.Caption, entries)
}

package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/engine/advice"
	"github.com/flowd-engine/flowd/network"
)

// summarise writes a result for people: the verdict first.
func summarise(w io.Writer, r *network.Result, a advice.Advice) error {
	var out strings.Builder
	row := func(label, text string) {
		if text != "" {
			fmt.Fprintf(&out, "%-10s %s\n", label, printable(text))
		}
	}
	row("status", verdict(r))
	if r.Objective != nil {
		row("objective", r.Objective.String())
	}
	if r.Cost != nil {
		row("cost", r.Cost.String())
	}
	if r.Status == network.StatusOptimal && r.Unrouted.Len() > 0 {
		row("unrouted", unrouted(&r.Unrouted))
	}
	row("why", r.Explanation)
	for _, line := range adviceRows(r, a) {
		row(line[0], line[1])
	}
	if r.Error != nil {
		row("error", r.Error.Message)
	}
	if r.ErrorBound != nil {
		row("error", fmt.Sprintf("at most %.2g in each value", *r.ErrorBound))
	} else if r.Residuals != nil && !r.Exact {
		row("residuals", residuals(*r.Residuals))
	}
	if r.Method != "" {
		row("method", work(r))
		row("time", fmt.Sprintf("%.3f s", r.SolveSeconds))
	}
	row("job", r.ID)
	row("workers", strings.Join(r.Workers, ", "))
	for _, warning := range r.Warnings {
		row("warning", warning)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// adviceRows returns the label and the text of each line of advice.
func adviceRows(r *network.Result, a advice.Advice) (rows [][2]string) {
	list := func(label string, lanes []advice.Lane, note func(advice.Lane) string) {
		for _, lane := range lanes[:min(len(lanes), advice.LanesShown)] {
			rows = append(rows, [2]string{label, fmt.Sprintf("%s, full at %v%s", lane.Name, lane.Capacity, note(lane))})
		}
		if more := len(lanes) - advice.LanesShown; more > 0 {
			rows = append(rows, [2]string{label, fmt.Sprintf("and %d more", more)})
		}
	}
	verb := "saves"
	if r.Maximize {
		verb = "gains"
	}
	list("widen", a.Savings, func(l advice.Lane) string { return fmt.Sprintf(": %s %v for each unit more", verb, l.Worth) })
	list("widen", a.Limits, func(advice.Lane) string { return ": more would flow" })
	list("cut", a.Cut, func(advice.Lane) string { return "" })
	if a.Short.Sign() > 0 && len(a.Cut) > 0 {
		rows = append(rows, [2]string{"needed", fmt.Sprintf("at least %v more capacity across the cut", a.Short)})
	}
	return rows
}

func unrouted(v *network.Vector) string {
	var supply, demand network.Decimal
	for i := range v.Len() {
		if left := v.At(i); left.Sign() > 0 {
			supply = supply.Add(left)
		} else {
			demand = demand.Sub(left)
		}
	}
	return fmt.Sprintf("%v of supply, %v of demand", supply, demand)
}

func verdict(r *network.Result) string {
	switch {
	case r.Exact:
		return string(r.Status) + ", proved exactly"
	case r.Status == network.StatusOptimal:
		return fmt.Sprintf("optimal to a tolerance of %g", r.Tolerance)
	}
	return string(r.Status)
}

func work(r *network.Result) string {
	text := r.Method
	if r.Grain != "" {
		text += " on " + r.Grain + "s"
	}
	for _, step := range []struct {
		count int64
		name  string
	}{{r.Iterations, "iteration"}, {r.Pivots, "pivot"}, {r.Augmentations, "shortest path"}} {
		if step.count > 0 {
			text += fmt.Sprintf(", %d %s", step.count, step.name)
		}
		if step.count > 1 {
			text += "s"
		}
	}
	if r.ObservedDelay != nil {
		text += fmt.Sprint(", observed delay ", *r.ObservedDelay)
	}
	return text
}

func residuals(r network.Residuals) string {
	return fmt.Sprintf("primal %.1e  dual %.1e  gap %.1e", r.Primal, r.Dual, r.Gap)
}

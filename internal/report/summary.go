package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/digest"
	"github.com/flowd-engine/flowd/network"
)

// Fact is one line of a summary. Several lines may have the same label.
type Fact struct {
	Label string `json:"label"`
	Text  string `json:"text"`
}

// Summary returns a result in words, the verdict first.
func Summary(r *network.Result, a advice.Advice) []Fact { return summary(r, advised(r, a)) }

func advised(r *network.Result, a advice.Advice) []Fact {
	return slices.Concat(shareFacts(r, a.Shares), adviceFacts(r, a))
}

func summary(r *network.Result, advice []Fact) (facts []Fact) {
	row := func(label, text string) {
		if text != "" {
			facts = append(facts, Fact{label, text})
		}
	}
	row("status", Verdict(r))
	if r.Objective != nil {
		row("objective", r.Objective.String())
	}
	if r.Bound != nil {
		row("bound", network.FloatDecimal(*r.Bound).String())
	}
	row("congestion", congestion[r.Congestion])
	if r.Cost != nil {
		row("cost", r.Cost.String())
	}
	if r.Status == network.StatusOptimal && r.Unrouted.Len() > 0 {
		row("unrouted", Unrouted(&r.Unrouted))
	}
	row("why", r.Explanation)
	facts = append(facts, advice...)
	for _, line := range digest.Of(r) {
		row(line.Label, line.Text)
	}
	if r.Error != nil {
		row("error", r.Error.Message)
	}
	if r.ErrorBound != nil {
		row("error", fmt.Sprintf("at most %.2g in each value", *r.ErrorBound))
	} else if r.Residuals != nil && !r.Exact {
		row("residuals", Residuals(*r.Residuals))
	}
	if r.Method != "" {
		row("method", work(r))
		row("time", duration(r.SolveSeconds))
	}
	row("job", r.ID)
	row("workers", strings.Join(r.Workers, ", "))
	for _, warning := range r.Warnings {
		row("warning", warning)
	}
	row("warning", scenarioWarning(r.Scenarios))
	return facts
}

// scenarioWarning gives the first warning of any scenario, and counts the others. It is "" if there is none.
func scenarioWarning(outcomes []network.Outcome) string {
	var all []string
	for _, o := range outcomes {
		all = append(all, o.Warnings...)
	}
	switch len(all) {
	case 0:
		return ""
	case 1:
		return all[0]
	}
	return fmt.Sprintf("%s; the table Scenarios has %d more", all[0], len(all)-1)
}

// congestion says what the objective is under each kind.
var congestion = map[network.Congestion]string{
	network.CongestionEquilibrium: "equilibrium: each trip takes a quickest path, and the objective is Beckmann's integral",
	network.CongestionSystem:      "system: the objective is the total time",
}

// shareFacts says what the commodities deliver and cost.
func shareFacts(r *network.Result, shares []advice.Share) (facts []Fact) {
	noun := "cost"
	switch {
	case r.Maximize:
		noun = "gain"
	case r.Congestion != "":
		noun = "total time"
	}
	for _, s := range shares[:min(len(shares), advice.MostShown)] {
		facts = append(facts, Fact{"commodity", fmt.Sprintf("%s: delivers %v at a %s of %v", s.Name, s.Delivered, noun, s.Cost)})
	}
	if more := len(shares) - advice.MostShown; more > 0 {
		facts = append(facts, Fact{"commodity", fmt.Sprintf("and %d more", more)})
	}
	return facts
}

// progressFacts says how far a running solve has come.
func progressFacts(reports []network.Progress) []Fact {
	if len(reports) == 0 {
		return nil
	}
	last := reports[len(reports)-1]
	facts := []Fact{{"time", fmt.Sprintf("%.1f s", last.Seconds)}}
	if steps := work(&network.Result{Iterations: last.Iteration, Pivots: last.Pivots}); steps != "" {
		facts = append(facts, Fact{"work", strings.TrimPrefix(steps, ", ")})
	}
	if isMeasurement(last) {
		facts = append(facts, Fact{"estimate", fmt.Sprintf("%.9g", last.Objective)})
	}
	if last.Stalled != "" {
		facts = append(facts, Fact{"warning", "The job is waiting for " + last.Stalled + ", which has gone silent."})
	}
	return facts
}

func adviceFacts(r *network.Result, a advice.Advice) (facts []Fact) {
	list := func(label string, arcs []advice.Bottleneck, note func(advice.Bottleneck) string) {
		for _, arc := range arcs[:min(len(arcs), advice.MostShown)] {
			facts = append(facts, Fact{label, fmt.Sprintf("%s, full at %v%s", arc.Name, arc.Capacity, note(arc))})
		}
		if more := len(arcs) - advice.MostShown; more > 0 {
			facts = append(facts, Fact{label, fmt.Sprintf("and %d more", more)})
		}
	}
	verb := "saves"
	if r.Maximize {
		verb = "gains"
	}
	list("widen", a.Savings, func(l advice.Bottleneck) string { return fmt.Sprintf(": %s %v for each unit more", verb, l.Worth) })
	list("widen", a.Tolls, func(l advice.Bottleneck) string {
		return fmt.Sprintf(": %s up to %v for each unit more", verb, l.Worth)
	})
	for _, d := range a.Delays {
		text := fmt.Sprintf("%s carries %v, and takes %v in place of %v", d.Name, d.Flow, d.Time, d.FreeTime)
		facts = append(facts, Fact{"delay", text})
	}
	list("widen", a.Limits, func(advice.Bottleneck) string { return ": more would flow" })
	list("cut", a.Cut, func(advice.Bottleneck) string { return "" })
	if a.Short.Sign() > 0 && len(a.Cut) > 0 {
		facts = append(facts, Fact{"needed", fmt.Sprintf("at least %v more capacity across the cut", a.Short)})
	}
	return facts
}

// Unrouted says how much supply and demand a plan leaves.
func Unrouted(v *network.Vector) string {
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

// Verdict returns the status, and how firmly it is proved.
func Verdict(r *network.Result) string {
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

// Residuals returns the three residuals on one line.
func Residuals(r network.Residuals) string {
	return fmt.Sprintf("primal %.1e  dual %.1e  gap %.1e", r.Primal, r.Dual, r.Gap)
}

package planner

import (
	"context"
	"encoding/json"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/analysis/ranges"
	"github.com/flowd-engine/flowd/internal/analysis/routes"
	"github.com/flowd-engine/flowd/network"
)

func refuted(format string, args ...any) error {
	return network.Errorf(network.CodeCheckFailed, format, args...)
}

// sameJSON compares numbers by their values.
func sameJSON(a, b any) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && slices.Equal(first, second)
}

// CheckFindings verifies the routes and the ranges of a result that has passed [network.Check]. They follow from
// its flows and prices with no solve, so it finds them again. The error is ctx's, or a [*network.Error].
func CheckFindings(ctx context.Context, problem network.Problem, r *network.Result) error {
	hasRoutes, hasRanges := r.Routes != nil || r.CostToServe != nil, r.CostLow != nil || r.CostHigh != nil || r.Margins != nil
	if !hasRoutes && !hasRanges {
		return nil
	}
	o := analysis.OutlineOf(problem, r.Undirected)
	if r.Status != network.StatusOptimal || o == nil {
		return refuted("only the optimum of a network has routes and ranges")
	}
	want := *r
	if hasRoutes {
		if err := routes.Check(problem, r); err != nil {
			return err
		}
		routes.Find(problem, &want)
		if !sameJSON(r.Routes, want.Routes) || !sameJSON(r.CostToServe, want.CostToServe) {
			return refuted("the routes and the costs to serve must follow from the flows")
		}
	}
	if !hasRanges {
		return nil
	}
	if err := ranges.Find(ctx, problem, &want, rangedNodes(o, r), func(int, int) {}); err != nil {
		return network.AsError(err, network.CodeCheckFailed)
	}
	return compareRanges(r, &want)
}

// rangedNodes returns nodes that cover all that a result has ranged, or nil for all.
func rangedNodes(o *analysis.Outline, r *network.Result) (nodes []int) {
	if r.RangedArcs == nil {
		return nil
	}
	nodes = []int{}
	for _, a := range r.RangedArcs {
		if a >= 1 && a <= len(o.Tail) {
			nodes = append(nodes, int(o.Tail[a-1]))
		}
	}
	for _, m := range r.Margins {
		if m.Node != "" {
			nodes = append(nodes, o.Match(m.Node)...)
		}
	}
	return nodes
}

// compareRanges tests that each range and each margin of a result is among those that were found again.
func compareRanges(r, want *network.Result) error {
	count := r.Flows.Len()
	if r.RangedArcs != nil {
		count = len(r.RangedArcs)
	}
	if len(r.CostLow) != count || len(r.CostHigh) != count || len(r.CostNow) != count {
		return refuted("the result must have %d ranges", count)
	}
	for i := range count {
		arc, k, found := i+1, i, true
		if r.RangedArcs != nil {
			arc = r.RangedArcs[i]
			k, found = slices.BinarySearch(want.RangedArcs, arc)
		}
		rangeOf := func(r *network.Result, i int) []any { return []any{r.CostLow[i], r.CostNow[i], r.CostHigh[i]} }
		if !found || !sameJSON(rangeOf(r, i), rangeOf(want, k)) {
			return refuted("the range of arc %d does not follow from the flows", arc)
		}
	}
	key := func(m network.Margin) string {
		text, _ := json.Marshal(m) // It has only text and finite numbers.
		return string(text)
	}
	known := map[string]bool{}
	for _, m := range want.Margins {
		known[key(m)] = true
	}
	if i := slices.IndexFunc(r.Margins, func(m network.Margin) bool { return !known[key(m)] }); i >= 0 {
		return refuted("the worth of %v does not follow from the flows", r.Margins[i].Cell)
	}
	return nil
}

// CheckScenarios verifies the outcomes in a result that has passed [network.Check]. An outcome holds no proof,
// so each of the study's scenarios is solved again, and that answer is checked. The study's options ask the result's question.
func (s *Study) CheckScenarios(ctx context.Context, r *network.Result) error {
	if len(r.Scenarios) != s.Scenarios() {
		return refuted("the result has %d scenarios, but %d were given", len(r.Scenarios), s.Scenarios())
	}
	q := newQueue(s.Scenarios(), func(int, int) {})
	s.drain(ctx, &Base{Result: r}, q)
	outcomes, _ := q.close()
	for i, want := range outcomes {
		switch given := r.Scenarios[i]; {
		case want == nil:
			return ctx.Err()
		case given.Name != want.Name:
			return refuted("scenario %d is %.40q, and not %.40q", i+1, want.Name, given.Name)
		case given.Status == network.StatusLimit || given.Status == network.StatusCancelled: // It claims nothing.
		case given.Status != want.Status:
			return refuted("the scenario %.40q is %s, and not %s", want.Name, want.Status, given.Status)
		case !agree(given.Objective, want.Objective, given, want) || !agree(given.Change, want.Change, given, want):
			return refuted("the scenario %.40q has the objective %v and the change %v", want.Name, want.Objective, want.Change)
		}
	}
	return nil
}

// agree compares a number of two outcomes, within what two solves to the default tolerance may differ by.
func agree(a, b *network.Decimal, given network.Outcome, want *network.Outcome) bool {
	const tolerance = 1e-5
	switch {
	case a == nil || b == nil:
		return a == b
	case given.Exact || want.Exact:
		return a.Cmp(*b) == 0
	}
	return math.Abs(a.Sub(*b).Float64()) <= tolerance*(1+math.Abs(want.Objective.Float64()))
}

// OptionsOf returns the options that ask a result's question of its problem.
func OptionsOf(problem network.Problem, r *network.Result) config.Options {
	o := config.Options{Balance: r.Balance, Maximize: r.Maximize, Undirected: r.Undirected, Congestion: r.Congestion}
	names := func(nodes []int) config.Nodes {
		var list []string
		for _, v := range nodes {
			list = append(list, analysis.OutlineOf(problem, false).Name(v-1))
		}
		return config.NodeList(list...)
	}
	o.Source, o.Sink = names(r.Sources), names(r.Sinks)
	return o
}

package engine

import (
	"cmp"
	"encoding/json"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// attachIterate gives a result that a limit has stopped the driver's last point, in the terms of the user's problem.
func (s *solve) attachIterate(r *network.Result) {
	point := s.Iterate
	if point == nil {
		r.Warnings = append(r.Warnings, "there is no iterate to keep: the method had none when it was stopped")
		return
	}
	point.Status, point.Objective = network.StatusOptimal, cmp.Or(point.Objective, new(network.Decimal)) // Only that is restored.
	point = s.Stack.Back(point)
	kept := &network.Iterate{
		Flows: point.Flows, Prices: point.Prices, Unrouted: point.Unrouted, Added: point.Added, Shared: point.Shared,
		X: point.X, Duals: point.Duals, Values: point.Values, Names: NamesOf(s.plan.question.Given),
	}
	if _, err := json.Marshal(kept); err != nil {
		r.Warnings = append(r.Warnings, "there is no iterate to keep: it has overflowed")
		return
	}
	r.LastIterate = kept
}

// startFrom returns the point of an earlier result, or nil for no result.
// That of a network is matched to the problem later. Any other must be of a problem of the same shape.
func startFrom(earlier *network.Result, problem network.Problem) (*network.Result, error) {
	if earlier == nil {
		return nil, nil //nolint:nilnil // The start is cold.
	}
	if it := earlier.LastIterate; it != nil {
		earlier = &network.Result{
			Status: network.StatusOptimal, Flows: it.Flows, Prices: it.Prices, Unrouted: it.Unrouted, Added: it.Added,
			Names: it.Names, Shared: it.Shared, X: it.X, Duals: it.Duals, Values: it.Values,
		}
	}
	fits, wanted := earlier.Prices.Len() > 0, "a network's optimal result, with its flows and prices"
	switch p := problem.(type) {
	case *network.LP:
		fits = earlier.X.Len() == len(p.Columns) && earlier.Duals.Len() == len(p.Rows)+len(p.Budgets)
		wanted = "an optimal result with a value for each column and a dual for each row"
	case *network.MDP:
		fits, wanted = earlier.Values.Len() == len(p.States), "an optimal result with a value for each state"
	case *network.Multiflow:
		fits, wanted = fitsCommodities(&earlier.Shared, p), "an optimal result with the same commodities, nodes and arcs"
	}
	if earlier.Status != network.StatusOptimal || !fits {
		return nil, badOption("warm-start needs %s, or such an iterate as keep-iterate leaves at a limit", wanted)
	}
	return earlier, nil
}

func fitsCommodities(point *network.Shared, m *network.Multiflow) bool {
	foreign := func(number int) bool { return number < 1 || number > len(m.Arcs) }
	fits := func(own network.CommodityFlow, name string) bool {
		hasNodes := own.Prices == nil || len(own.Prices) == m.Nodes
		return own.Name == name && hasNodes && len(own.Flows) == len(own.Arcs) && !slices.ContainsFunc(own.Arcs, foreign)
	}
	hasNodes := point.NodeTolls == nil || len(point.NodeTolls) == m.Nodes
	return len(point.Tolls) == len(m.Arcs) && hasNodes && slices.EqualFunc(point.Commodities, m.CommodityNames(), fits)
}

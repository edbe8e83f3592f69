package planner

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

const (
	// mostMoves is how many arcs an outcome names.
	mostMoves = 5
	// shownDigits is as many as the default tolerance vouches for. slightMove is the share of a flow that it may explain.
	shownDigits, slightMove = 6, 1e-4
)

// Base is the unchanged problem's result, with the work that its solve took.
type Base struct {
	Result *network.Result `json:"result"`
	Work   int64           `json:"work"`
}

// comparison is what the solves of a study's scenarios share.
type comparison struct {
	*Study
	base *Base
	// options are those of a scenario's own solve.
	options config.Options
	// flat is the unchanged problem as a plain network, and optimum its flows and prices. They are nil if there are none.
	flat    *network.Network
	optimum *network.Result
}

// Work solves the scenarios that exchange hands out, on each of the study's cores. It gives exchange
// the last answer, or nil at first, from several goroutines. It returns once there are no more, or ctx ends.
func (s *Study) Work(ctx context.Context, base *Base, exchange func(*Answer) (index int, ok bool)) {
	c := s.newComparison(base)
	parallel.Each(min(s.Cores, s.Scenarios()), func(int) {
		var trials *live.Trials
		for i, ok := exchange(nil); ok; {
			if trials == nil && c.flat != nil {
				trials = live.NewTrials(c.flat, c.optimum, base.Work, s.asideEnv())
			}
			outcome := c.outcome(ctx, i, trials)
			if ctx.Err() != nil {
				return
			}
			i, ok = exchange(&Answer{i, outcome})
		}
	})
}

func (s *Study) newComparison(base *Base) *comparison {
	c := &comparison{Study: s, base: base, options: s.options.WithoutQuestions()}
	c.options.Balance = cmp.Or(c.options.Balance, base.Result.Balance) // It may be a configured default.
	c.options.Workers, c.options.Transport, c.options.TimeLimit = 0, "", 0
	if base.Result.Status != network.StatusOptimal || !base.Result.Exact {
		return c
	}
	if q, stack := c.flatten(s.problem); q != nil {
		c.flat, c.optimum = stack.Problem().(*network.Network), stack.Lift(base.Result)
	}
	return c
}

// flatten returns a problem's question with its plain network, or nil if it has none.
func (c *comparison) flatten(problem network.Problem) (*restate.Question, restate.Stack) {
	q, err := restate.Ask(problem, c.options)
	if err != nil {
		return nil, restate.Stack{}
	}
	stack, isFlat := q.Flat()
	if !isFlat {
		return nil, restate.Stack{}
	}
	return q, stack
}

// outcome solves a scenario: as a trial if it can, and otherwise from cold.
func (c *comparison) outcome(ctx context.Context, i int, trials *live.Trials) network.Outcome {
	problem, warnings := c.scenarios.Apply(i)
	o := network.Outcome{Name: c.scenarios.Title(i), Warnings: warnings}
	r, err := c.try(ctx, problem, trials), error(nil)
	if r == nil {
		r, err = c.solveCold(ctx, problem)
	}
	if err != nil {
		o.Status, o.Explanation = network.StatusError, "The changed problem is not valid: "+err.Error()+"."
		return o
	}
	c.diagnose(ctx, problem, r)
	o.Status, o.Objective, o.Exact, o.Method = r.Status, r.Objective, r.Exact, r.Method
	o.Costs, o.Shortfall, o.Explanation = r.Costs, r.Shortfall, r.Explanation
	if before := c.base.Result; r.Status == network.StatusOptimal && before.Status == network.StatusOptimal {
		o.Change, o.Moved = new(r.Objective.Sub(*before.Objective)), c.moves(r)
	}
	return o
}

func (c *comparison) solveCold(ctx context.Context, problem network.Problem) (*network.Result, error) {
	r, err := engine.Solve(ctx, problem, c.options, c.asideEnv())
	if err == nil || network.AsError(err, "").Code != network.CodeBadOption {
		return r, err
	}
	// The scenario has spoilt the shape that the named method needs.
	o := c.options
	question := config.Options{
		Balance: o.Balance, Maximize: o.Maximize, Undirected: o.Undirected,
		Source: o.Source, Sink: o.Sink, Congestion: o.Congestion,
	}
	return engine.Solve(ctx, problem, question, c.asideEnv())
}

// try returns a checked result of a changed problem, from the unchanged one's optimum. It returns nil if it has none.
func (c *comparison) try(ctx context.Context, problem network.Problem, trials *live.Trials) *network.Result {
	if trials == nil {
		return nil
	}
	q, stack := c.flatten(problem)
	if q == nil {
		return nil
	}
	edits, sameShape := editsBetween(c.flat, stack.Problem().(*network.Network))
	if !sameShape {
		return nil
	}
	r, err := trials.Try(ctx, edits)
	if err != nil || r.Status == network.StatusUnbounded {
		return nil
	}
	r = stack.Back(r)
	if err := q.Check(ctx, r); err != nil {
		c.env.Log.Debug("a trial failed its check, so the scenario is solved from cold", "cause", err)
		return nil
	}
	r.Explanation = network.Explain(problem, r)
	return r
}

// editsBetween returns the edits that turn one network into another, if the two have the same nodes and arcs.
func editsBetween(before, after *network.Network) (edits []network.Edit, sameShape bool) {
	if before.Nodes() != after.Nodes() || !same(before.Tail, after.Tail) || !same(before.Head, after.Head) {
		return nil, false
	}
	var arcs []int
	for _, pair := range [][2]*network.Vector{
		{&before.Cost, &after.Cost}, {&before.Lower, &after.Lower}, {&before.Upper, &after.Upper},
	} {
		arcs = slices.AppendSeq(arcs, live.Differences(pair[0], pair[1]))
	}
	for a, differ := 0, !same(before.Uncapacitated, after.Uncapacitated); differ && a < before.Arcs(); a++ {
		if before.Capacitated(a) != after.Capacitated(a) {
			arcs = append(arcs, a)
		}
	}
	slices.Sort(arcs)
	for _, a := range slices.Compact(arcs) {
		arc := after.Arc(a)
		edit := network.Edit{Arc: a + 1, Cost: &arc.Cost, Lower: &arc.Lower, Uncapacitated: arc.Uncapacitated}
		if !arc.Uncapacitated {
			edit.Capacity = &arc.Upper
		}
		edits = append(edits, edit)
	}
	for v := range live.Differences(&before.Supply, &after.Supply) {
		edits = append(edits, network.Edit{Node: strconv.Itoa(v + 1), Supply: new(after.Supply.At(v))})
	}
	return edits, true
}

// same is quick for two slices that share their storage.
func same[T comparable](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) || slices.Equal(a, b)
}

// moves returns the arcs whose flow differs most from the base's.
func (c *comparison) moves(r *network.Result) (moves []network.Move) {
	before, after := &c.base.Result.Flows, &r.Flows
	size := func(a int) float64 { return math.Abs(after.Float(a) - before.Float(a)) }
	arcs, isExact := slices.Collect(live.Differences(before, after)), r.Exact && c.base.Result.Exact
	slices.SortStableFunc(arcs, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
	for _, a := range arcs[:min(len(arcs), mostMoves)] {
		move := network.Move{Arc: a + 1, Before: before.At(a), After: after.At(a)}
		move.From, move.To = c.scenarios.Ends(a)
		if !isExact {
			move.Before, move.After = shown(before.Float(a), size(a)), shown(after.Float(a), size(a))
		}
		if isExact || size(a) > slightMove*(1+math.Abs(before.Float(a))) {
			moves = append(moves, move)
		}
	}
	return moves
}

// shown rounds a flow that is not exact, and that has moved by so much.
func shown(flow, move float64) network.Decimal {
	if math.Abs(flow) < slightMove*move {
		return network.Decimal{}
	}
	return usage.Rounded(flow, shownDigits)
}

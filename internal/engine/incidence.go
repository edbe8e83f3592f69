package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/program/incidence"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// asNetwork returns the methods for networks, if the question is a linear program that is one, or several that share capacities.
// The methods for programs follow them in the plan, since they forgive rows that miss each other only by rounding.
func (p *plan) asNetwork() []pick {
	program, isProgram := p.question.Plain.(*network.LP)
	if !isProgram || p.start != nil || p.options.Finish == config.FinishNone {
		return nil
	}
	tolerance := (&job.Job{Options: p.options}).Target()
	if divisors, err := incidence.Divisors(program); err == nil {
		try := &networkTry{what: "a network, and is solved as one"}
		try.state = func() (restate.Restatement, bool) { return restate.AsNetwork(program, divisors, tolerance) }
		return p.picksAfter(try, feature.Network, catalog.Auction, catalog.Auto)
	}
	if lp.Small(program) {
		return nil
	}
	sharing := incidence.FindSharing(program)
	if sharing == nil {
		return nil
	}
	try := &networkTry{
		what:      "several commodities that share capacities, and is solved as such",
		tolerance: tolerance / sharperForPrograms,
	}
	try.state = func() (restate.Restatement, bool) { return restate.AsCommodities(program, sharing, tolerance) }
	return p.picksAfter(try, feature.Commodities, catalog.Altstep)
}

// sharperForPrograms divides the tolerance of an iteration that stands in for the simplex method,
// whose answers have many more digits.
const sharperForPrograms = 100

// picksAfter returns the methods with some names that take what a try makes.
func (p *plan) picksAfter(try *networkTry, made feature.Set, names ...string) (picks []pick) {
	for _, m := range methods {
		if !slices.Contains(names, m.name) || !m.takes.Has(made) || p.untaken(m) != "" || !m.suits(p.question.Plain) {
			continue
		}
		route, _ := p.route(m, made)
		m.run = try.sharpened(m.run)
		picks = append(picks, pick{method: m, route: slices.Insert(route, 0, restate.Rule{Apply: try.restate}), try: try})
	}
	return picks
}

// networkTry is what the picks of [plan.asNetwork] share.
type networkTry struct {
	// what completes the sentence "The program is".
	what  string
	state func() (_ restate.Restatement, stated bool)
	// tolerance, if set, takes the place of the job's.
	tolerance float64

	restated restate.Restatement // once it is made
	failed   bool
}

func (t *networkTry) restate(_ network.Problem, env restate.Env) (restate.Restatement, error) {
	if t.restated == nil && !t.failed {
		var stated bool
		t.restated, stated = t.state()
		t.failed = !stated
		if stated {
			env.Tell("The program is " + t.what + ".")
		}
	}
	if t.failed {
		return nil, job.Declined("")
	}
	return t.restated, nil
}

func (t *networkTry) sharpened(run job.Driver[network.Problem]) job.Driver[network.Problem] {
	return func(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
		sharper := *j
		sharper.Tolerance = cmp.Or(t.tolerance, j.Tolerance)
		return run(ctx, &sharper, problem)
	}
}

// judge returns a pick's error, or declines if its answer does not hold for the program.
func (t *networkTry) judge(j *job.Job, r *network.Result, err error) error {
	if settled, isSettled := errors.AsType[restate.Settled](err); isSettled {
		r = settled.Result
	} else if err != nil {
		return err
	}
	if stopped := r.Status == network.StatusLimit; stopped && j.OutOfIterations() || !stopped && j.Accepts(r) {
		return err
	}
	t.failed = true
	return job.Declined("The network's answer turned on the last digits of the data, so the program was solved as it stands.")
}

package engine

import (
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/program/incidence"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// asNetwork returns the exact methods for networks, if the question is a linear program that is one.
// The methods for programs follow them in the plan, since they forgive rows that miss each other only by rounding.
func (p *plan) asNetwork() (picks []pick) {
	lp, isProgram := p.question.Plain.(*network.LP)
	if !isProgram || p.warm || p.options.Finish == config.FinishNone {
		return nil
	}
	divisors, err := incidence.Divisors(lp)
	if err != nil {
		return nil
	}
	try := &networkTry{lp: lp, divisors: divisors, tolerance: (&job.Job{Options: p.options}).Target()}
	for _, m := range methods {
		isExact := m.name == catalog.Auction || m.name == catalog.Auto
		if !isExact || p.untaken(m) != "" || !m.suits(lp) {
			continue
		}
		route, _ := p.route(m, feature.Network)
		picks = append(picks, pick{method: m, route: slices.Insert(route, 0, restate.Rule{Apply: try.restate}), try: try})
	}
	return picks
}

// networkTry is what the picks of [plan.asNetwork] share.
type networkTry struct {
	lp        *network.LP
	divisors  []float64
	tolerance float64

	restated restate.Restatement // once it is made
	failed   bool
}

func (t *networkTry) restate(_ network.Problem, env restate.Env) (restate.Restatement, error) {
	if t.restated == nil && !t.failed {
		var stated bool
		t.restated, stated = restate.AsNetwork(t.lp, t.divisors, t.tolerance)
		t.failed = !stated
		if stated {
			env.Tell("The program is a network, and is solved as one.")
		}
	}
	if t.failed {
		return nil, job.Declined("")
	}
	return t.restated, nil
}

// judge returns a pick's error, or declines if its answer does not hold for the program.
func (t *networkTry) judge(j *job.Job, r *network.Result, err error) error {
	if settled, isSettled := errors.AsType[restate.Settled](err); isSettled {
		r = settled.Result
	} else if err != nil {
		return err
	}
	if r.Status == network.StatusLimit || j.Accepts(r) {
		return err
	}
	t.failed = true
	return job.Declined("The network's answer turned on the last digits of the data, so the program was solved as it stands.")
}

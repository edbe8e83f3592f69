package actors

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// plan is a method with options that all apply to it.
type plan struct {
	config.Options
	method method
	asked  config.Options // without the defaults
}

// defaultTolerance is the contract's.
const defaultTolerance = 1e-6

func (p *plan) tolerance() float64 { return cmp.Or(p.Tolerance, defaultTolerance) }

// newPlan refuses an option that does not apply, but only drops such a default.
func newPlan(problem network.Problem, options, defaults config.Options) (plan, error) {
	if problem == nil {
		return plan{}, network.Errorf(network.CodeBadInput, "there is no problem to solve")
	}
	if err := cmp.Or(problem.Validate(), options.Validate()); err != nil {
		return plan{}, err
	}
	var given config.Options
	for name, text := range options.All() {
		_ = given.Set(name, text) // valid, and now in its usual spelling
	}
	p, err := planWith(problem, given)
	if err != nil && given.Method == "" && defaults.Method != "" {
		// The options may be meant for the default method, as rho would be.
		given.Method = defaults.Method
		p, err = planWith(problem, given)
	}
	if err != nil {
		return plan{}, err
	}
	set := map[string]bool{}
	for name := range given.All() {
		set[name] = true
	}
	for name, text := range defaults.All() {
		if more := p.Options; !set[name] && more.Set(name, text) == nil {
			if richer, err := planWith(problem, more); err == nil {
				p = richer
			}
		}
	}
	if _, ok := problem.(*network.MDP); ok && p.Discount == 0 {
		return plan{}, network.Errorf(network.CodeBadOption, "a decision process needs the option discount, as in --discount 0.95")
	}
	p.asked = given
	return p, nil
}

func planWith(problem network.Problem, o config.Options) (plan, error) {
	name := cmp.Or(o.Method, config.Auto)
	noun, methods := methodsFor(problem)
	i := slices.IndexFunc(methods, func(m method) bool { return m.name == name })
	if i < 0 && name == config.Auto {
		i = slices.IndexFunc(methods, func(m method) bool { return m.admit == nil || m.admit(problem) == nil })
		name = methods[i].name
	}
	if i < 0 {
		return plan{}, network.Errorf(network.CodeBadOption, "the method %s does not apply to %s", name, noun)
	}
	for option, text := range o.All() {
		if option != "method" && option != "time-limit" && text != config.Auto && !slices.Contains(methods[i].options, option) {
			return plan{}, network.Errorf(network.CodeBadOption, "%s does not apply to the method %s on %s", option, name, noun)
		}
	}
	n, isNetwork := problem.(*network.Network)
	switch {
	case isNetwork && cmp.Or(o.Balance, network.BalanceExact) != network.BalanceExact && (n.Kind == network.MaxFlow || o.Finish == config.FinishNone):
		return plan{}, network.Errorf(network.CodeBadOption, "balance does not apply to a maximum flow, or with finish none")
	case o.Finish == config.FinishExact && (!isNetwork || n.Convex()):
		return plan{}, network.Errorf(network.CodeBadOption, "finish exact applies only to a network with linear costs")
	case name == config.MethodSimplex && o.Finish == config.FinishNone:
		return plan{}, network.Errorf(network.CodeBadOption, "finish none does not apply to the method simplex, which is always exact")
	case o.Grain == config.GrainElement && o.Shards != 0:
		return plan{}, network.Errorf(network.CodeBadOption, "shards does not apply to the grain element")
	}
	if admit := methods[i].admit; admit != nil {
		if err := admit(problem); err != nil {
			return plan{}, network.Errorf(network.CodeBadOption, "the method %s does not apply: %v", name, err)
		}
	}
	return plan{Options: o, method: methods[i]}, nil
}

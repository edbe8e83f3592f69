package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// plan is a question, with the methods that may answer it.
type plan struct {
	question *restate.Question
	options  config.Options
	// start, if set, is the point of an earlier result.
	start *network.Result
	// picks has the method to run, and then those to run if it declines.
	picks []pick
}

// pick is a method that takes a plan's question, by some restatements.
type pick struct {
	method
	route []restate.Rule
	try   *networkTry // set if the route begins by stating a program as a network
}

func badOption(format string, args ...any) error {
	return network.Errorf(network.CodeBadOption, format, args...)
}

// newPlan refuses an option that does not apply. A configured default that does not apply is only left out.
func newPlan(problem network.Problem, options config.Options, env job.Env) (*plan, error) {
	q, err := restate.Ask(problem, options)
	if err != nil {
		return nil, err
	}
	if options.Workers > 1 && env.Conn == nil {
		return nil, badOption("workers does not apply to a solve in one process; submit the job to a daemon")
	}
	if env.WarmStart != nil && feature.Of(problem).Has(feature.Plan) {
		return nil, badOption("warm-start does not apply to %s", feature.Plan)
	}
	start, err := startFrom(env.WarmStart, q.Given)
	if err != nil {
		return nil, err
	}
	p := &plan{question: q, start: start}
	for name, text := range options.All() {
		_ = p.options.Set(name, text) // It is valid, and this gives it its usual spelling.
	}
	p.options.Balance = q.Balance
	err = p.choose()
	if err != nil && p.options.Method == "" && env.Defaults.Method != "" {
		// The options may be meant for the default method, as rho would be.
		p.options.Method = env.Defaults.Method
		err = p.choose()
	}
	if err != nil {
		return nil, err
	}
	p.addDefaults(env.Defaults)
	if q.Features().Has(feature.Process) && p.options.Discount == 0 {
		return nil, badOption("a decision process needs the option discount, as in --discount 0.95")
	}
	return p, nil
}

// addDefaults adds each default that is not overridden, and that leaves the plan valid.
// Of an iteration's options, only a default for the finish may change the method.
func (p *plan) addDefaults(defaults config.Options) {
	asked := maps.Collect(p.options.All())
	for name, text := range defaults.All() {
		if _, overridden := asked[name]; overridden {
			continue
		}
		richer := plan{options: p.options, start: p.start}
		if err := richer.options.Set(name, text); err != nil {
			continue
		}
		question, err := p.question.Under(richer.options.Balance)
		if err != nil {
			continue
		}
		richer.question = question
		if err := richer.choose(); err != nil {
			continue
		}
		mayPick := catalog.Options[name] != catalog.Iteration || name == "finish"
		if mayPick || richer.picks[0].name == p.picks[0].name {
			*p = richer
		}
	}
}

// choose finds the methods that take the question and the options.
func (p *plan) choose() error {
	has := p.question.Features()
	if err := p.conflict(has); err != nil {
		return err
	}
	name := cmp.Or(p.options.Method, catalog.Auto)
	p.picks = nil
	if name != catalog.Auto {
		named, err := p.named(name, has)
		if err != nil {
			return err
		}
		p.picks = []pick{named}
	} else {
		p.picks = p.asNetwork()
	}
	var passedOver string // an option that a method with a better claim does not take
	for _, m := range methods {
		route, refused := p.route(m, has)
		picked := len(p.picks) > 0 && m.name == p.picks[0].name
		if m.suits == nil || picked || refused != 0 || !m.suits(p.question.Plain) {
			continue
		}
		if option := p.untaken(m); option != "" {
			passedOver = option
			continue
		}
		if len(p.picks) == 0 && passedOver != "" && passedOver != warmStart {
			m.why = fmt.Sprintf("The option %s is for the iteration.", passedOver)
		}
		p.picks = append(p.picks, pick{method: m, route: route})
	}
	if len(p.picks) > 0 {
		return nil
	}
	if passedOver != "" {
		return p.refuseOption(passedOver, name, has)
	}
	return badOption("no method applies to %s", has)
}

// named returns the row with a name that takes the question.
func (p *plan) named(name string, has feature.Set) (pick, error) {
	var obstacle feature.Set
	var untaken string
	for _, m := range methods {
		if m.name != name {
			continue
		}
		route, refused := p.route(m, has)
		if refused != 0 {
			obstacle = max(obstacle, refused&-refused) // The later a feature is, the more it says.
			continue
		}
		if option := p.untaken(m); option != "" {
			untaken = cmp.Or(untaken, option)
			continue
		}
		if m.admit != nil {
			if err := m.admit(p.question.Plain); err != nil {
				return pick{}, badOption("the method %s does not apply: %v", name, err)
			}
		}
		m.why = ""
		return pick{method: m, route: route}, nil
	}
	if untaken != "" {
		return pick{}, p.refuseOption(untaken, name, has)
	}
	return pick{}, badOption("the method %s does not apply to %s", name, obstacle)
}

func (p *plan) route(m method, has feature.Set) ([]restate.Rule, feature.Set) {
	return restate.Route(has, m.takes, p.options.Finish != config.FinishNone)
}

// untaken returns an option that is set and that does not apply to a method, or "".
func (p *plan) untaken(m method) string {
	for name, text := range p.options.All() {
		asksNothing := text == config.Auto || name == "workers" && p.options.Workers == 1
		taken := slices.Contains(m.options, name) || slices.Contains(m.options, name+" "+text)
		if catalog.Options[name] == catalog.Iteration && !asksNothing && !taken {
			return name
		}
	}
	if p.start != nil && !p.canStart(m) {
		return warmStart
	}
	return ""
}

// canStart reports whether a method takes a start. None is carried into the program that states a network.
func (p *plan) canStart(m method) bool {
	isStated := m.takes.Has(feature.Program) && !p.question.Features().Has(feature.Program)
	return slices.Contains(m.options, warmStart) && !isStated
}

func (p *plan) refuseOption(option, name string, has feature.Set) error {
	switch {
	case option == "finish" && p.options.Finish == config.FinishNone && !has.Has(feature.Process):
		return badOption("finish none does not apply to the method %s, which is always exact", name)
	case option != warmStart:
		return badOption("%s does not apply to the method %s on %s", option, name, has)
	}
	var names []string
	for _, m := range methods {
		if _, refused := p.route(m, has); refused == 0 && p.canStart(m) && !slices.Contains(names, m.name) {
			names = append(names, m.name)
		}
	}
	if names == nil {
		return badOption("warm-start does not apply to %s", has)
	}
	return badOption("warm-start applies only to the methods %s", strings.Join(names, ", "))
}

// conflict returns an error for options that no method could take together, or on this problem.
func (p *plan) conflict(has feature.Set) error {
	o, q := p.options, p.question
	balances, approximates := has.Has(feature.Limits|feature.Most), o.Finish == config.FinishNone
	switch {
	case o.Discount != 0 && !has.Has(feature.Process):
		return badOption("discount does not apply to %s", has)
	case has.Has(feature.Commodities) && (has.Has(feature.Most) || balances && len(q.Plain.(*network.Multiflow).Trips) > 0):
		return badOption("balance does not apply to trips, nor balance most to commodities or yields")
	case has.Has(feature.Commodities):
	case balances && !has.Has(feature.Network|feature.Matrix):
		return badOption("balance does not apply to %s", has)
	case balances && (has.Has(feature.MaximumFlow) || q.IsCheapestMaxFlow() || approximates):
		return badOption("balance does not apply to a maximum flow, or with finish none")
	case has.Has(feature.Most) && has.Has(feature.Quadratic|feature.Budgets):
		return badOption("balance most does not apply to quadratic costs or budgets")
	case approximates && (q.IsCheapestMaxFlow() || q.Undirected || feature.Of(q.Given).Has(feature.Undirected)):
		return badOption("finish none does not apply to undirected arcs, or to a maximum flow with costs")
	case o.Discount == 1 && p.start != nil:
		return badOption("warm-start does not apply to a discount of 1")
	case o.Grain == config.GrainElement && o.Shards != 0:
		return badOption("shards does not apply to the grain element")
	}
	return nil
}

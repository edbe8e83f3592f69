package job

import (
	"cmp"
	"maps"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/network"
)

// Plan is a method, with options that all apply to it.
type Plan struct {
	config.Options
	// Entry is the method's entry in the table.
	Entry catalog.Method
	// Asked is the options without the configured defaults.
	Asked config.Options
	// Restatement, if set, has the plain problem that the method is to solve.
	Restatement *network.Restatement
}

// defaultTolerance is the one that the manual promises.
const defaultTolerance = 1e-6

// Target returns the tolerance that an iteration must reach.
func (p *Plan) Target() float64 { return cmp.Or(p.Tolerance, defaultTolerance) }

// Auto reports whether the method was left to flowd.
func (p *Plan) Auto() bool { return cmp.Or(p.Method, config.Auto) == config.Auto }

// Finishes reports whether a program's iteration is followed by the simplex method.
// A method that was named runs alone, unless the finish was asked for too.
func (p *Plan) Finishes() bool {
	_, isSimplex := p.Entry.Start.(catalog.Simplex)
	return p.Finish == config.FinishExact || p.Finish == "" && (p.Auto() || isSimplex)
}

// IterationOption returns an option that was asked for and that only the iteration has a use for, or "".
func (p *Plan) IterationOption() string {
	asked := p.Asked
	asked.Finish = p.Finish // This one counts even as a default.
	for name, text := range asked.All() {
		neutral := text == config.Auto || text == config.FinishExact || name == "workers" && text == "1"
		if name != "time-limit" && name != "balance" && !neutral {
			return name
		}
	}
	return ""
}

func badOption(format string, args ...any) error {
	return network.Errorf(network.CodeBadOption, format, args...)
}

// newPlan refuses an option that does not apply. A default that does not apply is only left out.
func newPlan(problem network.Problem, options, defaults config.Options) (Plan, error) {
	if problem == nil {
		return Plan{}, network.Errorf(network.CodeBadInput, "there is no problem to solve")
	}
	if err := cmp.Or(problem.Validate(), options.Validate()); err != nil {
		return Plan{}, err
	}
	restatement, err := restate(problem, options)
	if err != nil {
		return Plan{}, err
	}
	asGiven := problem
	if restatement != nil {
		problem = restatement.Plain
	}
	options.Balance = cmp.Or(options.Balance, ownBalance(problem))
	cheapest := restatement != nil && restatement.Widest != nil
	n, isNetwork := asGiven.(*network.Network)
	if cheapest || options.Undirected || isNetwork && n.Undirected {
		defaults.Finish = ""
		if options.Finish == config.FinishNone {
			return Plan{}, badOption("finish none does not apply to undirected arcs, or to a maximum flow with costs")
		}
	}
	if cheapest {
		defaults.Balance = ""
		if cmp.Or(options.Balance, network.BalanceExact) != network.BalanceExact {
			return Plan{}, badOption("balance does not apply to a maximum flow")
		}
	}
	p, err := planPlain(problem, withoutQuestion(options), withoutQuestion(defaults))
	p.Restatement = restatement
	return p, err
}

// planPlain is newPlan for a valid problem that needs no restating.
func planPlain(problem network.Problem, options, defaults config.Options) (Plan, error) {
	var asked config.Options
	for name, text := range options.All() {
		_ = asked.Set(name, text) // It is valid, and this gives it its usual spelling.
	}
	p, err := planWith(problem, asked)
	if err != nil && asked.Method == "" && defaults.Method != "" {
		// The options may be meant for the default method, as rho would be.
		asked.Method = defaults.Method
		p, err = planWith(problem, asked)
	}
	if err != nil {
		return Plan{}, err
	}
	p = p.withDefaults(problem, defaults)
	if p.Entry.Takes("discount") && p.Discount == 0 {
		return Plan{}, badOption("a decision process needs the option discount, as in --discount 0.95")
	}
	p.Asked = asked
	return p, nil
}

// withDefaults adds each default that is not overridden, and that leaves the plan valid.
func (p Plan) withDefaults(problem network.Problem, defaults config.Options) Plan {
	asked := maps.Collect(p.All())
	for name, text := range defaults.All() {
		if _, overridden := asked[name]; overridden {
			continue
		}
		options := p.Options
		if err := options.Set(name, text); err != nil {
			continue
		}
		if richer, err := planWith(problem, options); err == nil {
			p = richer
		}
	}
	return p
}

func planWith(problem network.Problem, o config.Options) (Plan, error) {
	name := cmp.Or(o.Method, config.Auto)
	for _, m := range catalog.For(catalog.ClassOf(problem)) {
		if name != config.Auto || m.Suits == nil || !m.Suits(problem) {
			continue
		}
		if p, err := planFor(problem, o, m); err == nil {
			return p, nil
		}
	}
	m, err := findMethod(problem, name)
	if err != nil {
		return Plan{}, err
	}
	return planFor(problem, o, m)
}

func planFor(problem network.Problem, o config.Options, m catalog.Method) (Plan, error) {
	class := catalog.ClassOf(problem)
	for option, text := range o.All() {
		exactPieces := option == "balance" && catalog.OnlyBreaks(problem) && (&Plan{Options: o, Entry: m}).Finishes()
		if text != config.Auto && !m.Takes(option) && !exactPieces {
			return Plan{}, badOption("%s does not apply to the method %s on %s", option, m.Name, class)
		}
	}
	if err := conflict(o, m, class); err != nil {
		return Plan{}, err
	}
	if err := m.Refuses(problem); err != nil {
		return Plan{}, badOption("the method %s does not apply: %v", m.Name, err)
	}
	return Plan{Options: o, Entry: m}, nil
}

func findMethod(problem network.Problem, name string) (catalog.Method, error) {
	class := catalog.ClassOf(problem)
	if m, found := catalog.Find(name, class); found {
		return m, nil
	}
	if name == config.Auto {
		if m, found := catalog.First(problem); found {
			return m, nil
		}
	}
	return catalog.Method{}, badOption("the method %s does not apply to %s", name, class)
}

// conflict returns an error for options that each apply to the method, but not together or with these values.
func conflict(o config.Options, m catalog.Method, class catalog.Class) error {
	_, isSimplex := m.Start.(catalog.Simplex)
	alwaysExact := catalog.AlwaysExact(m.Start)
	relaxed := cmp.Or(o.Balance, network.BalanceExact) != network.BalanceExact
	switch {
	case relaxed && (class == catalog.MaxFlow || o.Finish == config.FinishNone):
		return badOption("balance does not apply to a maximum flow, or with finish none")
	case o.Finish == config.FinishNone && (alwaysExact || isSimplex):
		return badOption("finish none does not apply to the method %s, which is always exact", m.Name)
	case o.Grain == config.GrainElement && o.Shards != 0:
		return badOption("shards does not apply to the grain element")
	}
	return nil
}

// admitWarmStart refuses a start that the plan cannot use.
func (p *Plan) admitWarmStart(problem network.Problem, earlier *network.Result) error {
	switch {
	case earlier.Status != network.StatusOptimal || earlier.Prices.Len() == 0:
		return badOption("warm-start needs a network's optimal result, with its flows and prices")
	case catalog.ClassOf(problem)&catalog.Linear == 0:
		return badOption("warm-start applies only to a network with linear costs")
	case !p.Entry.Takes(catalog.WarmStart):
		return badOption("warm-start applies only to the methods %s", strings.Join(catalog.NamesTaking(catalog.WarmStart), ", "))
	}
	return nil
}

// Package catalog is the one table of flowd's methods. Flags, help, validation and "auto"
// all read it, so adding a method takes a new package and one entry here.
//
// An entry says how its method starts, but not how it is run. That is the drivers' job,
// so this package needs neither actors nor NATS, and package config can import it.
package catalog

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/race"
	"github.com/flowd-engine/flowd/internal/exact/scaling"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/lpstep"
	"github.com/flowd-engine/flowd/internal/method/papers/epigraphic"
	"github.com/flowd-engine/flowd/internal/method/papers/multiset"
	"github.com/flowd-engine/flowd/internal/method/papers/nash"
	"github.com/flowd-engine/flowd/internal/method/papers/projections"
	"github.com/flowd-engine/flowd/internal/method/papers/spingarn"
	"github.com/flowd-engine/flowd/internal/method/papers/transportation"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/network"
)

// Method is one way to solve some classes of problem. A name has several entries
// if it starts differently on different classes.
type Method struct {
	Name    string
	Classes Class
	// Options lists those that apply, beyond method and time-limit.
	Options []string
	// Admit, if set, says why the method cannot take a problem of its classes.
	Admit func(network.Problem) error
	// Suits, if set, makes the method the first choice of "auto" for the problems that it
	// reports, unless an option needs another. "auto" then takes it for no other problem.
	Suits func(network.Problem) bool
	Start Start
}

// The options that go together.
var (
	exactly   = []string{"finish", "balance", WarmStart}
	iterating = []string{"tolerance", "max-iterations"}
	onActors  = []string{"tolerance", "max-iterations", "grain", "transport", "shards", "workers"}
)

func with(options []string, more ...string) []string { return slices.Concat(options, more) }

// Methods is the table. Where a class has no entry named "auto", that means the first entry that suits
// the problem, or else the first that admits it.
var Methods = []Method{
	{Name: "auto", Classes: Linear, Options: with(onActors, "finish", "balance", WarmStart), Start: Choice{}},
	{Name: "simplex", Classes: Linear, Options: exactly, Start: Exact{simplex.New}},
	{Name: "scaling", Classes: Linear, Options: exactly, Start: Exact{intflow.Relay(scaling.New, simplex.New)}},
	{Name: "paths", Classes: Linear, Options: exactly, Start: Exact{intflow.Relay(paths.Method, simplex.New)}},
	{
		Name: "primal-dual", Classes: Linear, Options: exactly,
		Start: Exact{intflow.Relay(primaldual.Phases, intflow.Relay(paths.Method, simplex.New))},
	},
	{Name: "barrier", Classes: Linear, Options: exactly, Start: Exact{race.Barrier}},
	{
		Name: "epsilon", Classes: Linear, Options: with(exactly, "grain", "transport", "shards", "workers", "max-delay"),
		Start: EpsilonRelaxation{},
	},
	{Name: "simplex", Classes: Convex | Program, Options: []string{"finish", "tolerance"}, Suits: small, Start: Simplex{}},
	{Name: "policy", Classes: Process, Options: with(iterating, "discount"), Suits: always, Start: PolicyIteration{}},
	{Name: "maxflow", Classes: MaxFlow, Options: []string{"finish", WarmStart}, Start: MaximumFlow{}},
	{Name: "auction", Classes: MinCost, Options: []string{"finish", "balance"}, Admit: fullMatrix, Start: Auction{}},
	{Name: "relax", Classes: Process, Options: with(onActors, "max-delay", "discount"), Start: Relaxation{}},
	{Name: "relax", Classes: Program, Options: with(onActors, "max-delay", "finish"), Admit: dominant, Start: Relaxation{}},
	{Name: "altstep", Classes: Linear, Options: with(onActors, "finish", "balance", WarmStart), Start: AlternatingStep{}},
	{
		Name: "altstep", Classes: Convex | Program, Options: with(onActors, "finish"), Admit: noBudgets,
		Start: Sharded{program.Form{Contractive: true}, func(Tuning) lpshard.Method { return lpstep.Restarted(0) }},
	},
	{
		Name: "altstep-classic", Classes: Linear, Options: with(onActors, "finish", "balance", "rho"),
		Start: AlternatingStep{Classic: true},
	},
	{
		Name: "altstep-classic", Classes: Convex | Program, Options: with(onActors, "finish", "rho"), Admit: noBudgets,
		Start: Sharded{program.Form{Equations: true}, func(t Tuning) lpshard.Method { return lpstep.Classic(t.Rho) }},
	},
	{
		Name: "transportation", Classes: Linear, Options: with(iterating, "finish"), Admit: bipartite,
		Start: SerialFlow{transportation.New},
	},
	{
		Name: "nash", Classes: General, Options: with(onActors, "finish"), Admit: linearOnly,
		Start: Sharded{program.Form{Equations: true}, func(Tuning) lpshard.Method { return nash.Method(0) }},
	},
	{
		Name: "projections", Classes: General, Options: with(iterating, "finish"), Admit: linearOnly,
		Start: Serial{func(p *program.Program, t Tuning) program.Method { return projections.New(p, t.Tolerance) }},
	},
	{Name: "multiset", Classes: General, Options: with(iterating, "finish"), Start: untuned(multiset.New)},
	{Name: "spingarn", Classes: General, Options: with(iterating, "finish"), Start: untuned(spingarn.New)},
	{Name: "epigraphic", Classes: General, Options: with(iterating, "finish"), Start: untuned(epigraphic.New)},
}

// WarmStart stands among a method's options if it can start from an earlier result.
const WarmStart = "warm-start"

// Takes reports whether an option applies to the method.
func (m Method) Takes(option string) bool {
	return option == "method" || option == "time-limit" || slices.Contains(m.Options, option)
}

// Refuses returns why the method cannot take a problem of its classes, or nil if it can.
func (m Method) Refuses(problem network.Problem) error {
	if m.Admit == nil {
		return nil
	}
	return m.Admit(problem)
}

// For returns the entries for a class, in the table's order.
func For(class Class) []Method {
	return slices.DeleteFunc(slices.Clone(Methods), func(m Method) bool { return m.Classes&class == 0 })
}

// Find returns the entry with a name for a class.
func Find(name string, class Class) (_ Method, found bool) {
	for _, m := range For(class) {
		if m.Name == name {
			return m, true
		}
	}
	return Method{}, false
}

// First returns the entry that "auto" means where none suits the problem.
func First(problem network.Problem) (_ Method, found bool) {
	for _, m := range For(ClassOf(problem)) {
		if m.Suits == nil && m.Refuses(problem) == nil {
			return m, true
		}
	}
	return Method{}, false
}

// Names returns each name in the table once.
func Names() []string { return NamesTaking("method") }

// NamesTaking returns the names of the methods to which an option applies.
func NamesTaking(option string) (names []string) {
	for _, m := range Methods {
		if m.Takes(option) && !slices.Contains(names, m.Name) {
			names = append(names, m.Name)
		}
	}
	return names
}

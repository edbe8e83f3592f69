package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/engine/dense"
	"github.com/flowd-engine/flowd/internal/engine/iterate"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/lp"
	"github.com/flowd-engine/flowd/internal/engine/maxflow"
	"github.com/flowd-engine/flowd/internal/engine/mdp"
	"github.com/flowd-engine/flowd/internal/engine/mincost"
	"github.com/flowd-engine/flowd/internal/engine/multi"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/scaling"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/lpstep"
	"github.com/flowd-engine/flowd/internal/method/papers/epigraphic"
	"github.com/flowd-engine/flowd/internal/method/papers/multiset"
	"github.com/flowd-engine/flowd/internal/method/papers/nash"
	"github.com/flowd-engine/flowd/internal/method/papers/projections"
	"github.com/flowd-engine/flowd/internal/method/papers/spingarn"
	"github.com/flowd-engine/flowd/internal/method/papers/transportation"
	"github.com/flowd-engine/flowd/internal/method/relax"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// method is one way to solve some problems. A name has several if it runs differently on different kinds of problem.
type method struct {
	name string
	// takes is the features that run is given. Restatements remove the others, where they can.
	takes feature.Set
	// options lists the options of an iteration that apply, and whether a warm start does.
	options []string
	// admit, if set, says why the method cannot be named for a problem although it takes its features.
	admit func(network.Problem) error
	// suits, if set, reports whether "auto" may pick the method, and why is the sentence that then says so.
	suits func(network.Problem) bool
	why   string
	run   job.Driver[network.Problem]
	// asProgram says that run states a network as a program, which takes far more memory.
	asProgram bool
}

// These stand among a method's options: for a start from an earlier result, and for "finish" with one value alone.
const warmStart, exactFinish, noFinish = "warm-start", "finish exact", "finish none"

// The options that go together.
var (
	exactly   = []string{exactFinish, warmStart}
	iterating = []string{"tolerance", "max-iterations"}
	actors    = []string{"grain", "transport", "shards", "workers"}
	onActors  = slices.Concat(iterating, actors)
)

func with(options []string, more ...string) []string { return slices.Concat(options, more) }

const quickest = "It is the quickest method that takes this problem."

// methods is the one table. "auto" means the first row that suits the problem and takes the options, or the next if
// that declines.
var methods = slices.Concat(
	[]method{
		{
			name: catalog.Maxflow, takes: feature.Network | feature.MaximumFlow, options: exactly, admit: isMaximumFlow,
			suits: admits(isMaximumFlow), why: "A maximum flow has a solver of its own.", run: on(maxflow.Solve),
		},
		{
			name: catalog.Auction, takes: feature.Network | feature.Matrix | feature.Limits | feature.Most,
			options: []string{exactFinish}, admit: isMatrix,
			suits: mayBeLargeMatrix, why: "The network is a full or nearly full matrix.", run: dense.Solve,
		},
		{name: catalog.Auto, takes: feature.Network, options: exactly, suits: always, run: on(mincost.Auto)},
		exactMethod(catalog.Simplex, simplex.New),
		exactMethod(catalog.Scaling, intflow.Relay(scaling.New, simplex.New)),
		exactMethod(catalog.Paths, intflow.Relay(paths.Method, simplex.New)),
		exactMethod(catalog.PrimalDual, intflow.Relay(primaldual.Phases, intflow.Relay(paths.Method, simplex.New))),
		{name: catalog.Barrier, takes: feature.Network, options: exactly, run: on(mincost.Barrier)},
		{
			name: catalog.Altstep, takes: feature.Network, options: with(onActors, "finish", warmStart),
			suits: always, run: on(mincost.AlternatingStep(false)),
		},
		{
			name: catalog.AltstepClassic, takes: feature.Network, options: with(onActors, "finish", "rho"),
			run: on(mincost.AlternatingStep(true)),
		},
		{
			name: catalog.Epsilon, takes: feature.Network, options: with(actors, exactFinish, warmStart, "max-delay"),
			run: on(mincost.Epsilon),
		},
		{
			name: catalog.Transportation, takes: feature.Network, options: with(iterating, "finish"), admit: isBipartite,
			run: on(mincost.Transportation),
		},

		{
			name: catalog.Equilibrium, takes: feature.Commodities | feature.Congestion, options: with(iterating, warmStart),
			admit: isCongested, suits: admits(isCongested), why: "Congestion has a method of its own.",
			run: on(multi.Equilibrium),
		},

		{
			name: catalog.Policy, takes: feature.Process, options: with(iterating, warmStart),
			suits: always, why: quickest, run: on(mdp.IteratePolicies),
		},
		{
			name: catalog.Relax, takes: feature.Process, options: with(onActors, "max-delay", warmStart),
			suits: always, run: on(mdp.Relax),
		},

		{
			name: catalog.Simplex, takes: feature.Program | feature.Convex, options: with(exactly, "tolerance"),
			suits: lp.Small, why: "The program is small enough for the simplex method to start from cold.", run: on(lp.Simplex),
		},
		{
			name: catalog.Altstep, takes: feature.Commodities | feature.Limits, options: with(onActors, noFinish, warmStart),
			suits: always, run: on(multi.AlternatingStep),
		},
		{
			name: catalog.Relax, takes: feature.Program, options: with(onActors, "max-delay", "finish", warmStart),
			admit: isDominant, suits: admits(isDominant), why: quickest, run: on(relaxAndFinish),
		},
		{
			name: catalog.Altstep, takes: feature.Program | feature.Quadratic | feature.Breaks,
			options: with(onActors, "finish", warmStart), suits: always, why: quickest, run: on(lp.Iterate(iterate.Method{
				Form: program.Form{Contractive: true}, Sharded: func(*job.Job) lpshard.Method { return lpstep.Restarted(0) },
			})),
		},
		{
			name: catalog.AltstepClassic, takes: feature.Program | feature.Quadratic | feature.Breaks,
			options: with(onActors, "finish", "rho", warmStart), run: on(lp.Iterate(iterate.Method{
				Form: program.Form{Equations: true}, Sharded: func(j *job.Job) lpshard.Method { return lpstep.Classic(j.Rho) },
			})),
		},
	},
	general(catalog.Nash, 0, nil, iterate.Method{
		Form: program.Form{Equations: true}, Sharded: func(*job.Job) lpshard.Method { return nash.Method(0) },
	}),
	general(catalog.Projections, 0, nil, iterate.Method{
		Serial: func(j *job.Job, p *program.Program) program.Method { return projections.New(p, j.Target()) },
	}),
	general(catalog.Multiset, feature.Convex, hasBudgets, serial(multiset.New)),
	general(catalog.Spingarn, feature.Convex, nil, serial(spingarn.New)),
	general(catalog.Epigraphic, feature.Convex, nil, serial(epigraphic.New)),
)

// on lets the table hold the driver of one type of problem. A row's features see to it that no other type comes.
func on[P network.Problem](run job.Driver[P]) job.Driver[network.Problem] {
	return func(ctx context.Context, j *job.Job, problem network.Problem) (*network.Result, error) {
		return run(ctx, j, problem.(P))
	}
}

func exactMethod(name string, solver intflow.Method) method {
	return method{name: name, takes: feature.Network, options: exactly, run: on(mincost.Exact(solver))}
}

// general returns the rows of an iteration for programs: one for linear networks, which an exact solver finishes, and
// one for the rest.
func general(name string, convex feature.Set, suits func(network.Problem) bool, m iterate.Method) []method {
	options := with(iterating, "finish")
	if m.Sharded != nil {
		options = with(onActors, "finish")
	}
	return []method{
		{name: name, takes: feature.Network, options: options, run: on(mincost.Iterate(m)), asProgram: true},
		{name: name, takes: feature.Program | convex, options: options, suits: suits, why: quickest, run: on(lp.Iterate(m))},
	}
}

func serial(start func(*program.Program) program.Method) iterate.Method {
	return iterate.Method{Serial: func(_ *job.Job, p *program.Program) program.Method { return start(p) }}
}

// relaxAndFinish finishes only if asked, since the relaxation's error bound is already a proof.
func relaxAndFinish(ctx context.Context, j *job.Job, dominant *network.LP) (*network.Result, error) {
	r, err := mdp.Dominant(ctx, j, dominant)
	if err != nil || j.Finish != config.FinishExact || r.Status != network.StatusOptimal {
		return r, err
	}
	j.Start = r
	return lp.Simplex(ctx, j, dominant)
}

func always(network.Problem) bool { return true }

func admits(admit func(network.Problem) error) func(network.Problem) bool {
	return func(problem network.Problem) bool { return admit(problem) == nil }
}

// mayBeLargeMatrix leaves it to the auction's driver to make sure, since that takes a pass over the arcs.
func mayBeLargeMatrix(problem network.Problem) bool {
	return !feature.Of(problem).Has(feature.MaximumFlow|feature.Convex) && matrix.Large(problem)
}

func hasBudgets(problem network.Problem) bool { return feature.Of(problem).Has(feature.Budgets) }

func isMaximumFlow(problem network.Problem) error {
	if !feature.Of(problem).Has(feature.MaximumFlow) {
		return errors.New("the problem is no maximum flow")
	}
	return nil
}

func isCongested(problem network.Problem) error {
	if !feature.Of(problem).Has(feature.Congestion) {
		return errors.New("it needs the option congestion")
	}
	return nil
}

func isMatrix(problem network.Problem) error {
	if feature.Of(problem).Has(feature.MaximumFlow | feature.Convex) {
		return errors.New("it takes only supplies, demands and linear costs")
	}
	_, err := matrix.FormOf(problem)
	return err
}

func isBipartite(problem network.Problem) error {
	if feature.Of(problem).Has(feature.MaximumFlow | feature.Breaks) {
		return errors.New("it takes only supplies, demands and linear costs")
	}
	return transportation.Admit(restate.ListOf(problem))
}

func isDominant(problem network.Problem) error {
	program, isProgram := problem.(*network.LP)
	if !isProgram {
		return errors.New("it takes only decision processes and programs")
	}
	_, err := relax.Recognise(program)
	return err
}

// Package catalog names flowd's methods, and says of what kind each option is. It is data only, so that
// packages config and client can offer the names without pulling in a solver. The engine's table says how each method runs.
package catalog

// The names of the methods.
const (
	Auto           = "auto"
	Simplex        = "simplex"
	Scaling        = "scaling"
	Paths          = "paths"
	PrimalDual     = "primal-dual"
	Barrier        = "barrier"
	Epsilon        = "epsilon"
	Policy         = "policy"
	Equilibrium    = "equilibrium"
	Maxflow        = "maxflow"
	Auction        = "auction"
	Relax          = "relax"
	Altstep        = "altstep"
	AltstepClassic = "altstep-classic"
	Transportation = "transportation"
	Nash           = "nash"
	Projections    = "projections"
	Multiset       = "multiset"
	Spingarn       = "spingarn"
	Epigraphic     = "epigraphic"
)

// Methods lists the values of the option "method", in the order of the help.
var Methods = []string{
	Auto, Simplex, Scaling, Paths, PrimalDual, Barrier, Epsilon, Policy, Maxflow, Auction, Relax, Equilibrium,
	Altstep, AltstepClassic, Transportation, Nash, Projections, Multiset, Spingarn, Epigraphic,
}

// Kind says what an option bears on.
type Kind int

// The kinds of option.
const (
	// Question is part of what is asked. It becomes a feature of the problem, and no method reads it.
	Question Kind = iota + 1
	// Solver says how any method is to go about its work.
	Solver
	// Iteration applies only to the methods that list it. Under "auto" it picks such a method.
	Iteration
	// Limit stops any method.
	Limit
	// Output says what is told of a job, and when. No method reads it.
	Output
	// Finding asks about the result, once there is one. No method reads it.
	Finding
	// Reading says how to read the problem's file.
	Reading
)

// Options has the kind of each option, by its name.
var Options = map[string]Kind{
	"maximize": Question, "undirected": Question, "source": Question, "sink": Question, "balance": Question,
	"discount": Question, "congestion": Question,

	"method": Solver, "presolve": Solver,

	"finish": Iteration, "tolerance": Iteration, "max-iterations": Iteration, "rho": Iteration, "max-delay": Iteration,
	"grain": Iteration, "transport": Iteration, "shards": Iteration, "workers": Iteration,

	"time-limit": Limit,

	"progress-every": Output, "keep-iterate": Output, "label": Output, "priority": Output,

	"routes": Finding, "ranges": Finding, "ranges-at": Finding, "each-closed": Finding,

	"column": Reading,
}

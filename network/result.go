package network

// Status says how a solve ended.
type Status string

// The statuses of a [Result].
const (
	StatusOptimal    Status = "optimal"    // within the tolerance, or proved if Exact
	StatusInfeasible Status = "infeasible" // proved by the certificate
	StatusUnbounded  Status = "unbounded"  // proved by the certificate
	StatusLimit      Status = "limit"      // stopped by a limit, with no solution
	StatusCancelled  Status = "cancelled"  // stopped on request, with no solution
	StatusError      Status = "error"      // see the result's Error
)

// Result is the answer to a problem. Only an optimal one has an objective and a solution.
// An unbounded problem's Flows and Unrouted, or X, are part of the proof: they show that it is feasible.
type Result struct {
	ID     string `json:"id,omitempty"`
	Status Status `json:"status"`

	// Objective is the cost of the solution, the flow's value for a MaxFlow, or
	// the sum of an MDP's values.
	Objective *Decimal `json:"objective,omitempty"`
	// Cost is that of a maximum flow whose arcs have costs. The certificate then holds a minimum cut.
	Cost *Decimal `json:"cost,omitempty"`
	// Question is what the options asked of the problem.
	Question
	// Exact says that the status is proved in exact arithmetic.
	Exact bool `json:"exact"`
	// Tolerance is the bound on the residuals of an optimum that is not exact.
	Tolerance float64 `json:"tolerance,omitempty"`
	// Explanation says in words why there is no optimum.
	Explanation string `json:"explanation,omitempty"`

	// Method, Grain and Workers say what really ran, and Choice why "auto"
	// picked that method.
	Method  string   `json:"method,omitempty"`
	Grain   string   `json:"grain,omitempty"`
	Workers []string `json:"workers,omitempty"`
	Choice  string   `json:"choice,omitempty"`
	// Actors says what the actors of each daemon did, if the method was run on them by name or by an option.
	Actors ActorGroups `json:"actors,omitempty"`

	Iterations int64 `json:"iterations"`
	Pivots     int64 `json:"pivots"`
	// ResumedFrom is the iteration of the checkpoint from which the solve last went on.
	ResumedFrom int64 `json:"resumed_from,omitempty"`
	// Augmentations counts the shortest paths along which the exact solver sent flow.
	Augmentations int64 `json:"augmentations,omitempty"`
	// SolveSeconds runs from the parsed problem to the checked answer.
	SolveSeconds float64 `json:"solve_seconds"`
	// Residuals are those of the answer, or of the last iterate of a stopped run.
	Residuals *Residuals `json:"residuals,omitempty"`

	// Flows and Prices are in file order. An arc's reduced cost is
	// cost − price[tail] + price[head]. For a MaxFlow the source's price is one
	// more than the sink's, and the prices mark a minimum cut.
	Flows  Vector `json:"flows,omitzero"`
	Prices Vector `json:"prices,omitzero"`
	// Balance is the one that was asked for. Unless it is exact, Unrouted has what is
	// left of each supply or demand, and the prices are those of [Network.Balanced], without its penalty.
	Balance  Balance `json:"balance,omitempty"`
	Unrouted Vector  `json:"unrouted,omitzero"`
	// Added is set if the problem has throughputs, or the question several sources or sinks.
	Added *Added `json:"added,omitempty"`
	// Names are the user's own, for the entries of the vectors, if the problem has any.
	Names *Names `json:"names,omitempty"`
	// Shared, Bound, Times and TripTimes solve a [Multiflow], whose Flows are the totals of its commodities,
	// whichever way they go.
	Shared
	// Bound is the least cost that the prices and tolls allow, or the most gain. It proves the gap.
	Bound *float64 `json:"bound,omitempty"`
	// Times and TripTimes are set under congestion. They have each arc's time, and the mean time of each trip.
	Times     []float64 `json:"times,omitempty"`
	TripTimes []float64 `json:"trip_times,omitempty"`
	// Planned solves a [Plan], whose Flows are the totals of its commodities and periods.
	Planned
	Findings
	// X and Duals solve an LP. A dual is the objective's change with the bound of a
	// row, or after the rows of a budget. A network's Duals are its budgets' alone.
	X     Vector `json:"x,omitzero"`
	Duals Vector `json:"duals,omitzero"`
	// States, Values and Policy solve an MDP at Discount. The policy holds the ids
	// of actions, and nil for a terminal state.
	States   []int64  `json:"states,omitempty"`
	Values   Vector   `json:"values,omitzero"`
	Policy   []*int64 `json:"policy,omitempty"`
	Discount float64  `json:"discount,omitempty"`
	// ErrorBound bounds the error of each value of a discounted process, or of a dominant program.
	// ObservedDelay is the most updates by which an actor ran ahead of a neighbour's values, and MaxDelay the bound on that.
	ErrorBound    *float64 `json:"error_bound,omitempty"`
	ObservedDelay *int     `json:"observed_delay,omitempty"`
	MaxDelay      *int     `json:"max_delay,omitempty"`
	// LastIterate is where a run stood when a limit stopped it, if the option keep-iterate asked for that.
	LastIterate *Iterate `json:"last_iterate,omitempty"`
	// Object names the stored object that holds the whole result, where the
	// vectors do not fit a message.
	Object string `json:"object,omitempty"`

	Certificate *Certificate `json:"certificate,omitempty"`
	Warnings    []string     `json:"warnings,omitempty"`
	Error       *Error       `json:"error,omitempty"`
}

// Names are a problem's names, in file order.
type Names struct {
	Nodes   []string    `json:"nodes,omitempty"`
	Arcs    [][2]string `json:"arcs,omitempty"` // from, to
	Rows    []string    `json:"rows,omitempty"` // and then the budgets
	Columns []string    `json:"columns,omitempty"`
	States  []string    `json:"states,omitempty"`
	Actions []string    `json:"actions,omitempty"` // by the ids that a policy holds
}

// WithoutVectors returns a copy that lacks the vectors of the solution.
func (r *Result) WithoutVectors() *Result {
	summary := *r
	summary.Flows = Vector{}
	summary.Prices = Vector{}
	summary.X = Vector{}
	summary.Duals = Vector{}
	summary.Unrouted, summary.Names = Vector{}, nil
	summary.Added = nil
	summary.Shared, summary.Times, summary.TripTimes = Shared{}, nil, nil
	summary.Sites, summary.Expanded = nil, nil
	summary.Findings = Findings{Scenarios: r.Scenarios, Obstacles: r.Obstacles}
	summary.States = nil
	summary.Values = Vector{}
	summary.Policy = nil
	summary.LastIterate = nil
	return &summary
}

// Residuals measure, relative to the problem's data, how far a solution is
// from optimal.
type Residuals struct {
	Primal float64 `json:"primal"` // broken constraints
	Dual   float64 `json:"dual"`   // reduced costs that no bound accounts for
	Gap    float64 `json:"gap"`    // between the objective and the dual objective
}

// Max returns the largest of the three, or NaN if one is NaN.
func (r Residuals) Max() float64 { return max(r.Primal, r.Dual, r.Gap) }

// Certificate proves that a problem has no optimum.
type Certificate struct {
	// Cut lists nodes, from 1, whose net supply cannot cross their boundary.
	Cut []int `json:"cut,omitempty"`
	// CutNames has their names, if the nodes have any.
	CutNames []string `json:"cut_names,omitempty"`
	// Cycle lists uncapacitated arcs, from 1 and in order, on a cycle of negative
	// cost. For a MaxFlow they lead from the source to the sink instead.
	Cycle []int `json:"cycle,omitempty"`
	// Ray is, for an infeasible LP, weights on its rows and budgets whose sum
	// cannot hold: positive on a lower bound, negative on an upper one. For an
	// unbounded LP it is a direction for the columns that improves for ever.
	Ray []float64 `json:"ray,omitempty"`
	// Shared is, for an infeasible [Multiflow], prices and tolls at which the supplies need more than the limits
	// are worth. For an unbounded one it is flows that balance, meet no limit, and gain.
	Shared
}

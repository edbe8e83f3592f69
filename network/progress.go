package network

import "encoding/json"

// Progress is a report from a running solve. Its objective is that of an
// iterate, not of a solution.
type Progress struct {
	ID    string `json:"id,omitempty"`
	Phase string `json:"phase"`
	// Method is the one that runs. It is "auto" while several race.
	Method    string    `json:"method,omitempty"`
	Iteration int64     `json:"iteration"`
	Pivots    int64     `json:"pivots"`
	Objective float64   `json:"objective"`
	Residuals Residuals `json:"residuals"`
	// Unmeasured says that the objective and the residuals are not known. The JSON then leaves them out.
	Unmeasured bool `json:"-"`
	// Bound is the dual objective, if the method measures one. It is a true bound once the dual residual is zero.
	Bound   *float64 `json:"bound,omitempty"`
	Seconds float64  `json:"seconds"`

	// Done and Total count the ranges or the scenarios, in those phases.
	Done  int `json:"done,omitempty"`
	Total int `json:"total,omitempty"`

	// These come from the method "epsilon". No reduced cost is further than Epsilon
	// from slackness, and Surplus is the flow that the phase has still to route.
	Epsilon *float64 `json:"epsilon,omitempty"`
	Surplus *float64 `json:"surplus,omitempty"`

	// These come from the method "relax", and ObservedDelay from "epsilon" too. Modulus is a contraction factor.
	ErrorBound    *float64 `json:"error_bound,omitempty"`
	Modulus       *float64 `json:"modulus,omitempty"`
	ObservedDelay *int     `json:"observed_delay,omitempty"`

	// Actors is set while several daemons share the job. Stalled then names those that have gone silent, between commas.
	Actors  *ActorGroups `json:"actors,omitempty"`
	Stalled string       `json:"stalled,omitempty"`
}

// The phases of a [Progress], in order.
const (
	PhaseStart     = "start"     // nothing is measured yet
	PhaseIterate   = "iterate"   // an iterative method is running
	PhaseFinish    = "finish"    // the exact solver is running
	PhaseRanges    = "ranges"    // the problem is solved, and its ranges are being found
	PhaseScenarios = "scenarios" // the problem is solved, and its scenarios are being solved
	PhaseDone      = "done"      // the last report
)

// progressFields is a [Progress] without its methods.
type progressFields Progress

// progressJSON hides the two fields that may be unknown behind pointers.
type progressJSON struct {
	*progressFields
	Objective *float64   `json:"objective,omitempty"`
	Residuals *Residuals `json:"residuals,omitempty"`
}

// MarshalJSON leaves out what is not known.
func (p Progress) MarshalJSON() ([]byte, error) {
	out := progressJSON{progressFields: (*progressFields)(&p)}
	if !p.Unmeasured {
		out.Objective, out.Residuals = &p.Objective, &p.Residuals
	}
	return json.Marshal(out)
}

// UnmarshalJSON sets Unmeasured if there are no residuals.
func (p *Progress) UnmarshalJSON(data []byte) error {
	in := progressJSON{progressFields: (*progressFields)(p), Objective: &p.Objective}
	err := json.Unmarshal(data, &in)
	p.Unmeasured = in.Residuals == nil
	if in.Residuals != nil {
		p.Residuals = *in.Residuals
	}
	return err
}

// ActorGroups has a group for each daemon that shares a job, or one for a solve in one process.
type ActorGroups []ActorGroup

// ActorGroup is the actors of one daemon, with what they have done so far.
type ActorGroup struct {
	Worker string `json:"worker,omitempty"`
	// Actors counts its shards, blocks, nodes or arcs, without the coordinator.
	Actors int `json:"actors"`
	// WorkSeconds and WaitSeconds are summed over its cores. Waiting is for a message.
	WorkSeconds float64 `json:"work_seconds"`
	WaitSeconds float64 `json:"wait_seconds"`
	// Messages counts all that its actors have taken, and Bytes what they have sent over NATS.
	Messages int64 `json:"messages"`
	Bytes    int64 `json:"bytes"`
}

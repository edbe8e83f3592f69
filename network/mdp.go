package network

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/parallel"
)

// MDP is a Markov decision process, kept sparse. Its discount is an option of the
// solve. A state with no action is terminal, and has the value 0.
type MDP struct {
	// Minimize makes the rewards costs.
	Minimize bool
	// States holds the ids in ascending order. State s has the actions from
	// FirstAction[s] up to FirstAction[s+1].
	States      []int64
	FirstAction []int32
	// Action a has the id Actions[a], the expected Reward[a], and the transitions
	// from FirstTransition[a] up to FirstTransition[a+1].
	Actions         []int64
	Reward          []float64
	FirstTransition []int32
	// A transition leads to the state with the index Next. What an action's
	// probabilities lack of 1 is the chance that the process ends.
	Next        []int32
	Probability []float64

	// StateNames, if set, has a name for each state. ActionNames, if set, has one for each action's id, from 0.
	StateNames, ActionNames []string
}

// StateName names state s in a message.
func (m *MDP) StateName(s int) string {
	if m.StateNames == nil {
		return fmt.Sprint("state ", m.States[s])
	}
	return label("state", s, m.StateNames[s])
}

// ActionName names action a in a message.
func (m *MDP) ActionName(a int) string {
	if m.ActionNames == nil {
		return fmt.Sprint("action ", m.Actions[a])
	}
	return label("action", a, m.ActionNames[m.Actions[a]])
}

// ProbabilityRounding is how far from 1 a sum of probabilities still counts as 1.
const ProbabilityRounding = 1e-6

// Size returns the number of states, and a count of transitions that allows for
// each being about half the size of an arc.
func (m *MDP) Size() (states, arcs int) { return len(m.States), len(m.Next) / 2 }

// Validate returns an [*Error] that names the first thing wrong with the process.
func (m *MDP) Validate() error {
	spans := func(first []int32, count, end int) bool {
		return len(first) == count+1 && first[0] == 0 && int(first[count]) == end && slices.IsSorted(first)
	}
	if !spans(m.FirstAction, len(m.States), len(m.Actions)) || !spans(m.FirstTransition, len(m.Actions), len(m.Next)) ||
		len(m.Reward) != len(m.Actions) || len(m.Probability) != len(m.Next) {
		return Errorf(CodeBadInput, "the lengths and the offsets of the process's slices do not agree")
	}
	isUnnamed := func(id int64) bool { return uint64(id) >= uint64(len(m.ActionNames)) }
	if m.StateNames != nil && len(m.StateNames) != len(m.States) || m.ActionNames != nil &&
		slices.ContainsFunc(m.Actions, isUnnamed) {
		return Errorf(CodeBadInput, "the process has names for only some of its states or actions")
	}
	if len(m.States) == 0 {
		return Errorf(CodeBadInput, "the process has no states")
	}
	return cmp.Or(parallel.Map(len(m.States), m.validateStates)...)
}

func (m *MDP) validateStates(from, to int) error {
	for s := from; s < to; s++ {
		id := m.States[s]
		if s > 0 && id <= m.States[s-1] {
			return Errorf(CodeBadInput, "the state %d is repeated or out of order", id)
		}
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			var sum float64
			first := m.FirstTransition[a]
			for t, p := range m.Probability[first:m.FirstTransition[a+1]] {
				sum += p
				if !(p >= 0) || uint(m.Next[int(first)+t]) >= uint(len(m.States)) {
					return Errorf(CodeBadInput,
						"%s, %s: a transition has the probability %v, or leads to no state", m.StateName(s),
						m.ActionName(int(a)), p)
				}
			}
			if sum > 1+ProbabilityRounding {
				return Errorf(CodeBadInput,
					"%s, %s: the probabilities add up to %.9g, which is over 1", m.StateName(s), m.ActionName(int(a)), sum)
			}
			if !finite(m.Reward[a]) {
				return Errorf(CodeBadInput, "%s, %s: the reward is %v", m.StateName(s), m.ActionName(int(a)), m.Reward[a])
			}
		}
	}
	return nil
}

// ErrorBound returns a bound on how far any of some values is from optimal:
// ‖T(x) − x‖∞/(1 − β), with an allowance for rounding. If policy is not nil, the
// bound also holds against the values of following it. The process must be valid.
func (m *MDP) ErrorBound(discount float64, values []float64, policy []*int64) float64 {
	var all extremes
	measure := func(from, to int) extremes { return m.measure(discount, values, policy, from, to) }
	for _, e := range parallel.Map(len(values), measure) {
		all = extremes{max(all.residual, e.residual), max(all.mass, e.mass), max(all.size, e.size), max(all.longest, e.longest)}
	}
	// The reward of an action that matters is at most twice the size, plus the residual.
	const unit = 0x1p-53
	rounding := float64(all.longest+8) * unit
	return (all.residual + rounding*(all.size+all.residual)) / max(1-discount*all.mass-rounding, 0)
}

// extremes is the largest residual, sum of probabilities, value, and number of transitions.
type extremes struct {
	residual, mass, size float64
	longest              int32
}

func (m *MDP) measure(discount float64, values []float64, policy []*int64, from, to int) extremes {
	var residual, mass, size float64
	var longest int32
	sense := m.sense()
	for s := from; s < to; s++ {
		value := values[s]
		best := math.Inf(-1)
		chosen := math.Inf(-1)
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			first, end := m.FirstTransition[a], m.FirstTransition[a+1]
			var future, sum float64
			next := m.Next[first:end]
			for t, p := range m.Probability[first:end] {
				future, sum = future+p*values[next[t]], sum+p
			}
			gain := sense * (m.Reward[a] + discount*future - value)
			best = max(best, gain)
			if policy != nil && policy[s] != nil && *policy[s] == m.Actions[a] {
				chosen = gain
			}
			mass, longest = max(mass, sum), max(longest, end-first)
		}
		if m.FirstAction[s] == m.FirstAction[s+1] {
			best, chosen = value, value
		} else if policy == nil {
			chosen = best
		}
		residual = max(residual, math.Abs(best), math.Abs(chosen))
		size = max(size, math.Abs(value))
	}
	return extremes{residual, mass, size, longest}
}

// sense is 1 for rewards and −1 for costs.
func (m *MDP) sense() float64 {
	if m.Minimize {
		return -1
	}
	return 1
}

func (m *MDP) checkValues(r *Result, values []float64) error {
	switch {
	case r.ErrorBound == nil && r.Discount == 1:
		return m.checkUndiscounted(values, r.Policy)
	case r.ErrorBound == nil:
		return refuted("the result must have an error bound")
	}
	if bound := m.ErrorBound(r.Discount, values, r.Policy); !(bound <= *r.ErrorBound && *r.ErrorBound <= r.Tolerance) {
		return refuted("the values and the policy are only known to %.3g, but the result claims %.3g, within %g",
			bound, *r.ErrorBound, r.Tolerance)
	}
	return nil
}

func (m *MDP) check(_ context.Context, r *Result) error {
	switch {
	case r.Status != StatusOptimal:
		return claimsNothing(r)
	case r.Values.Len() != len(m.States) || len(r.Policy) != len(m.States) || r.Objective == nil || r.Exact:
		return refuted("the result must have an objective, and %d values and actions, and cannot be exact", len(m.States))
	case r.States != nil && !slices.Equal(r.States, m.States):
		return refuted("the result's states are not those of the process")
	case !(r.Discount > 0 && r.Discount <= 1):
		return refuted("the result has the discount %v", r.Discount)
	}
	values := r.Values.Floats()
	if err := m.checkValues(r, values); err != nil {
		return err
	}
	var sum float64
	for _, value := range values {
		sum += value
	}
	return checkMeasured(r, sum, Residuals{})
}

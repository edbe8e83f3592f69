// Package policy is policy iteration for decision processes.
//
// # Paper
//
// Howard, "Dynamic Programming and Markov Processes" (1960). A round takes each state's best
// action at the values, and then solves (I − βP)·δ = gains for the values' correction.
// For a discount of 1 it follows Bertsekas and Tsitsiklis (1991), from a policy that ends.
//
// # Invariant
//
// Each round measures ‖T(x) − x‖∞ afresh, so no error of an earlier solve outlives it.
// With no discount, every policy ends. A step to one that does not shows a cycle that gains for ever.
//
// # Cost
//
// A round is a pass over all transitions, and a solve with the policy's own.
// The rounds are usually a few dozen at most, whatever the discount.
//
// # Departures
//
// With a discount, a solve stops early while the policy is still changing. It uses the cheapest
// of three methods that makes progress: sweeps, a Krylov method, and a sparse factorisation.
// News travels one step a round, so late rounds also sweep all actions in place.
package policy

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/ending"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// None stands for no action.
const None = ending.None

// Solver is the values and the policy. It works on a maximum, and its values have that sign.
type Solver struct {
	process         *network.MDP
	discount, sense float64
	values, gains   []float64
	policy          []int32 // None for a state that has ended
	idleActions     []int32 // with no discount, what such a state does
	chain           *chain

	rounds, sinceLow int
	low, forcing     float64
	started          bool // The values are not zero.
	swept            bool // A sweep in place has changed the policy.
}

// Status is what a pass over all actions showed.
type Status struct {
	// Residual is ‖T(x) − x‖∞, Size is ‖x‖∞ and Sum is Σx, in the user's sign.
	Residual, Size, Sum float64
	// Changed counts the states that took another action.
	Changed int
}

// New returns a solver at zero values. stop is asked during long solves.
// With a discount of 1, the error names a state that cannot end.
func New(m *network.MDP, discount float64, stop func() bool) (*Solver, error) {
	states := len(m.States)
	s := &Solver{
		process: m, discount: discount, sense: 1, values: memory.Make[float64](states), gains: memory.Make[float64](states),
		policy: slices.Repeat([]int32{None}, states), chain: newChain(m, discount, stop), low: math.Inf(1), forcing: firstForcing,
	}
	if m.Minimize {
		s.sense = -1
	}
	if discount == 1 {
		return s, s.startEnding()
	}
	return s, nil
}

// StartAt gives a new solver some values, for a discount below 1. With none, it must start from a policy that ends.
func (s *Solver) StartAt(values []float64) {
	for state, value := range values {
		if canAct := s.process.FirstAction[state] < s.process.FirstAction[state+1]; canAct {
			s.values[state] = s.sense * value
		}
	}
	s.started = true
}

// Improve gives each state its best action at the values.
func (s *Solver) Improve() Status {
	var all Status
	for _, part := range overBlocks(len(s.values), s.improve) {
		all = Status{max(all.Residual, part.Residual), max(all.Size, part.Size), all.Sum + part.Sum, all.Changed + part.Changed}
	}
	s.rounds++
	s.sinceLow++
	if all.Residual < s.low/2 {
		s.low, s.sinceLow = all.Residual, 0
	}
	return all
}

func (s *Solver) improve(from, to int) (status Status) {
	m := s.process
	var futures []float64
	var residual, size uint64
	for ; from < to; from += statesPerCall {
		firstAction := m.FirstAction[from : min(from+statesPerCall, to)+1]
		first, end := firstAction[0], firstAction[len(firstAction)-1]
		futures = memory.Resize(futures, int(end-first))
		if entry := m.FirstTransition[first]; s.rounds > 0 || s.started {
			kernel.Dots(m.FirstTransition[first:end+1], m.Next[entry:], m.Probability[entry:], s.values, futures)
		} else {
			clear(futures) // The values start at zero.
		}
		for a, reward := range m.Reward[first:end] {
			futures[a] = s.sense*reward + s.discount*futures[a]
		}
		for i, next := range firstAction[1:] {
			state, value := from+i, s.values[from+i]
			size = max(size, magnitude(value))
			status.Sum += s.sense * value
			if next == firstAction[i] {
				continue
			}
			worth := futures[firstAction[i]-first : next-first]
			best := largest(worth)
			// An action that is only as good, but for rounding, does not replace the one in use.
			if held := s.policy[state]; held == None || worth[held-firstAction[i]] < best-tie*math.Abs(best) {
				s.policy[state] = firstAction[i] + int32(max(slices.Index(worth, best), 0))
				status.Changed++
			}
			s.gains[state] = worth[s.policy[state]-firstAction[i]] - value
			residual = max(residual, magnitude(best-value))
		}
	}
	status.Residual, status.Size = math.Float64frombits(residual), math.Float64frombits(size)
	return status
}

func largest(v []float64) float64 {
	best := v[0]
	for _, x := range v[1:] {
		best = max(best, x)
	}
	return best
}

// magnitude returns the bits of |x|, which sort as it does, and with no branch.
func magnitude(x float64) uint64 { return math.Float64bits(x) &^ (1 << 63) }

// Evaluate moves the values towards those of the policy that [Solver.Improve] chose.
// target is the residual that the caller is waiting for.
func (s *Solver) Evaluate(last Status, target float64) {
	if s.sinceLow > 0 && s.sinceLow%patience == 0 {
		s.forcing /= 2 // In the limit the solves are exact, and then the iteration must converge.
	}
	reduction := s.forcing
	if settled := last.Changed*settledDivisor <= len(s.values); settled {
		reduction *= settledForcing
	}
	if last.Changed > 0 || s.swept {
		s.chain.follow(s.policy)
	}
	s.correct(max(reduction, min(target/last.Residual/2, s.forcing)))
	if s.rounds >= lateRounds {
		s.swept = s.sweepActions() > 0
	}
}

// correct adds the solution for the gains to the values.
func (s *Solver) correct(reduction float64) {
	for state, change := range s.chain.solve(s.gains, max(reduction, leastReduction)) {
		if s.policy[state] != None {
			s.values[state] += change
		}
	}
}

// AtRounding reports whether the residual has stopped falling near the last bits of the values, or has overflowed.
func (s *Solver) AtRounding(last Status) bool {
	overflowed := !(last.Residual+last.Size <= math.MaxFloat64)
	return overflowed || last.Residual <= nearRounding*last.Size && s.sinceLow >= patience || last.Residual == 0
}

// Point returns the values, and each state's action as an index into the process's, or None.
func (s *Solver) Point() (values []float64, actions []int32) {
	values, actions = make([]float64, len(s.values)), slices.Clone(s.policy)
	for state, value := range s.values {
		values[state] = s.sense*value + 0 // Adding zero turns −0 into 0.
		if actions[state] == None && s.idleActions != nil {
			actions[state] = s.idleActions[state]
		}
	}
	return values, actions
}

// gain returns what an action adds to its state's value, and the sum of the sizes of its terms.
func (s *Solver) gain(state int, action int32) (gain, terms float64) {
	m := s.process
	gain = s.sense*m.Reward[action] - s.values[state]
	terms = math.Abs(m.Reward[action]) + math.Abs(s.values[state])
	for t := m.FirstTransition[action]; t < m.FirstTransition[action+1]; t++ {
		term := s.discount * m.Probability[t] * s.values[m.Next[t]]
		gain += term
		terms += math.Abs(term)
	}
	return gain, terms
}

// sweepActions gives each state in turn, forwards and then backwards, an action that clearly gains and
// the value of it. It returns how many took one.
func (s *Solver) sweepActions() (changed int) {
	m, states := s.process, len(s.values)
	for step := range 2 * states {
		state := min(step, 2*states-1-step)
		for a := m.FirstAction[state]; a < m.FirstAction[state+1]; a++ {
			if gain, terms := s.gain(state, a); gain > clearGain*(1+terms) {
				s.values[state] += gain
				if s.policy[state] != a {
					s.policy[state] = a
					changed++
				}
			}
		}
	}
	return changed
}

package policy

import (
	"math"

	"github.com/flowd-engine/flowd/internal/ending"
	"github.com/flowd-engine/flowd/network"
)

func (s *Solver) graph(policy []int32) *ending.Graph {
	m := s.process
	return ending.Process{
		Rounding: network.ProbabilityRounding, Reward: m.Reward, Probability: m.Probability,
		Next: m.Next, FirstAction: m.FirstAction, FirstTransition: m.FirstTransition,
	}.Graph(policy)
}

// startEnding takes a policy that ends. A state that can idle starts as ended, at the value 0.
func (s *Solver) startEnding() error {
	all := s.graph(nil)
	idle, actions := all.Idling()
	policy, endless := all.Exits(idle)
	if endless != None {
		return neverEnds(s.process.StateName(endless), "whatever is done")
	}
	s.policy, s.idleActions = policy, actions
	return nil
}

func neverEnds(state, when string) error {
	const format = "a discount of 1 needs a process that ends, but from %s it never does, %s; use a discount below 1"
	return network.Errorf(network.CodeBadOption, format, state, when)
}

// StepUndiscounted is a round at a discount of 1, and reports whether the policy was already optimal.
// It solves to the last bits, since a rough value could make a cycle seem to gain.
// The error names a state from which it pays never to end.
func (s *Solver) StepUndiscounted() (optimal bool, err error) {
	s.chain.follow(s.policy)
	for range mostRefinements {
		if rough := s.measureGains(); !rough {
			break
		}
		s.correct(leastReduction)
	}
	if changed := s.sweepActions(); changed == 0 {
		return true, nil
	}
	followed := s.graph(s.policy)
	idle := make([]bool, len(s.policy))
	for state, action := range s.policy {
		idle[state] = action == None
	}
	if _, endless := followed.Exits(idle); endless != None {
		return false, neverEnds(s.process.StateName(endless), "because going round gains without limit")
	}
	return false, nil
}

// measureGains sets the gains of the policy's own actions, and reports whether any is more than rounding.
// It leaves out the others, so that the rounding of a large value does not drown the error of a small one.
func (s *Solver) measureGains() (rough bool) {
	clear(s.gains)
	for state, action := range s.policy {
		if action == None {
			continue
		}
		if gain, terms := s.gain(state, action); math.Abs(gain) > tie*terms {
			s.gains[state] = gain
			rough = rough || math.Abs(gain) > 4*tie*(terms+leastTerms)
		}
	}
	return rough
}

// IdlesByChoice returns a state that idles though it has an action with a reward, or None.
// One whose every action earns nothing is just how a table marks an end.
func (s *Solver) IdlesByChoice() int {
	m := s.process
	_, actions := s.Point()
	terminal := make([]bool, len(actions))
	for state, action := range actions {
		terminal[state] = true
		for _, reward := range m.Reward[m.FirstAction[state]:m.FirstAction[state+1]] {
			terminal[state] = terminal[state] && reward == 0 && action == s.idleActions[state]
		}
	}
	_, endless := s.graph(actions).Exits(terminal)
	return endless
}

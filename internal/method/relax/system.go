package relax

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// System is a block's part of T, as a maximum. Its columns count the block's states
// from 0, and then its ghosts: the states of other blocks that it reads. The other
// slices are the process's own, and the offsets in them count from their first entry.
//
// Values are held less a shift common to all states, so that changing the shift
// moves them all at once, even those in messages on their way.
type System struct {
	Discount, Sense              float64
	FirstAction, FirstTransition []int32
	Reward, Probability          []float64
	Columns                      []int32
}

func newSystem(m *network.MDP, discount float64, from, to int32) System {
	first, end := m.FirstAction[from], m.FirstAction[to]
	firstEntry, endEntry := m.FirstTransition[first], m.FirstTransition[end]
	return System{
		Discount: discount, Sense: senseOf(m),
		FirstAction: m.FirstAction[from : to+1], FirstTransition: m.FirstTransition[first : end+1], Reward: m.Reward[first:end],
		Probability: m.Probability[firstEntry:endEntry], Columns: m.Next[firstEntry:endEntry],
	}
}

func senseOf(m *network.MDP) float64 {
	if m.Minimize {
		return -1
	}
	return 1
}

func (s *System) states() int { return len(s.FirstAction) - 1 }

func (s *System) transitions(action int32) (columns []int32, probabilities []float64) {
	first, end := s.FirstTransition[action]-s.FirstTransition[0], s.FirstTransition[action+1]-s.FirstTransition[0]
	return s.Columns[first:end], s.Probability[first:end]
}

// leaks returns how much of the shift each action loses: 1 less the sum of its discounted probabilities.
func (s *System) leaks() []float64 {
	leaks := memory.Make[float64](len(s.Reward) + 1)[:len(s.Reward)]
	for a := range leaks {
		var mass float64
		_, probabilities := s.transitions(int32(a))
		for _, p := range probabilities {
			mass += p
		}
		leaks[a] = 1 - s.Discount*mass
	}
	return leaks
}

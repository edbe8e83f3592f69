package netgen

import "github.com/flowd-engine/flowd/network"

// process builds an MDP in which every state has the same number of actions.
// Probabilities and rewards are whole thousandths.
func process(states, actions, successors int64, rng random, next func(state, action, k int64) int64) *network.MDP {
	m := &network.MDP{FirstAction: []int32{0}, FirstTransition: []int32{0}}
	m.Next = make([]int32, 0, states*actions*successors)
	m.Probability = make([]float64, 0, states*actions*successors)
	for s := range states {
		for a := range actions {
			whole := int64(1000)
			for whole < successors {
				whole *= 10
			}
			for k, share := range rng.split(whole, successors) {
				m.Next = append(m.Next, int32(next(s, a, int64(k))))
				m.Probability = append(m.Probability, float64(share)/float64(whole))
			}
			m.Actions = append(m.Actions, a)
			m.Reward = append(m.Reward, float64(rng.below(1000))/1000)
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
		}
		m.States = append(m.States, s)
		m.FirstAction = append(m.FirstAction, int32(len(m.Actions)))
	}
	return m
}

// RandomMDP makes a decision process whose actions each lead to a few states anywhere.
func RandomMDP(states, actions, successors int, seed int64) *network.MDP {
	n, rng := int64(max(states, 1)), newRandom(seed)
	return process(n, int64(max(actions, 1)), int64(max(successors, 1)), rng, func(_, _, _ int64) int64 { return rng.below(n) })
}

// GridMDP makes a decision process on a square grid, whose actions each stay put or
// lead to one of the four neighbours. It mixes slowly.
func GridMDP(side, actions int, seed int64) *network.MDP {
	s := int64(max(side, 1))
	moves := [][2]int64{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}
	return process(s*s, int64(max(actions, 1)), int64(len(moves)), newRandom(seed), func(state, _, k int64) int64 {
		return min(max(state/s+moves[k][1], 0), s-1)*s + min(max(state%s+moves[k][0], 0), s-1)
	})
}

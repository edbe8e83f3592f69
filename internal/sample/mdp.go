package sample

import (
	"math/big"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// MDP draws a process with uneven action sets, terminal and absorbing states, and
// probabilities that may fall short of 1.
func MDP(seed uint64, states int) *network.MDP {
	rng := rand.New(rand.NewPCG(seed, 4))
	states = 1 + rng.IntN(states)
	m := &network.MDP{Minimize: rng.IntN(2) == 0, FirstAction: []int32{0}, FirstTransition: []int32{0}}
	uneven := rng.IntN(2)
	for s := range states {
		for a := range 1 - uneven + rng.IntN(4) {
			left := 1.0
			for k := rng.IntN(4); k >= 0; k-- {
				p := left * rng.Float64()
				if k == 0 && rng.IntN(8) >= uneven {
					p = left
				}
				m.Next = append(m.Next, rng.Int32N(int32(states)))
				m.Probability = append(m.Probability, p)
				left -= p
			}
			m.Actions = append(m.Actions, int64(7*a))
			m.Reward = append(m.Reward, 2*rng.Float64()-1)
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
		}
		m.States = append(m.States, int64(3*s-5))
		m.FirstAction = append(m.FirstAction, int32(len(m.Actions)))
	}
	return m
}

// Values returns a small process's optimal values, by policy iteration in exact fractions.
func Values(m *network.MDP, discount float64) []float64 {
	exact := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	weight := func(t int32) *big.Rat { return new(big.Rat).Mul(exact(discount), exact(m.Probability[t])) }
	n := len(m.States)
	policy := append([]int32(nil), m.FirstAction...)
	for {
		system := make([][]big.Rat, n) // (I − βP | r)
		for s := range system {
			system[s] = make([]big.Rat, n+1)
			system[s][s].SetInt64(1)
			if policy[s] < m.FirstAction[s+1] {
				system[s][n].Set(exact(m.Reward[policy[s]]))
				for t := m.FirstTransition[policy[s]]; t < m.FirstTransition[policy[s]+1]; t++ {
					system[s][m.Next[t]].Sub(&system[s][m.Next[t]], weight(t))
				}
			}
		}
		x := eliminate(system)
		values := make([]float64, n)
		stable := true
		for s := range n {
			values[s], _ = x[s].Float64()
			for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
				q := exact(m.Reward[a])
				for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
					q.Add(q, new(big.Rat).Mul(weight(t), x[m.Next[t]]))
				}
				if order := q.Cmp(x[s]); order != 0 && order < 0 == m.Minimize {
					policy[s], stable = a, false
				}
			}
		}
		if stable {
			return values
		}
	}
}

// eliminate solves a diagonally dominant system, which needs no pivoting.
func eliminate(system [][]big.Rat) (x []*big.Rat) {
	for i, pivot := range system {
		for j, row := range system {
			factor := new(big.Rat).Quo(&row[i], &pivot[i])
			for k := i; j != i && k < len(row); k++ {
				row[k].Sub(&row[k], new(big.Rat).Mul(factor, &pivot[k]))
			}
		}
	}
	for i, row := range system {
		x = append(x, new(big.Rat).Quo(&row[len(system)], &row[i]))
	}
	return x
}

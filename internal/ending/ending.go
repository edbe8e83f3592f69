// Package ending finds where a decision process with no discount ends. A process ends in a state
// with no action, by the probability that an action lacks, or by idling: earning nothing for ever.
// Each search costs a pass over the transitions.
//
// The package does not import package network, whose checker uses it.
package ending

import "slices"

// None stands for no action, or no state.
const None = -1

// Process has the slices of a network.MDP.
type Process struct {
	FirstAction, FirstTransition, Next []int32
	Reward, Probability                []float64
	// Rounding is how much of 1 an action's probabilities must lack to end the process.
	Rounding float64
}

// Graph is some of a process's actions, with their transitions turned round.
type Graph struct {
	Process
	actions []choice
	into    [][]choice // by state, the actions that may lead there
}

type choice struct{ state, action int32 }

// Graph returns the graph of a policy, which has an action or None for each state. Nil means every action.
func (p Process) Graph(policy []int32) *Graph {
	g := &Graph{Process: p, into: make([][]choice, len(p.FirstAction)-1)}
	for s := range int32(len(g.into)) {
		for a := p.FirstAction[s]; a < p.FirstAction[s+1]; a++ {
			if policy == nil || policy[s] == a {
				g.add(choice{s, a})
			}
		}
	}
	return g
}

func (g *Graph) add(c choice) {
	g.actions = append(g.actions, c)
	for t := g.FirstTransition[c.action]; t < g.FirstTransition[c.action+1]; t++ {
		if g.Probability[t] > 0 {
			g.into[g.Next[t]] = append(g.into[g.Next[t]], c)
		}
	}
}

// Idling marks the states from which the process can go on with no reward ever again, among them
// those with no action. It also returns the action that does so, or None.
func (g *Graph) Idling() (idle []bool, actions []int32) {
	keeps := make([]bool, len(g.Reward))
	ways, all := make([]int32, len(g.into)), make([]int32, len(g.into))
	for _, c := range g.actions {
		all[c.state]++
		if g.Reward[c.action] == 0 {
			keeps[c.action] = true
			ways[c.state]++
		}
	}
	idle = make([]bool, len(g.into))
	var lost []int32
	for s := range idle {
		idle[s] = ways[s] > 0 || all[s] == 0
		if !idle[s] {
			lost = append(lost, int32(s))
		}
	}
	for ; len(lost) > 0; lost = lost[1:] {
		for _, c := range g.into[lost[0]] {
			if !keeps[c.action] {
				continue
			}
			keeps[c.action] = false
			ways[c.state]--
			if ways[c.state] == 0 {
				idle[c.state] = false
				lost = append(lost, c.state)
			}
		}
	}
	actions = slices.Repeat([]int32{None}, len(idle))
	for _, c := range slices.Backward(g.actions) {
		if keeps[c.action] {
			actions[c.state] = c.action
		}
	}
	return idle, actions
}

// Exits returns a policy that ends from every state, with None where it can idle.
// If there is none it returns a state that never ends, and otherwise None.
func (g *Graph) Exits(idle []bool) (policy []int32, endless int) {
	steps := g.stepsToEnd(idle)
	if endless = slices.Index(steps, None); endless != None {
		return nil, endless
	}
	// Any action that may come nearer would do, but one that mostly leads away takes astronomically long.
	policy = slices.Repeat([]int32{None}, len(steps))
	best := make([]float64, len(steps))
	for _, c := range g.actions {
		expected, nearer := 0.0, g.leaks(c.action)
		for t := g.FirstTransition[c.action]; t < g.FirstTransition[c.action+1]; t++ {
			expected += g.Probability[t] * float64(steps[g.Next[t]])
			nearer = nearer || g.Probability[t] > 0 && steps[g.Next[t]] < steps[c.state]
		}
		if !idle[c.state] && nearer && (policy[c.state] == None || expected < best[c.state]) {
			policy[c.state], best[c.state] = c.action, expected
		}
	}
	return policy, None
}

// stepsToEnd returns the fewest steps in which each state may end, or None.
func (g *Graph) stepsToEnd(idle []bool) []int32 {
	steps := slices.Repeat([]int32{None}, len(idle))
	var queue []int32
	reach := func(s, count int32) {
		if steps[s] == None {
			steps[s] = count
			queue = append(queue, s)
		}
	}
	for s := range idle {
		if idle[s] {
			reach(int32(s), 0)
		}
	}
	for _, c := range g.actions {
		if g.leaks(c.action) {
			reach(c.state, 1)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, c := range g.into[queue[0]] {
			reach(c.state, steps[queue[0]]+1)
		}
	}
	return steps
}

func (g *Graph) leaks(action int32) bool {
	var mass float64
	for _, p := range g.Probability[g.FirstTransition[action]:g.FirstTransition[action+1]] {
		mass += p
	}
	return mass < 1-g.Rounding
}

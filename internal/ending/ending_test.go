package ending

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const states = 5

// drawn returns a process whose actions each lead to one state, for certain or with an even chance of ending.
func drawn(seed uint64) Process {
	rng, p := rand.New(rand.NewPCG(seed, 0)), Process{FirstAction: []int32{0}, FirstTransition: []int32{0}}
	for range states {
		for range min(2, rng.IntN(8)) {
			p.Reward, p.Next = append(p.Reward, float64(min(1, rng.IntN(4)))), append(p.Next, rng.Int32N(states))
			p.Probability = append(p.Probability, min(1, 0.5*float64(1+rng.IntN(8))))
			p.FirstTransition = append(p.FirstTransition, int32(len(p.Next)))
		}
		p.FirstAction = append(p.FirstAction, int32(len(p.Reward)))
	}
	return p
}

// idles tries every walk of so many steps with no reward.
func (p Process) idles(s int32, steps int) bool {
	found := steps == 0 || p.FirstAction[s] == p.FirstAction[s+1]
	for a := p.FirstAction[s]; a < p.FirstAction[s+1] && !found; a++ {
		found = p.Reward[a] == 0 && p.idles(p.Next[a], steps-1)
	}
	return found
}

// ends tries every walk of so many steps, or only the policy's if there is one.
func (p Process) ends(s int32, steps int, policy []int32) bool {
	found := p.idles(s, states)
	for a := p.FirstAction[s]; a < p.FirstAction[s+1] && steps > 0 && !found; a++ {
		found = (policy == nil || policy[s] == a) && (p.Probability[a] < 1 || p.ends(p.Next[a], steps-1, policy))
	}
	return found
}

func TestSearchesAgreeWithTryingEveryWalk(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(1000) {
		p := drawn(seed)
		g := p.Graph(nil)
		idle, _ := g.Idling()
		policy, endless := g.Exits(idle)
		var ends []bool
		for s := range int32(states) {
			if idle[s] != p.idles(s, states) {
				t.Fatalf("seed %d: state %d is wrong in %v", seed, s, idle)
			}
			ends = append(ends, p.ends(s, states, policy))
		}
		if endless != slices.Index(ends, false) {
			t.Fatalf("seed %d: the policy is %v and the endless state %d, but these end: %v", seed, policy, endless, ends)
		}
		seen[endless == None]++
	}
	if min(seen[true], seen[false]) < 20 {
		t.Errorf("too few processes of one kind: %v", seen)
	}
}

package network

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/ending"
)

// checkUndiscounted verifies values at a discount of 1, where no contraction bounds their error.
// The policy must end, and the values must be its own to within rounding. No other action may gain,
// and neither may idling.
func (m *MDP) checkUndiscounted(values []float64, ids []*int64) error {
	policy := make([]int32, len(m.States))
	for s, id := range ids {
		actions := m.Actions[m.FirstAction[s]:m.FirstAction[s+1]]
		switch {
		case id == nil && len(actions) == 0:
			policy[s] = ending.None
		case id != nil && slices.Contains(actions, *id):
			policy[s] = m.FirstAction[s] + int32(slices.Index(actions, *id))
		default:
			return refuted("the policy has none of the actions of state %d", m.States[s])
		}
	}
	process := ending.Process{
		FirstAction: m.FirstAction, FirstTransition: m.FirstTransition, Next: m.Next,
		Reward: m.Reward, Probability: m.Probability, Rounding: ProbabilityRounding,
	}
	followed := process.Graph(policy)
	idles, _ := followed.Idling()
	if _, endless := followed.Exits(idles); endless != ending.None {
		return refuted("under the policy, state %d never ends", m.States[endless])
	}
	mayIdle, _ := process.Graph(nil).Idling()
	for s, value := range values {
		if idles[s] && !(math.Abs(value) <= undiscountedRounding) || mayIdle[s] && m.sense()*value < -undiscountedRounding {
			return refuted("state %d has the value %v, but it can end at 0", m.States[s], value)
		}
		if err := m.checkActions(s, policy[s], values); err != nil {
			return err
		}
	}
	return nil
}

func (m *MDP) checkActions(s int, chosen int32, values []float64) error {
	for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
		var change sum
		change.add(m.Reward[a], 1)
		change.add(values[s], -1)
		for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
			change.add(m.Probability[t], values[m.Next[t]])
		}
		gain := m.sense() * change.value()
		if a == chosen {
			gain = math.Abs(gain)
		}
		if !(gain <= undiscountedRounding*(1+change.terms)) {
			return refuted("state %d, action %d: its value differs from the state's by %.3g", m.States[s], m.Actions[a], gain)
		}
	}
	return nil
}

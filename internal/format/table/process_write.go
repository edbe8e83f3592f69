package table

import (
	"bufio"
	"fmt"
	"io"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// WriteProcess gives each transition the same reward, which keeps the action's expected one.
func WriteProcess(w io.Writer, m *network.MDP) error {
	out, gain := bufio.NewWriter(w), "reward"
	if m.Minimize {
		gain = "cost"
	}
	fmt.Fprintln(out, "idstatefrom,idaction,idstateto,probability,"+gain)
	for s, id := range m.States {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			sum := Total(m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]])
			if m.FirstTransition[a] == m.FirstTransition[a+1] || sum == 0 && m.Reward[a] != 0 {
				return format.CannotHold(format.CSV, "an action that has no transition")
			}
			reward := m.Reward[a]
			if sum > 0 && sum < 1-1e-14 || sum > 1+1e-14 {
				reward /= sum
			}
			for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
				fmt.Fprintf(out, "%d,%d,%d,%v,%v\n", id, m.Actions[a], m.States[m.Next[t]], m.Probability[t], reward)
			}
		}
	}
	return out.Flush()
}

package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// WriteProcess gives each transition the same reward, which keeps the action's expected one.
// If an action surely ends the process, the table has the column done.
func WriteProcess(w io.Writer, m *network.MDP) error {
	out := csv.NewWriter(w)
	header := []string{"idstatefrom", "idaction", "idstateto", "probability", "reward", "done"}
	if m.Minimize {
		header[4] = "cost"
	}
	sums := sumsOf(m)
	if !slices.Contains(sums, 0) {
		header = header[:5]
	}
	write := func(cells ...string) { _ = out.Write(cells[:len(header)]) } // out.Error reports any failure.
	write(header...)
	for s := range m.States {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			state, action, reward := stateLabel(m, s), actionLabel(m, a), m.Reward[a]
			if sums[a] == 0 {
				write(state, action, state, "1", fmt.Sprint(reward), "true")
				continue
			}
			if math.Abs(sums[a]-1) > 1e-14 {
				reward /= sums[a]
			}
			for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
				write(state, action, stateLabel(m, int(m.Next[t])), fmt.Sprint(m.Probability[t]), fmt.Sprint(reward), "false")
			}
		}
	}
	out.Flush()
	return out.Error()
}

// sumsOf adds up the probabilities of each action.
func sumsOf(m *network.MDP) []float64 {
	sums := make([]float64, len(m.Actions))
	for a := range sums {
		sums[a] = total(m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]])
	}
	return sums
}

func stateLabel(m *network.MDP, s int) string {
	if m.StateNames == nil {
		return strconv.FormatInt(m.States[s], 10)
	}
	return grid.EscapeFormula(m.StateNames[s])
}

func actionLabel(m *network.MDP, a int32) string {
	if m.ActionNames == nil {
		return strconv.FormatInt(m.Actions[a], 10)
	}
	return grid.EscapeFormula(m.ActionNames[m.Actions[a]])
}

package table

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// byAction orders runs by their state, and then by their action.
func byAction(a, b run) int {
	return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.action, b.action))
}

// dropForbidden removes every run of each action that one of them forbids. The runs must be sorted.
func (rows *transitions) dropForbidden() error {
	if len(rows.forbidden) == 0 {
		return nil
	}
	slices.SortFunc(rows.forbidden, byAction)
	rows.runs = slices.DeleteFunc(rows.runs, func(r run) bool {
		_, found := slices.BinarySearchFunc(rows.forbidden, r, byAction)
		return found
	})
	for _, f := range rows.forbidden {
		_, found := slices.BinarySearchFunc(rows.runs, f, func(a, b run) int { return cmp.Compare(a.state, b.state) })
		if !found { // With no action it would pass for a terminal state, whose value is 0.
			return network.Errorf(network.CodeBadInput,
				"every action of state %.80s is forbidden, so it has no finite value; "+
					"allow one, or remove its rows to end there", rows.stateLabels.nameOf(f.state))
		}
	}
	return nil
}

// process returns the decision process, how each action's probabilities were printed, and the transitions that end it.
func (rows *transitions) process() (m *network.MDP, printed []printing, endings []int, _ error) {
	m = &network.MDP{Next: memory.Make[int32](len(rows.to))[:0], Probability: rows.probability[:0]}
	if !slices.IsSortedFunc(rows.runs, byAction) {
		slices.SortStableFunc(rows.runs, byAction)
		m.Probability = memory.Make[float64](len(rows.to))[:0]
	}
	if err := rows.dropForbidden(); err != nil {
		return nil, nil, nil, err
	}
	printed = make([]printing, 0, len(rows.runs))
	var index func(id int64) int32
	m.States, index = rows.states()
	m.FirstAction = make([]int32, len(m.States)+1)
	m.Actions = make([]int64, 0, len(rows.runs))
	m.Reward = make([]float64, 0, len(rows.runs))
	m.FirstTransition = make([]int32, 0, len(rows.runs)+1)
	for i, r := range rows.runs {
		if i == 0 || byAction(rows.runs[i-1], r) != 0 {
			m.Actions = append(m.Actions, r.action)
			m.Reward = append(m.Reward, 0)
			printed = append(printed, printing{})
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
			m.FirstAction[index(r.state)+1]++
		}
		m.Reward[len(m.Reward)-1] += r.reward
		printed[len(printed)-1].add(r.printed)
		m.Probability = append(m.Probability, rows.probability[r.first:r.end]...)
		for t := r.first; t < r.end; t++ {
			if rows.done != nil && rows.done[t] {
				endings = append(endings, len(m.Next))
			}
			m.Next = append(m.Next, index(rows.to[t]))
		}
	}
	m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
	for s := range m.States {
		m.FirstAction[s+1] += m.FirstAction[s]
	}
	m.ActionNames = rows.actionLabels.names
	for s := 0; rows.stateLabels.names != nil && s < len(m.States); s++ {
		m.StateNames = append(m.StateNames, rows.stateLabels.names[m.States[s]])
	}
	return m, printed, endings, nil
}

// states returns the ids in order, and how to find one among them. The runs must be sorted.
func (rows *transitions) states() (ids []int64, index func(int64) int32) {
	for _, r := range rows.runs {
		if len(ids) == 0 || ids[len(ids)-1] != r.state {
			ids = append(ids, r.state)
		}
	}
	find := func(id int64) (int, bool) {
		if i := id - ids[0]; uint64(i) < uint64(len(ids)) && ids[i] == id { // ids usually count up by one
			return int(i), true
		}
		return slices.BinarySearch(ids, id)
	}
	var terminal []int64
	for _, id := range rows.to {
		if _, found := find(id); !found {
			terminal = append(terminal, id)
		}
	}
	ids = slices.Compact(slices.Sorted(slices.Values(append(ids, terminal...))))
	return ids, func(id int64) int32 {
		i, _ := find(id)
		return int32(i)
	}
}

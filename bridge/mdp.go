package bridge

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

const (
	mdpFrom = iota
	mdpAction
	mdpTo
	mdpProbability
	mdpReward
	mdpCost
)

var mdpColumns = []column{
	mdpFrom:        {names: "idstatefrom statefrom fromstate state from", numeric: true, needed: true},
	mdpAction:      {names: "idaction action", numeric: true, needed: true},
	mdpTo:          {names: "idstateto stateto tostate nextstate next to", numeric: true, needed: true},
	mdpProbability: {names: "probability prob p", numeric: true, needed: true},
	mdpReward:      {names: "reward", numeric: true},
	mdpCost:        {names: "cost", numeric: true},
}

// transitions holds the rows of an MDP's table.
type transitions struct {
	runs        []run
	to          []int64
	probability []float64
}

// run is the consecutive rows, from first up to end, that share a state and an action.
type run struct {
	state, action int64
	reward        float64 // expected
	first, end    int32
}

func readMDP(t *table) (network.Problem, error) {
	if t.has(mdpReward) == t.has(mdpCost) {
		return nil, t.errorf("a decision process needs a column reward or a column cost, and not both")
	}
	var rows transitions
	for {
		ok, err := t.next()
		if err != nil {
			return nil, err
		}
		if !ok {
			break
		}
		if err := rows.add(t); err != nil {
			return nil, err
		}
	}
	if len(rows.to) == 0 {
		return nil, t.errorf("the table has a header but no rows")
	}
	m := rows.process()
	m.Minimize = t.has(mdpCost)
	t.warnings = append(t.warnings, shortActions(m)...)
	return m, nil
}

func (rows *transitions) add(t *table) error {
	var ids [mdpTo + 1]int64
	for c := range ids {
		d, err := t.number(c)
		if err != nil {
			return err
		}
		var ok bool
		ids[c], ok = asWhole(d)
		if !ok {
			return t.errorf("the %s is %v, but an id must be a whole number", t.columns[c].name(), d)
		}
	}
	gain := mdpReward
	if t.has(mdpCost) {
		gain = mdpCost
	}
	probability, err := t.number(mdpProbability)
	reward, rewardErr := t.number(gain)
	if err := cmp.Or(err, rewardErr, t.admitSize(0, int64(len(rows.to)/2))); err != nil {
		return err
	}
	if probability.Sign() < 0 {
		return t.errorf("state %d, action %d: the probability %v is negative", ids[mdpFrom], ids[mdpAction], probability)
	}
	if last := len(rows.runs) - 1; last < 0 || rows.runs[last].state != ids[mdpFrom] || rows.runs[last].action != ids[mdpAction] {
		next := run{state: ids[mdpFrom], action: ids[mdpAction], first: int32(len(rows.to))}
		rows.runs = append(memory.Grow(rows.runs, 1), next)
	}
	p, r := probability.Float64(), &rows.runs[len(rows.runs)-1]
	rows.to = append(memory.Grow(rows.to, 1), ids[mdpTo])
	rows.probability = append(memory.Grow(rows.probability, 1), p)
	r.reward += p * reward.Float64()
	r.end = int32(len(rows.to))
	return nil
}

func (rows *transitions) process() *network.MDP {
	order := func(a, b run) int { return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.action, b.action)) }
	m := &network.MDP{Next: memory.Make[int32](len(rows.to))[:0], Probability: rows.probability[:0]}
	if !slices.IsSortedFunc(rows.runs, order) {
		slices.SortStableFunc(rows.runs, order)
		m.Probability = memory.Make[float64](len(rows.to))[:0]
	}
	var index func(id int64) int32
	m.States, index = rows.states()
	m.FirstAction = make([]int32, len(m.States)+1)
	m.Actions = make([]int64, 0, len(rows.runs))
	m.Reward = make([]float64, 0, len(rows.runs))
	m.FirstTransition = make([]int32, 0, len(rows.runs)+1)
	for i, r := range rows.runs {
		if i == 0 || order(rows.runs[i-1], r) != 0 {
			m.Actions = append(m.Actions, r.action)
			m.Reward = append(m.Reward, 0)
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
			m.FirstAction[index(r.state)+1]++
		}
		m.Reward[len(m.Reward)-1] += r.reward
		m.Probability = append(m.Probability, rows.probability[r.first:r.end]...)
		for _, id := range rows.to[r.first:r.end] {
			m.Next = append(m.Next, index(id))
		}
	}
	m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
	for s := range m.States {
		m.FirstAction[s+1] += m.FirstAction[s]
	}
	return m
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

// shortActions warns of probabilities that add up to less than 1.
func shortActions(m *network.MDP) (warnings []string) {
	const shown = 5
	var count int
	for s, id := range m.States {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			var sum float64
			for _, p := range m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]] {
				sum += p
			}
			if sum >= 1-network.ProbabilityRounding {
				continue
			}
			count++
			if count <= shown {
				warnings = append(warnings, fmt.Sprintf(
					"state %d, action %d: the probabilities add up to %.9g; the rest ends the process", id, m.Actions[a], sum))
			}
		}
	}
	if count > shown {
		warnings = append(warnings, fmt.Sprintf("the probabilities of %d more actions add up to less than 1", count-shown))
	}
	return warnings
}

// writeMDP gives each transition the same reward, which keeps the action's expected one.
func writeMDP(w io.Writer, m *network.MDP) error {
	out, gain := bufio.NewWriter(w), "reward"
	if m.Minimize {
		gain = "cost"
	}
	fmt.Fprintln(out, "idstatefrom,idaction,idstateto,probability,"+gain)
	for s, id := range m.States {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			var sum float64
			for _, p := range m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]] {
				sum += p
			}
			if m.FirstTransition[a] == m.FirstTransition[a+1] || sum == 0 && m.Reward[a] != 0 {
				return cannotHold(CSV, "an action that has no transition")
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

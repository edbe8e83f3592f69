package table

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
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

// ProcessColumns are those of a decision process.
var ProcessColumns = []column{
	mdpFrom: {
		names: "idstatefrom statefrom fromstate state from", numeric: true, needed: true,
		phrases: phrases(`(current|start|source|from)?state(id)?`),
	},
	mdpAction: {names: "idaction action", numeric: true, needed: true, phrases: phrases(`action(id|taken)`)},
	mdpTo: {
		names: "idstateto stateto tostate nextstate next to", numeric: true, needed: true,
		phrases: phrases(`(next|new|end|target|successor|to)state(id)?`),
	},
	mdpProbability: {
		names: "probability prob p", numeric: true, needed: true, phrases: phrases(`(transition)?prob(ability|abilities)?`),
	},
	mdpReward: {names: "reward", numeric: true, phrases: phrases(`(immediate|expected|step)?rewards?` + currencyWords)},
	mdpCost:   {names: "cost", numeric: true, phrases: phrases(`(immediate|expected|step)?costs?` + currencyWords)},
}

// transitions holds the rows of an MDP's table.
type transitions struct {
	runs        []run
	to          []int64
	probability []float64
	forbidden   []run // the actions with an infinite penalty
}

// run is the consecutive rows, from first up to end, that share a state and an action.
type run struct {
	state, action int64
	reward        float64 // expected
	first, end    int32
	printed       printing
}

func readMDP(t *Table) (network.Problem, error) {
	if t.has(mdpReward) == t.has(mdpCost) {
		return nil, t.lacks("a decision process needs a column reward or a column cost, and not both")
	}
	var rows transitions
	if err := t.each(func() error { return rows.add(t) }); err != nil {
		return nil, err
	}
	m, printed, err := rows.process()
	if err != nil {
		return nil, err
	}
	m.Minimize = t.has(mdpCost)
	t.Warnings = append(t.Warnings, settleProbabilities(m, printed)...)
	return m, nil
}

func (rows *transitions) add(t *Table) error {
	var ids [mdpTo + 1]int64
	for c := range ids {
		d, err := t.number(c)
		if err != nil {
			return err
		}
		var ok bool
		ids[c], ok = format.AsWhole(d)
		if !ok {
			return t.Errorf("the %s is %v, but an id must be a whole number", t.columns[c].name(), d)
		}
	}
	probability, err := t.number(mdpProbability)
	reward, forbidden, rewardErr := gainOf(t)
	if err := cmp.Or(err, rewardErr, t.AdmitSize(0, int64(len(rows.to)/2))); err != nil {
		return err
	}
	if probability.Sign() < 0 {
		return t.Errorf("state %d, action %d: the probability %v is negative", ids[mdpFrom], ids[mdpAction], probability)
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
	r.printed.add(printingOf(t.cell(mdpProbability), p))
	if forbidden {
		rows.forbidden = append(rows.forbidden, *r)
	}
	return nil
}

// gainOf returns a row's reward or cost, unless it is the infinity that forbids the action.
func gainOf(t *Table) (_ network.Decimal, forbidden bool, _ error) {
	column, forbids := mdpReward, format.IsMinusInfinite
	if t.has(mdpCost) {
		column, forbids = mdpCost, format.IsInfinite
	}
	if forbids(t.cell(column)) {
		return network.Decimal{}, true, nil
	}
	gain, err := t.number(column)
	return gain, false, err
}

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
				"every action of state %d is forbidden, so it has no finite value; "+
					"allow one, or remove its rows to end there", f.state)
		}
	}
	return nil
}

// process returns the decision process, and how each action's probabilities were printed.
func (rows *transitions) process() (*network.MDP, []printing, error) {
	m := &network.MDP{Next: memory.Make[int32](len(rows.to))[:0], Probability: rows.probability[:0]}
	if !slices.IsSortedFunc(rows.runs, byAction) {
		slices.SortStableFunc(rows.runs, byAction)
		m.Probability = memory.Make[float64](len(rows.to))[:0]
	}
	if err := rows.dropForbidden(); err != nil {
		return nil, nil, err
	}
	printed := make([]printing, 0, len(rows.runs))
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
		for _, id := range rows.to[r.first:r.end] {
			m.Next = append(m.Next, index(id))
		}
	}
	m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
	for s := range m.States {
		m.FirstAction[s+1] += m.FirstAction[s]
	}
	return m, printed, nil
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

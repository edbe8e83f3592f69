package table

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// transitions holds the rows of a decision process's table.
type transitions struct {
	runs        []run
	to          []int64
	probability []float64
	done        []bool // whether each ends the process; nil if the table does not say
	forbidden   []run  // the actions with an infinite penalty

	stateLabels, actionLabels labels
	// leastStates counts the states that were higher than all before them, which is enough to hold a table to the limits.
	leastStates, highestState int64
}

// run is the consecutive rows, from first up to end, that share a state and an action.
type run struct {
	state, action int64
	reward        float64 // expected
	first, end    int32
	printed       printing
}

func readProcess(t *Table) (network.Problem, error) {
	if err := t.begin(); err != nil {
		return nil, err
	}
	if t.has(processReward) == t.has(processCost) {
		return nil, t.lacks(processReward, "a decision process needs a column reward or a column cost, and not both")
	}
	var rows transitions
	if err := t.each(func() error { return rows.add(t) }); err != nil {
		return nil, err
	}
	m, printed, endings, err := rows.process()
	if err != nil {
		return nil, err
	}
	m.Minimize = t.has(processCost)
	t.Warnings = append(t.Warnings, settleProbabilities(m, printed)...)
	t.Warnings = append(t.Warnings, warnOfNamedTerminals(m)...)
	t.Warnings = slices.Concat(t.Warnings, rows.stateLabels.lookalikes("states"), rows.actionLabels.lookalikes("actions"))
	if len(endings) == 0 {
		return m, nil
	}
	if err := m.Validate(); err != nil { // Only now does each sum have all its terms.
		return nil, err
	}
	for _, transition := range endings { // What an action's probabilities lack of 1 is the chance that the process ends.
		m.Probability[transition] = 0
	}
	return m, nil
}

// transition is what one row says.
type transition struct {
	state, action, next int64
	probability, reward float64
	done, forbidden     bool
}

func (rows *transitions) read(t *Table, row *transition) (err error) {
	if t.has(processDone) {
		row.done, err = t.field(processDone).flag(false)
	}
	to := t.field(processTo)
	if row.done && (len(to.text()) == 0 || grid.IsMissing(to.text())) { // Nothing follows, so any state will do.
		to = t.field(processFrom)
	}
	if err == nil {
		row.state, row.next, err = rows.statesIn(t.field(processFrom), to)
	}
	if err == nil {
		row.action, err = rows.actionIn(t.field(processAction))
	}
	if err == nil {
		row.probability, err = probabilityOf(t)
	}
	if err == nil {
		row.reward, row.forbidden, err = gainOf(t)
	}
	return err
}

func probabilityOf(t *Table) (float64, error) {
	probability, err := t.field(processProbability).number()
	if err == nil && probability.Sign() < 0 {
		err = t.Errorf("state %.40s, action %.40s: the probability %v is negative",
			t.cell(processFrom), t.cell(processAction), probability)
	}
	return probability.Float64(), err
}

func (rows *transitions) add(t *Table) error {
	var row transition
	if err := rows.read(t, &row); err != nil {
		return err
	}
	p, r := row.probability, rows.runOf(row.state, row.action)
	rows.to = append(memory.Grow(rows.to, 1), row.next)
	rows.probability = append(memory.Grow(rows.probability, 1), p)
	if t.has(processDone) {
		rows.done = append(rows.done, row.done)
	}
	r.reward += p * row.reward
	r.end = int32(len(rows.to))
	r.printed.add(printingOf(t.cell(processProbability), p))
	if row.forbidden {
		rows.forbidden = append(rows.forbidden, *r)
	}
	return t.AdmitSize(rows.leastStates, int64(len(rows.to)/2))
}

// runOf returns the run that a row continues or starts.
func (rows *transitions) runOf(state, action int64) *run {
	if last := len(rows.runs) - 1; last >= 0 && rows.runs[last].state == state && rows.runs[last].action == action {
		return &rows.runs[last]
	}
	if rows.leastStates == 0 || state > rows.highestState {
		rows.leastStates, rows.highestState = rows.leastStates+1, state
	}
	rows.runs = append(memory.Grow(rows.runs, 1), run{state: state, action: action, first: int32(len(rows.to))})
	return &rows.runs[len(rows.runs)-1]
}

// gainOf returns a row's reward or cost, unless it is the infinity that forbids the action.
func gainOf(t *Table) (_ float64, forbidden bool, _ error) {
	f, forbids := t.field(processReward), format.IsMinusInfinite
	if t.has(processCost) {
		f, forbids = t.field(processCost), format.IsInfinite
	}
	if forbids(f.text()) {
		return 0, true, nil
	}
	gain, err := f.number()
	return gain.Float64(), false, err
}

package table

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// labels gives ids to states or to actions. While all are whole numbers, each is its own id.
// From the first that is not, all are names, with ids from 0 in the order in which they came.
type labels struct {
	names []string
	ids   map[string]int64 // nil while all are numbers
}

func (l *labels) idOfName(name string) int64 {
	key := text.NameKey(name)
	id, known := l.ids[key]
	if !known {
		id = int64(len(l.names))
		l.ids[key], l.names = id, append(l.names, name)
	}
	return id
}

func (l *labels) nameOf(id int64) string {
	if l.ids == nil {
		return strconv.FormatInt(id, 10)
	}
	return l.names[id]
}

// rename replaces an id that was a number with that of its name.
func (l *labels) rename(id *int64) { *id = l.idOfName(strconv.FormatInt(*id, 10)) }

// idIn returns the id in a cell. It reports false for a name, while all others are numbers.
func (l *labels) idIn(f field) (id int64, ok bool, _ error) {
	if l.ids == nil || len(f.text()) == 0 {
		return wholeIn(f)
	}
	name, err := f.name()
	return l.idOfName(name), true, err
}

// idPattern matches what is meant as a number, with any thousands separators. "(0, 1)" and "2,3" are names.
var idPattern = format.NewPattern(`^[-+\x{2212}]?(\d+,0+|\d{1,3}([, '\x{a0}\x{202f}.]\d{3})+)$`)

// wholeIn returns the whole number in a cell. It reports false if the cell holds a name.
func wholeIn(f field) (id int64, ok bool, _ error) {
	cell := f.text()
	if id, isDigits := digitsIn(cell); isDigits { // Most ids are.
		return id, true, nil
	}
	isNumber := grid.IsScientific(cell) && bytes.Count(cell, []byte{'.'}) < 2 || idPattern().Match(cell)
	if len(cell) > 0 && !isNumber && !grid.IsMissing(cell) {
		return 0, false, nil
	}
	d, err := f.number()
	if err != nil {
		return 0, true, err
	}
	id, isWhole := format.AsWhole(d)
	if !isWhole {
		return 0, true, f.errorf("the %s is %v, but an id must be a whole number or a name", f.role(), d)
	}
	return id, true, nil
}

// digitsIn reads, quickly, a short number that has only digits.
func digitsIn(cell []byte) (number int64, ok bool) {
	for _, c := range cell {
		if c-'0' > 9 {
			return 0, false
		}
		number = 10*number + int64(c-'0')
	}
	return number, len(cell) > 0 && len(cell) <= kernel.MostDigits
}

// statesIn returns the ids of a row's two states.
func (rows *transitions) statesIn(from, to field) (state, next int64, _ error) {
	l := &rows.stateLabels
	state, stateOK, stateErr := l.idIn(from)
	next, nextOK, nextErr := l.idIn(to)
	if stateErr != nil {
		return 0, 0, stateErr
	}
	if stateOK && nextOK {
		return state, next, nextErr
	}
	l.ids = map[string]int64{}
	rows.eachRun(func(r *run) { l.rename(&r.state) })
	for i := range rows.to {
		l.rename(&rows.to[i])
	}
	rows.leastStates = 0
	return rows.statesIn(from, to)
}

// actionIn returns the id of a row's action.
func (rows *transitions) actionIn(f field) (int64, error) {
	l := &rows.actionLabels
	action, ok, err := l.idIn(f)
	if ok {
		return action, err
	}
	l.ids = map[string]int64{}
	rows.eachRun(func(r *run) { l.rename(&r.action) })
	return rows.actionIn(f)
}

func (rows *transitions) eachRun(visit func(*run)) {
	for _, runs := range [][]run{rows.runs, rows.forbidden} {
		for i := range runs {
			visit(&runs[i])
		}
	}
}

// lookalikes warns of names that differ only in case or in a closing mark, since one may be a slip.
func (l *labels) lookalikes(plural string) (warnings []string) {
	byLetters := map[string]string{}
	for _, name := range l.names {
		letters := strings.ToLower(strings.Trim(norm.NFKC.String(name), ".,;:!? "))
		if other, taken := byLetters[letters]; taken && len(warnings) < format.ExamplesShown {
			warnings = append(warnings, fmt.Sprintf("%.40q and %.40q look alike, but are two %s", other, name, plural))
		}
		byLetters[letters] = name
	}
	return warnings
}

// warnOfNamedTerminals names the states that have no action, since a slip in a name makes one.
func warnOfNamedTerminals(m *network.MDP) (warnings []string) {
	for s := range m.StateNames {
		if m.FirstAction[s] == m.FirstAction[s+1] && len(warnings) < format.ExamplesShown {
			warnings = append(warnings, m.StateName(s)+" has no action, so the process ends there")
		}
	}
	return warnings
}

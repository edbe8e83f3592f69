package table

import (
	"fmt"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
)

// placeColumns finds each column in the header. The user's word comes first, then the format's own,
// then a column's names, its phrases, and last a guess. It warns of guesses and of the headings left over.
func (t *Table) placeColumns() error {
	if err := t.placeAssigned(); err != nil {
		return err
	}
	for c, place := range t.preset {
		if !t.has(c) && t.isFree(place) {
			t.at[c] = place
		}
	}
	for _, means := range []func(column, string) bool{t.isNameOf, isPhraseOf} {
		for c := range t.columns {
			if err := t.place(c, means); err != nil {
				return err
			}
		}
	}
	for c := range t.columns {
		t.guess(c)
	}
	t.placeWeight()
	t.leaveRest()
	t.noteDormant()
	t.notePlanning()
	return t.agreeOnUnits(t.header, t.Units.Heading)
}

// placeAssigned applies the roles that the user has given.
func (t *Table) placeAssigned() error {
	roles := assigned(t.Source, t.Rows.Name(), t.header.Cells, t.columns)
	for _, i := range slices.Sorted(maps.Keys(roles)) {
		roles[i].Used = true
		switch c := columnFor(t.columns, roles[i].Role); {
		case c < 0:
			t.setAside[i] = true
		case t.has(c):
			return t.ErrorAt(i, "the option column makes both %.40q and %.40q the %s",
				t.heading(t.at[c]), t.heading(i), t.columns[c].name())
		default:
			t.at[c] = i
		}
	}
	return nil
}

// isNameOf reports whether a key is a name of a column. A loose name counts only if no other heading means the column.
func (t *Table) isNameOf(c column, key string) bool {
	isFirm := func(key string) bool { return c.isMeant(key) && !among(c.loose, key) || c.countsGoods(key) }
	return c.isNamed(key) && (!among(c.loose, key) || !slices.ContainsFunc(t.keys, isFirm))
}

func isPhraseOf(c column, key string) bool { return c.isDescribed(key) && !among(c.loose, key) }

func (t *Table) heading(i int) string {
	heading, _ := text.UTF8(t.header.Cell(i))
	return heading
}

func (t *Table) isFree(place int) bool { return !t.setAside[place] && !slices.Contains(t.at, place) }

// candidates returns the free places whose keys mean column c, if that has no place yet and may find its own.
func (t *Table) candidates(c int, means func(column, string) bool) (places []int) {
	if t.has(c) || !t.mayFind(t.columns[c]) {
		return nil
	}
	for i, key := range t.keys {
		if key != "" && means(t.columns[c], key) && t.isFree(i) {
			places = append(places, i)
		}
	}
	return places
}

// place gives column c the one heading that means it.
func (t *Table) place(c int, means func(column, string) bool) error {
	places := t.candidates(c, means)
	if len(places) > 1 && t.columns[c].needs == "" { // A column that may stay unused is no cause to refuse a table.
		return t.ErrorAt(places[1], "the columns %.40q and %.40q both mean %s; choose one with --column '%.40s=%[3]s'",
			t.heading(places[0]), t.heading(places[1]), t.columns[c].name(), t.heading(places[0]))
	}
	if len(places) > 0 {
		t.at[c] = places[0]
	}
	return nil
}

// guess places a column that is still missing. Names are taken from the left, and a number only if it has no rival.
func (t *Table) guess(c int) {
	// A rate for each keg is surely the cost, though a distance may stand beside it.
	places := t.candidates(c, column.countsGoods)
	if len(places) == 0 {
		places = t.candidates(c, column.isGuessed)
	}
	if place, isGiven := t.guessed[c]; isGiven {
		places = []int{place}
	}
	column := t.columns[c]
	isNeedless := column.measure == unit.Price && t.MaxFlow || column.measure == unit.Amount && t.listing != nil
	if len(places) == 0 || isNeedless || column.numeric && len(places) > 1 {
		return
	}
	t.at[c] = places[0]
	var advice string
	if gainHeading().MatchString(t.keys[places[0]]) {
		advice = "; the option maximize makes it a gain"
	}
	t.Warnf("the %s %.80q is read as %s%s", t.noun(), t.heading(places[0]), column.title(), advice)
}

// placeWeight makes a weight the capacity of a maximum flow that nothing else could limit.
func (t *Table) placeWeight() {
	if !t.is(arcColumns) || !t.MaxFlow || t.has(arcCapacity) || t.HasNodeTable {
		return
	}
	place := slices.Index(t.keys, "weight") // A heading with a role has that role's key.
	if place < 0 {
		return
	}
	if t.at[arcCost] == place {
		t.at[arcCost] = -1
	}
	t.at[arcCapacity] = place
	t.Warnf("the %s %.80q is read as capacity, since the maximum flow has no other", t.noun(), t.heading(place))
}

// leaveRest deals with the headings that mean no column.
func (t *Table) leaveRest() {
	var unused []int
	for i, heading := range t.header.Cells {
		switch {
		case slices.Contains(t.at, i) || slices.ContainsFunc(t.periodCells, func(c periodCell) bool { return c.place == i }):
		case len(heading) == 0:
			t.untitled = append(t.untitled, i)
		case t.setAside[i]:
			t.carried = append(t.carried, i)
		default:
			t.carried, unused = append(t.carried, i), append(unused, i)
			t.noteSkipped(i)
			if among("currency ccy unit units uom unitofmeasure", t.keys[i]) {
				t.unitPlaces = append(t.unitPlaces, i)
			}
		}
	}
	t.warnOfUnused(unused)
}

// noteSkipped notes a column that is not used, if its first rows hold a number.
func (t *Table) noteSkipped(i int) {
	if !slices.ContainsFunc(t.sample(), func(r grid.Row) bool { return grid.IsNumber(r.Cell(i)) }) {
		return
	}
	t.Skipped = append(t.Skipped, format.Skipped{
		Noun: t.noun(), Name: t.heading(i), OfArcs: t.is(arcColumns), Unrelated: notAnAmount().MatchString(t.keys[i]),
	})
}

// warnOfUnused names the columns that are not used. The first warning also lists those that would be.
func (t *Table) warnOfUnused(unused []int) {
	for k, i := range unused {
		switch {
		case k == 0:
			known := slices.DeleteFunc(slices.Clone(t.columns), func(c column) bool { return !t.mayFind(c) })
			t.Warnf("the %s %.80q is not used; the columns that flowd reads here are %s", t.noun(), t.heading(i), namesOf(known))
		case k < unusedShown:
			t.Warnf("the %s %.80q is not used", t.noun(), t.heading(i))
		case k == unusedShown:
			t.Warnf("%d more columns are not used, from %.80q on", len(unused)-k, t.heading(i))
		}
	}
}

// agreeOnUnits takes in the units that the header, or a row of units, states for the columns that are used.
func (t *Table) agreeOnUnits(r grid.Row, agree func(string, unit.Measure) error) error {
	for c, column := range t.columns {
		if column.needs == needsPeriods { // It waits until they are known to take effect.
			continue
		}
		stated, _ := text.UTF8(r.Cell(t.at[c]))
		if err := agree(stated, column.measure); err != nil {
			return t.ErrorAt(t.at[c], "%w", err)
		}
	}
	return nil
}

// unitCell leaves out numbers, and names such as "G1", which a column Unit may hold too.
var unitCell = format.NewPattern(`^(m3)?\D*$`)

// agreeOnRowUnits takes in the units that the row states in columns of their own.
func (t *Table) agreeOnRowUnits() error {
	for _, i := range t.unitPlaces {
		stated, _ := text.UTF8(t.Cell(i))
		if !unitCell().MatchString(stated) {
			continue
		}
		if err := t.Units.Label(stated, unit.Amount); err != nil {
			return t.ErrorAt(i, "%w, or set the column aside with --column '%.40s=ignore'", err, t.heading(i))
		}
	}
	return nil
}

// lacks returns the error for a missing column. It lists the unused headings, one of which may be meant.
func (t *Table) lacks(c int, complaint string) error {
	var unused []string
	for _, i := range t.carried[:min(len(t.carried), format.ExamplesShown)] {
		unused = append(unused, t.heading(i))
	}
	if len(unused) > 0 {
		complaint += fmt.Sprintf("; if one of %.40q is meant, say so with --column 'HEADING=%s'", unused, t.columns[c].name())
	}
	return t.Errorf("%s", complaint)
}

// warnOfUntitled warns once of each column that has no heading, at its first value.
func (t *Table) warnOfUntitled() {
	for len(t.header.Cells) < len(t.Cells) && t.Rows.Separator() == 0 { // A sheet's header ends at its last heading.
		t.untitled = append(t.untitled, len(t.header.Cells))
		t.header.Cells = append(t.header.Cells, nil)
	}
	empty := t.untitled[:0]
	for _, i := range t.untitled {
		cell := t.Cell(i)
		if len(cell) == 0 {
			empty = append(empty, i)
			continue
		}
		t.WarnOfSome("column %d has no heading and is not used, though it holds %.40q", i+1, cell)
		if i > 0 && grid.IsNumber(cell) { // pandas numbers its rows in the first.
			t.Skipped = append(t.Skipped, format.Skipped{Noun: fmt.Sprint("column ", i+1), OfArcs: t.is(arcColumns)})
		}
	}
	t.untitled = empty
}

package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
)

// column is a column that a kind of table may have. Its headings are given as [headingKey] gives them.
type column struct {
	names   string         // its own, and then its synonyms, between spaces
	loose   string         // those of the names that yield to any other heading, as "Weight" does beside "Cost per ton"
	phrases format.Pattern // longer headings that can mean nothing else, or nil
	guesses format.Pattern // headings that are taken, with a warning, only if there is no other; or nil
	// anyGoods matches a heading around a word that flowd need not know, as "Rate per keg". It names the group goods.
	anyGoods format.Pattern
	numeric  bool
	needed   bool
}

func (c column) name() string { return strings.Fields(c.names)[0] }

// Among reports whether a key is one of some words, which spaces part.
func Among(words, key string) bool { return slices.Contains(strings.Fields(words), key) }

func (c column) isNamed(key string) bool     { return Among(c.names, key) }
func (c column) isDescribed(key string) bool { return c.phrases != nil && c.phrases().MatchString(key) }
func (c column) isGuessed(key string) bool   { return c.guesses != nil && c.guesses().MatchString(key) }
func (c column) IsMeant(key string) bool     { return c.isNamed(key) || c.isDescribed(key) }

// countsGoods reports whether a heading means the column if its unknown word names goods, and not a distance or a time.
func (c column) countsGoods(key string) bool {
	if c.anyGoods == nil {
		return false
	}
	match := c.anyGoods().FindStringSubmatch(key)
	return match != nil && !notGoods().MatchString(match[c.anyGoods().SubexpIndex("goods")])
}

// phrases matches the whole of a heading's key against any of some patterns.
func phrases(patterns ...string) format.Pattern {
	return format.NewPattern("^(?:" + strings.Join(patterns, "|") + ")$")
}

var (
	// qualifier matches brackets that change what a heading means, where others only give its unit.
	qualifier = format.NewPattern(`^([^(\[]+)[(\[][^)\]]*?\b(min|minimum|used|spare|fixed|total|per km|per mile|km|mile)\b`)
	// price matches a heading such as "€/t" or "$ per unit".
	price = format.NewPattern(`^\p{Sc}\s*(/|per )`)
)

// HeadingKey reduces a heading to its letters and digits in lower case, without accents or any unit in brackets.
func HeadingKey(heading []byte) string {
	const longest = 120 // Anything longer is prose.
	if len(heading) > longest {
		return ""
	}
	key, _ := text.UTF8(heading)
	key = strings.ToLower(norm.NFKD.String(key))
	if i := strings.IndexAny(key, "(["); i > 0 {
		match := qualifier().FindStringSubmatch(key)
		key = key[:i]
		if match != nil && (strings.Contains(key, "cost") || strings.Contains(key, "cap") && match[2] != "total") {
			key = match[2] + key
		}
	}
	if strings.ContainsFunc(key, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) {
		key = price().ReplaceAllString(key, "cost per")
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, key)
}

// KeysOf returns the key of each cell. A number has none.
func KeysOf(r grid.Row) []string {
	keys := make([]string, len(r.Cells))
	for i, cell := range r.Cells {
		if _, isPlain := format.PlainDecimal(cell); !isPlain {
			keys[i] = HeadingKey(cell)
		}
	}
	return keys
}

// IsHeader reports whether a row has a heading for each column that is needed.
func IsHeader(r grid.Row, columns []column) bool {
	if len(r.Cells) < 2 {
		return false
	}
	keys := KeysOf(r)
	return !slices.ContainsFunc(columns, func(c column) bool { return c.needed && !slices.ContainsFunc(keys, c.IsMeant) })
}

// placeColumns finds each column in the header, and warns of guesses and of the headings left over.
func (t *Table) placeColumns() error {
	keys := KeysOf(t.Header)
	if t.at == nil {
		t.at = slices.Repeat([]int{-1}, len(t.columns))
	}
	for c, column := range t.columns {
		isFirm := func(key string) bool {
			return column.IsMeant(key) && !Among(column.loose, key) || column.countsGoods(key)
		}
		hasFirm := slices.ContainsFunc(keys, isFirm)
		isNamed := func(key string) bool { return column.isNamed(key) && (!hasFirm || !Among(column.loose, key)) }
		if err := t.place(c, keys, isNamed); err != nil {
			return err
		}
	}
	for c, column := range t.columns {
		isDescribed := func(key string) bool { return column.isDescribed(key) && !Among(column.loose, key) }
		if err := t.place(c, keys, isDescribed); err != nil {
			return err
		}
	}
	for c := range t.columns {
		t.guess(c, keys)
	}
	for i, heading := range t.Header.Cells {
		switch {
		case len(heading) == 0:
			t.untitled = append(t.untitled, i)
		case !slices.Contains(t.at, i):
			t.unused = append(t.unused, i)
			t.warnOfUnused(i)
		}
	}
	return nil
}

// warnOfUnused warns of a column that is not used. The first such warning also lists those that would be.
func (t *Table) warnOfUnused(i int) {
	if len(t.unused) > 1 {
		t.Warnf("the column %.80q is not used", t.heading(i))
		return
	}
	t.Warnf("the column %.80q is not used; the columns that flowd reads here are %s", t.heading(i), t.columnNames())
}

func (t *Table) heading(i int) string {
	heading, _ := text.UTF8(t.Header.Cell(i))
	return heading
}

// free returns the places that no column has yet, and whose keys pass a test.
func (t *Table) free(keys []string, means func(key string) bool) (places []int) {
	for i, key := range keys {
		if key != "" && means(key) && !slices.Contains(t.at, i) {
			places = append(places, i)
		}
	}
	return places
}

// place gives column c, if it has no place yet, the one heading that means it.
func (t *Table) place(c int, keys []string, means func(key string) bool) error {
	switch places := t.free(keys, means); {
	case t.has(c) || len(places) == 0:
	case len(places) > 1:
		return t.ErrorAt(places[1], "the columns %.40q and %.40q both mean %s; remove or rename one",
			t.heading(places[0]), t.heading(places[1]), t.columns[c].name())
	default:
		t.at[c] = places[0]
	}
	return nil
}

// guess places a column that is still missing. Names are taken from the left, and a number only if it has no rival.
// A maximum flow needs no cost, so none is guessed for it.
func (t *Table) guess(c int, keys []string) {
	column := t.columns[c]
	places := t.free(keys, column.countsGoods) // A rate for each keg is surely the cost, though a distance may stand beside it.
	if len(places) == 0 {
		places = t.free(keys, column.isGuessed)
	}
	if t.has(c) || len(places) == 0 || column.numeric && (len(places) > 1 || t.MaxFlow) {
		return
	}
	t.at[c] = places[0]
	var advice string
	if gainHeading().MatchString(keys[places[0]]) {
		advice = "; the option maximize makes it a gain"
	}
	t.Warnf("the column %.80q is read as %s%s", t.heading(places[0]), column.name(), advice)
}

func (t *Table) columnNames() string {
	names := make([]string, len(t.columns))
	for c, column := range t.columns {
		names[c] = column.name()
	}
	return strings.Join(names, ", ")
}

// lacks returns the error for a missing column. It lists the unused headings, one of which may be meant.
func (t *Table) lacks(complaint string) error {
	var unused []string
	for _, i := range t.unused[:min(len(t.unused), format.ExamplesShown)] {
		unused = append(unused, t.heading(i))
	}
	if len(unused) > 0 {
		complaint += fmt.Sprintf("; if one of %.40q is meant, rename it", unused)
	}
	return t.Errorf("%s", complaint)
}

// warnOfUntitled warns once of each column that has no heading, at its first value.
func (t *Table) warnOfUntitled() {
	for len(t.Header.Cells) < len(t.Cells) && t.Rows.Separator() == 0 { // A sheet's header ends at its last heading.
		t.untitled = append(t.untitled, len(t.Header.Cells))
		t.Header.Cells = append(t.Header.Cells, nil)
	}
	empty := t.untitled[:0]
	for _, i := range t.untitled {
		if cell := t.Cell(i); len(cell) > 0 {
			t.Warnf("column %d has no heading and is not used, though it holds %.40q", i+1, cell)
		} else {
			empty = append(empty, i)
		}
	}
	t.untitled = empty
}

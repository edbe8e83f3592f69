package bridge

import (
	"slices"
	"strings"
	"unicode"

	"github.com/flowd-engine/flowd/internal/text"
)

// column is a column that a kind of table may have.
type column struct {
	names   string      // its own, and then its synonyms, between spaces
	phrases lazyPattern // longer headings that can mean nothing else, or nil
	numeric bool
	needed  bool
}

func (c column) name() string { return strings.Fields(c.names)[0] }

// isNamed reports whether a heading, as [headingKey] gives it, is one of the column's names.
func (c column) isNamed(key string) bool { return slices.Contains(strings.Fields(c.names), key) }

// isDescribed is isNamed for the column's phrases.
func (c column) isDescribed(key string) bool { return c.phrases != nil && c.phrases().MatchString(key) }

// phrases matches the whole of a heading's key against any of some patterns.
func phrases(patterns ...string) lazyPattern {
	return pattern("^(?:" + strings.Join(patterns, "|") + ")$")
}

// The parts of phrases. They list what is allowed, since an unknown word may change the
// meaning: a fixed cost, a cost per km and a used capacity are not the columns they resemble.
const (
	placeWords    = `(node|site|location|city|facility|plant|factory|warehouse|depot|customer)?(name|id|code)?`
	arcWords      = `(arc|edge|lane|link|route)?`
	goodsWords    = `(unit|item|piece|pallet|case|box|container|truck|load|ton|tonne|t|kg|lb|litre|liter|gallon|m3|mwh|kwh)s?`
	amountWords   = `(flow|capacity|cap|quantity|qty|volume|amount|shipment|throughput|limit|bound|` + goodsWords + `)`
	measureWords  = `((in)?` + goodsWords + `)?((per)?(hour|day|week|month|year))?`
	currencyWords = `((in)?(usd|eur|gbp|chf|jpy|cny|inr|cad|aud|dollars|euros))?`
)

// qualifier matches brackets that change what a capacity means, where others only give its unit.
var qualifier = pattern(`^(cap(?:acity)?)\s*[(\[](min|minimum|used|spare)\.?[)\]]`)

// headingKey reduces a heading to its letters and digits in lower case, without any unit in brackets.
func headingKey(heading []byte) string {
	key, _ := text.UTF8(heading)
	key = qualifier().ReplaceAllString(strings.ToLower(key), "$2$1")
	if i := strings.IndexAny(key, "(["); i > 0 {
		key = key[:i]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, key)
}

// isHeader reports whether the row has a heading for each column that is needed.
func (t *table) isHeader() bool {
	for _, c := range t.columns {
		means := func(heading []byte) bool {
			key := headingKey(heading)
			return c.isNamed(key) || c.isDescribed(key)
		}
		if c.needed && !slices.ContainsFunc(t.cells, means) {
			return false
		}
	}
	return true
}

// placeColumns finds each column in the header, by a name or else by a phrase, and warns of the headings left over.
func (t *table) placeColumns() error {
	t.at = slices.Repeat([]int{-1}, len(t.columns))
	keys := make([]string, len(t.cells))
	for i, heading := range t.cells {
		keys[i] = headingKey(heading)
	}
	for _, means := range []func(column, string) bool{column.isNamed, column.isDescribed} {
		for c := range t.columns {
			if err := t.place(c, keys, means); err != nil {
				return err
			}
		}
	}
	for i, heading := range t.cells {
		switch {
		case len(heading) == 0:
			t.untitled = append(t.untitled, i)
		case !slices.Contains(t.at, i):
			name, _ := text.UTF8(heading)
			t.unused = append(t.unused, name)
			t.warnf("the column %.80q is not used; the columns that flowd reads here are %s", name, t.columnNames())
		}
	}
	return nil
}

// place gives column c, if it has no place yet, the one heading that means it.
func (t *table) place(c int, keys []string, means func(column, string) bool) error {
	if t.has(c) {
		return nil
	}
	for i, key := range keys {
		if !means(t.columns[c], key) || slices.Contains(t.at, i) {
			continue
		}
		if t.has(c) {
			return t.errorf("the columns %.40q and %.40q both mean %s; remove or rename one",
				t.cells[t.at[c]], t.cells[i], t.columns[c].name())
		}
		t.at[c] = i
	}
	return nil
}

func (t *table) columnNames() string {
	names := make([]string, len(t.columns))
	for c, column := range t.columns {
		names[c] = column.name()
	}
	return strings.Join(names, ", ")
}

// lacks returns the error for a missing column. It lists the unused headings, one of which may be meant.
func (t *table) lacks(complaint string) error {
	if len(t.unused) == 0 {
		return t.errorf("%s", complaint)
	}
	return t.errorf("%s; if one of %.40q is meant, rename it", complaint, t.unused[:min(len(t.unused), examplesShown)])
}

// warnOfUntitled warns once of each column that has no heading, at its first value.
func (t *table) warnOfUntitled() {
	empty := t.untitled[:0]
	for _, i := range t.untitled {
		if i < len(t.cells) && len(t.cells[i]) > 0 {
			t.warnf("column %d has no heading and is not used, though it holds %.40q", i+1, t.cells[i])
		} else {
			empty = append(empty, i)
		}
	}
	t.untitled = empty
}

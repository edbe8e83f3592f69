package table

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// column is a column that a kind of table may have. Its headings are given as [headingKey] gives them.
type column struct {
	names   string         // its own, and then its synonyms, between spaces
	label   string         // its name in messages, if that has spaces
	loose   string         // those of the names that yield to any other heading, as "Weight" does beside "Cost per ton"
	phrases format.Pattern // longer headings that can mean nothing else, or nil
	guesses format.Pattern // headings that are taken, with a warning, only if there is no other; or nil
	// anyGoods matches a heading around a word that flowd need not know, as "Rate per keg". It names the group goods.
	anyGoods format.Pattern

	needed  bool
	numeric bool
	measure unit.Measure
	// ofNode says that, in a table of arcs, the column belongs to the rows of nodes.
	ofNode bool
	// needs, if set, says why the column may be left unused after all.
	needs string
	// read puts the column's cell, which may be empty, into its row's record. It is nil for the names of nodes.
	read func(field, *record) error
}

// The reasons for which a column takes no effect.
const (
	needsCommodities = "the supplies do not name two commodities"
	needsTrips       = "there are no trips"
	needsPeriods     = "the nodes' table does not name two periods"
)

// record is what one row says of an arc or of a node.
type record struct {
	arc                  network.Arc
	twoWay, hasDirection bool
	sharing              format.ArcRow

	supply, demand network.Decimal
	throughput     network.Throughput
	site           network.Site
}

func (c column) name() string {
	first, _, _ := strings.Cut(c.names, " ")
	return first
}

// title returns the column's name as a message has it.
func (c column) title() string { return cmp.Or(c.label, c.name()) }

// among reports whether a key is one of some words, which spaces part.
func among(words, key string) bool { return slices.Contains(strings.Fields(words), key) }

func (c column) isNamed(key string) bool     { return among(c.names, key) }
func (c column) isDescribed(key string) bool { return c.phrases != nil && c.phrases().MatchString(key) }
func (c column) isGuessed(key string) bool   { return c.guesses != nil && c.guesses().MatchString(key) }
func (c column) isMeant(key string) bool     { return c.isNamed(key) || c.isDescribed(key) }
func (c column) mayBeMeant(key string) bool  { return c.isMeant(key) || c.isGuessed(key) }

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

// headingKey reduces a heading to its letters and digits in lower case, without accents or any unit in brackets.
func headingKey(heading []byte) string {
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

// keysOf returns the key of each cell. A number has none.
func keysOf(cells [][]byte) []string {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		if _, isPlain := format.PlainDecimal(cell); !isPlain {
			keys[i] = headingKey(cell)
		}
	}
	return keys
}

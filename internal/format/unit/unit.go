// Package unit finds the units and currencies that headings and cells state, and refuses input that mixes them.
// flowd converts nothing, since a rate of exchange or the weight of a pallet is not in the file.
package unit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/unicode/norm"
)

// Measure is what a number measures.
type Measure int

// The measures.
const (
	None   Measure = iota // such as a probability
	Amount                // of flow: so many goods, perhaps in each period
	Price                 // of a unit of flow: so much money for each of some goods
)

// The parts of a unit.
const (
	currency = iota
	goods
	period
)

// unit has a word for each part, or "" where a text does not state it.
type unit [3]string

var partNames = unit{currency: "currencies", goods: "units", period: "units of time"}

// Agreement holds all the tables of a problem to one unit. Its zero value is ready.
type Agreement struct {
	unit     unit
	statedBy unit // the text that first stated each part
	known    map[statement]bool
}

type statement struct {
	text    string
	measure Measure
	isLabel bool
}

// Heading takes in the unit that a heading states, as "Capacity (t/week)" and "cost_eur_per_kg" do.
func (a *Agreement) Heading(heading string, m Measure) error {
	return a.add(statement{heading, m, false})
}

// Label takes in text that is only a unit, such as "€/t".
func (a *Agreement) Label(label string, m Measure) error { return a.add(statement{label, m, true}) }

// Time returns the unit of time by which the amounts count, or "", and the text that states it.
func (a *Agreement) Time() (word, statedBy string) { return a.unit[period], a.statedBy[period] }

// Clone returns an agreement that holds further tables to the same unit, and leaves this one as it is.
func (a *Agreement) Clone() Agreement { return Agreement{unit: a.unit, statedBy: a.statedBy} }

func (a *Agreement) add(s statement) error {
	if s.measure == None || a.known[s] {
		return nil
	}
	for part, word := range s.unit() {
		first := a.unit[part]
		switch {
		case word == "" || word == first || mayMean(word, first):
		case first == "" || mayMean(first, word):
			a.unit[part], a.statedBy[part] = word, s.text
		default:
			return fmt.Errorf("%.40q disagrees with %.40q: the input mixes the %s %s and %s; convert them to one",
				s.text, a.statedBy[part], partNames[part], first, word)
		}
	}
	if a.known == nil {
		a.known = map[statement]bool{}
	}
	a.known[s] = true
	return nil
}

// mayMean reports whether a sign that several currencies share, such as $, may stand for one of them.
func mayMean(sign, code string) bool { return slices.Contains(strings.Fields(sharedSigns[sign]), code) }

// tokens matches a sign of currency with its prefix, a word or a number, a slash, or a bracket.
var tokens = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?:\b(?:us|ca?|au?|nz|sg?|hk|mx|r))?\p{Sc}|\pL+3?|\d[\d,]*|[/()\[\]]`)
})

// unit returns the unit that is stated. In a price the goods follow "per", and in an amount they do not.
func (s statement) unit() (u unit) {
	words := tokens().FindAllString(strings.ToLower(norm.NFKC.String(s.text)), -1)
	var bracketed, afterPer bool
	var scale unit
	for i, word := range words {
		singular := singularOf(word)
		isAmongGoods := afterPer == (s.measure == Price)
		switch {
		case word == "(" || word == "[" || word == ")" || word == "]":
			bracketed, afterPer = word == "(" || word == "[", false
		case word == "/" || word == "per":
			afterPer = true
		case currencyOf(word) != "":
			u[currency] = cmp.Or(u[currency], currencyOf(word))
		case s.measure == Amount && periodOf(singular, afterPer) != "":
			u[period] = periodOf(singular, afterPer)
		case isAmongGoods && scaleAt(words, i) != "":
			scale[goods] = scaleAt(words, i)
		case s.measure == Price && scales[singular] != "":
			scale[currency] = scales[singular]
		case !isAmongGoods || goodsNames[singular] == "":
		case s.measure == Price && goodsNames[singular] == anyGoods: // "Cost per unit" suits any goods.
		case s.isLabel || bracketed || afterPer || namesGoodsAlone(word):
			u[goods] = goodsNames[singular]
		}
	}
	for part, factor := range scale {
		u[part] = strings.TrimSpace(factor + " " + u[part])
	}
	return u
}

// periodOf returns the period that a word names. A noun names one only after "per": "Demand in week 3" is no rate.
func periodOf(word string, afterPer bool) string {
	if afterPer && periods[word] != "" {
		return periods[word]
	}
	return periodAdjectives[word]
}

// scaleAt returns the multiple of some goods that a word states, as in "'000 t" and "per 100 kg", or "".
func scaleAt(words []string, i int) string {
	isPowerOfTen := words[i] != "1" && strings.TrimRight(words[i], "0,") == "1"
	if isPowerOfTen && i+1 < len(words) && goodsNames[singularOf(words[i+1])] != "" {
		return cmp.Or(scales[strings.ReplaceAll(words[i], ",", "")], words[i])
	}
	return scales[singularOf(words[i])]
}

// singularOf drops the ending of a plural, if that leaves a word of this package.
func singularOf(word string) string {
	for _, ending := range []string{"", "s", "es"} {
		stem := strings.TrimSuffix(word, ending)
		if cmp.Or(goodsNames[stem], periods[stem], scales[stem]) != "" {
			return stem
		}
	}
	return word
}

// namesGoodsAlone reports whether a word is a unit even outside brackets, as in "Max pallets" and "capacity_kg".
// A truck in "Truck limit" is not, and "lb" may be a lower bound.
func namesGoodsAlone(word string) bool {
	const longestAbbreviation = 4
	isAbbreviation := len(word) <= longestAbbreviation && !slices.Contains(shortNouns, word)
	return singularOf(word) != word || isAbbreviation
}

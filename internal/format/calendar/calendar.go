// Package calendar puts the names of periods in order.
//
// Numbers and dates go in their own order. Months go in the calendar's, from the first that appears.
// Any other names go as they appear.
package calendar

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
)

// Calendar is some periods in order.
type Calendar struct {
	// Names has each period's first spelling.
	Names []string
	// Unit is "day", "week", "month", "quarter" or "year" if the names show it, and otherwise "".
	Unit string
	// Doubt says why the order may not be what was meant, or is "".
	Doubt string

	order dateOrder
	// lacksYears says that a name such as "Jan 18" is a day, and no month of 2018.
	lacksYears bool
	names      map[reading]string
}

// kind is what a name is read as.
type kind int

const (
	word kind = iota
	number
	month
	date
)

// reading is what a name stands for. Two spellings of one period have the same.
type reading struct {
	kind kind
	// value is the number, the month from 0, or the count of days. key is set for a word.
	value float64
	key   string
}

// New returns the calendar of some names, which are in the order in which they appear.
// With an error it returns one too, in which dates that have two readings are words.
func New(labels []format.Label) (*Calendar, error) {
	c := &Calendar{names: map[reading]string{}, lacksYears: lacksYears(labels)}
	var err error
	c.order, err = orderOf(labels)
	var periods []reading
	for _, label := range labels {
		if r := c.read(label.Text); c.names[r] == "" {
			c.names[r], periods = text.WithoutZeroFraction(label.Text), append(periods, r)
		}
	}
	if len(periods) > 0 {
		c.arrange(periods)
	}
	return c, err
}

// Find returns the name of the period that a spelling stands for, or "".
func (c *Calendar) Find(spelling string) string {
	reader := *c
	if c.order == unknownOrder { // The spelling may show its own. If it has two readings, it names no period.
		reader.order, _ = orderOf([]format.Label{{Text: spelling}})
	}
	return c.names[reader.read(spelling)]
}

var plainNumber = format.NewPattern(`^-?\d{1,15}(\.\d+)?$`)

func keyOf(name string) string {
	return strings.ToLower(strings.Join(strings.Fields(text.NameKey(name)), " "))
}

func (c *Calendar) read(name string) reading {
	key := keyOf(name)
	if c.lacksYears && isDayAndMonth(key) {
		return reading{key: key}
	}
	if plainNumber().MatchString(key) && !monthDotYear().MatchString(key) {
		value, _ := strconv.ParseFloat(key, 64) // The pattern admits only numbers.
		return reading{kind: number, value: value}
	}
	if m := monthOf(key); m > 0 {
		return reading{kind: month, value: float64(m - 1)}
	}
	if day, isDate := parseDate(key, c.order); isDate {
		return reading{kind: date, value: daysOf(day)}
	}
	return reading{key: key}
}

func (c *Calendar) arrange(periods []reading) {
	first := periods[0]
	odd := slices.IndexFunc(periods, func(r reading) bool { return r.kind != first.kind })
	position := func(r reading) float64 {
		if r.kind == month && r.value < first.value {
			return r.value + monthsInYear
		}
		return r.value
	}
	byPosition := func(a, b reading) int { return cmp.Compare(position(a), position(b)) }
	appearInOrder := slices.IsSortedFunc(periods, byPosition)
	if odd < 0 {
		slices.SortStableFunc(periods, byPosition)
	}
	positions := make([]float64, len(periods))
	for i, r := range periods {
		c.Names, positions[i] = append(c.Names, c.names[r]), position(r)
	}
	switch {
	case odd >= 0:
		c.Doubt = fmt.Sprintf("%.40q and %.40q are not of one kind; each is taken for a period, and they go as they appear",
			c.Names[0], c.Names[odd])
	case c.lacksYears:
		c.Doubt = fmt.Sprintf("%.40q is read as a day with no year, so the periods go as they appear", c.Names[0])
	case first.kind == word:
		c.judgeWords()
	case first.kind == date:
		c.Unit = unitOfDates(positions)
		c.findGap(positions)
	case first.kind == month:
		c.Unit = "month"
		if len(periods) == monthsInYear && first.value > 0 && !appearInOrder { // No gap shows where a whole year starts.
			c.Doubt = fmt.Sprintf("the year starts with %.40q, since the tables of nodes name that month first", c.Names[0])
		}
		fallthrough
	default:
		c.findGap(positions)
	}
}

// findGap doubts a step that is much longer than the shortest, since a lead time counts periods and not the time between them.
func (c *Calendar) findGap(positions []float64) {
	const longestStep = 1.5
	least := positions[len(positions)-1] - positions[0]
	for i := 1; i < len(positions); i++ {
		least = min(least, positions[i]-positions[i-1])
	}
	for i := 1; i < len(positions); i++ {
		if positions[i]-positions[i-1] > longestStep*least {
			c.Doubt = fmt.Sprintf("no row names a period between %.40q and %.40q, so the one follows the other directly",
				c.Names[i-1], c.Names[i])
			return
		}
	}
}

// counted matches a name such as "W7" or "Week 7".
var counted = format.NewPattern(`^(?i)(?:\d{4}[ /-]?)?` +
	`(p|t|m|w|wk|cw|kw|q|d|y|fy|period|month|week|day|quarter|year)[ _.-]*(\d{1,4})` +
	`(?:[ /-]+\d{2,4})?$`)

var unitsOfPrefixes = map[string]string{
	"m": "month", "month": "month", "w": "week", "wk": "week", "cw": "week", "kw": "week", "week": "week",
	"d": "day", "day": "day", "q": "quarter", "quarter": "quarter", "y": "year", "fy": "year", "year": "year",
}

// judgeWords finds the unit of names such as "W7", and doubts an order in which their numbers fall other than to 1.
func (c *Calendar) judgeWords() {
	last := 0
	for i, name := range c.Names {
		if isWeekday(name) {
			c.Unit = "day"
		}
		match := counted().FindStringSubmatch(name)
		if match == nil {
			continue
		}
		c.Unit = unitsOfPrefixes[strings.ToLower(match[1])]
		count, _ := strconv.Atoi(match[2]) // The pattern admits only digits.
		if count < last && (count > 1 || last < 4) && c.Doubt == "" {
			c.Doubt = fmt.Sprintf("%.40q comes after %.40q, since such names go as they appear", name, c.Names[i-1])
		}
		last = count
	}
}

var weekday = format.NewPattern(`^(?i)((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?)\.?$`)

func isWeekday(name string) bool { return weekday().MatchString(name) }

// IsPeriod reports whether a heading can only name a period, as "Mar", "W7" and "2027-03-01" do. A bare number may not.
func IsPeriod(heading string) bool {
	for _, order := range []dateOrder{dayFirst, monthFirst} {
		if kind := (&Calendar{order: order}).read(heading).kind; kind == month || kind == date {
			return true
		}
	}
	return isWeekday(heading) || counted().MatchString(heading) || isDayAndMonth(keyOf(heading))
}

// spans has the units of time, from the shortest.
var spans = []string{"day", "week", "month", "quarter", "year"}

// spanOf returns the place among the spans of a period's name. A date or a name such as "P7" is not sure, and counts as a month.
func spanOf(name string) (span int, isSure bool) {
	c, _ := New([]format.Label{{Text: name}}) // A date with two readings has no unit either.
	return slices.Index(spans, cmp.Or(c.Unit, "month")), c.Unit != ""
}

// Longer returns the names of the periods that are longer than some other, as "Q1" is beside "Jan".
func Longer(names []string) (longer []string) {
	shortest := len(spans)
	for _, name := range names {
		span, _ := spanOf(name)
		shortest = min(shortest, span)
	}
	for _, name := range names {
		if span, isSure := spanOf(name); isSure && span > shortest {
			longer = append(longer, name)
		}
	}
	return longer
}

var timeUnit = format.NewPattern(
	`(?i)(?:^|[^\pL]|time|in)(minute|min|hour|hr|h|day|d|week|wk|w|month|mth|mo|m|quarter|year|yr)s?(?:$|[^\pL])`)

// UnitIn returns the unit of time that a heading states, or "".
func UnitIn(heading string) string {
	match := timeUnit().FindStringSubmatch(heading)
	if match == nil {
		return ""
	}
	word := strings.ToLower(match[1])
	return cmp.Or(map[string]string{
		"min": "minute", "hr": "hour", "h": "hour", "d": "day", "wk": "week", "w": "week",
		"mth": "month", "mo": "month", "m": "month", "yr": "year",
	}[word], word)
}

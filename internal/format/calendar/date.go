package calendar

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/format"
)

const monthsInYear = 12

// monthNames has each month's names in English, German, French and Spanish.
var monthNames = [monthsInYear]string{
	"jan january januar janvier janv enero ene", "feb february februar février févr febrero",
	"mar march märz mär mrz mars marzo", "apr april avril avr abril abr", "may mai mayo", "jun june juni juin junio",
	"jul july juli juillet juil julio", "aug august août agosto ago", "sep sept september septembre septiembre",
	"oct october okt oktober octobre octubre", "nov november novembre noviembre",
	"dec december dez dezember décembre déc diciembre dic",
}

// monthOf returns the month, from 1, that a word in lower case names, or 0.
func monthOf(name string) int {
	name = strings.TrimSuffix(name, ".")
	return 1 + slices.IndexFunc(monthNames[:], func(names string) bool { return slices.Contains(strings.Fields(names), name) })
}

// dateOrder says how a date such as 1/2/2027 is read.
type dateOrder int

const (
	unknownOrder dateOrder = iota
	dayFirst
	monthFirst
)

var (
	// yearLast matches a date whose day and month may be in either order.
	yearLast = format.NewPattern(`^(\d\d?)([/.-])(\d\d?)[/.-](\d{4}|\d\d)(?: 00?:00(?::00)?)?$`)
	// yearFirst matches 2027-03 and 2027-03-01, with the midnight that programs add.
	yearFirst = format.NewPattern(`^(\d{4})[/.-](\d\d?)(?:[/.-](\d\d?))?(?:[ t]00:00(?::00(?:\.0+)?)?z?)?$`)
	monthYear = format.NewPattern(`^(\d\d?)[/.-](\d{4})$`)
	// monthDotYear matches 11.2026, which is no decimal number.
	monthDotYear = format.NewPattern(`^(0?[1-9]|1[012])\.20\d\d$`)
	// dayAndMonth matches "4 Mar" and "Mar 4".
	dayAndMonth = format.NewPattern(`^(?:\d\d?[ .-]+(\pL+\.?)|(\pL+)[ .-]+\d\d?)$`)
	// spelt matches "Mar 2027", "Mar-27", "1 Mar 2027" and "Mar 1, 2027", and speltAfterYear "2027 Mar".
	spelt          = format.NewPattern(`^(?:(\d\d?)[ .-]+)?(\pL+)[ .'/-]*(?:(\d\d?),? )?(\d{4}|\d\d)$`)
	speltAfterYear = format.NewPattern(`^(\d{4})[ /-]+(\pL+)$`)
)

func whole(digits string) int {
	n, _ := strconv.Atoi(digits) // It is 0 if there are none.
	return n
}

// orderOf finds the order from a date that can be read in only one way. Points go with the day first.
func orderOf(labels []format.Label) (order dateOrder, _ error) {
	var shownBy, doubtful *format.Label
	for i, label := range labels {
		match := yearLast().FindStringSubmatch(label.Text)
		if match == nil {
			continue
		}
		shown := unknownOrder
		switch first, second := whole(match[1]), whole(match[3]); {
		case second > monthsInYear:
			shown = monthFirst
		case first > monthsInYear || match[2] == ".":
			shown = dayFirst
		case first != second && doubtful == nil:
			doubtful = &labels[i]
		}
		if shown != unknownOrder && order != unknownOrder && shown != order {
			return unknownOrder, format.BadInput("%sthe dates %.40q and %.40q have day and month in different orders",
				label.Place, label.Text, shownBy.Text)
		}
		if shown != unknownOrder {
			order, shownBy = shown, &labels[i]
		}
	}
	if order == unknownOrder && doubtful != nil {
		return order, format.BadInput("%sin the period %.40q, day and month cannot be told apart; write the year first, "+
			"as in 2027-02-01", doubtful.Place, doubtful.Text)
	}
	return order, nil
}

func isDayAndMonth(name string) bool {
	m := dayAndMonth().FindStringSubmatch(name)
	return m != nil && monthOf(m[1]+m[2]) > 0
}

// lacksYears reports whether names such as "Jan 18" are days. They are months of years, unless
// one cannot be, or that would put a year or more between one period and the next.
func lacksYears(labels []format.Label) bool {
	const year = 365
	var days []float64
	for _, label := range labels {
		name := keyOf(label.Text)
		if !isDayAndMonth(name) {
			continue
		}
		day, hasYear := parseDate(name, unknownOrder)
		if !hasYear {
			return true
		}
		days = append(days, daysOf(day))
	}
	slices.Sort(days)
	for i := 1; i < len(days); i++ {
		if days[i]-days[i-1] >= year {
			return true
		}
	}
	return false
}

// parseDate reads a name in lower case. A month with its year stands for its first day.
func parseDate(name string, order dateOrder) (_ time.Time, ok bool) {
	if m := yearLast().FindStringSubmatch(name); m != nil {
		day, month := whole(m[1]), whole(m[3])
		if order == monthFirst {
			day, month = month, day
		}
		t, ok := dateOf(m[4], month, day)
		return t, ok && (order != unknownOrder || day == month)
	}
	if m := yearFirst().FindStringSubmatch(name); m != nil {
		return dateOf(m[1], whole(m[2]), max(whole(m[3]), 1))
	}
	if m := monthYear().FindStringSubmatch(name); m != nil {
		return dateOf(m[2], whole(m[1]), 1)
	}
	if m := spelt().FindStringSubmatch(name); m != nil {
		return dateOf(m[4], monthOf(m[2]), max(whole(m[1]), whole(m[3]), 1))
	}
	if m := speltAfterYear().FindStringSubmatch(name); m != nil {
		return dateOf(m[1], monthOf(m[2]), 1)
	}
	return time.Time{}, false
}

func dateOf(year string, month, day int) (_ time.Time, ok bool) {
	if len(year) == 2 {
		year = "20" + year
	}
	t := time.Date(whole(year), time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return t, int(t.Month()) == month && t.Day() == day
}

func daysOf(t time.Time) float64 { return float64(t.Unix()) / (24 * 60 * 60) }

// unitOfDates names the first step between some days, which are in order.
func unitOfDates(days []float64) string {
	if len(days) < 2 {
		return ""
	}
	for unit, span := range map[string][2]float64{
		"day": {1, 3}, "week": {7, 7}, "month": {28, 31}, "quarter": {89, 92}, "year": {365, 366},
	} {
		if step := days[1] - days[0]; span[0] <= step && step <= span[1] {
			return unit
		}
	}
	return ""
}

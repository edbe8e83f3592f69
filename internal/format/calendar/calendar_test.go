package calendar

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/internal/format"
)

func calendarOf(names ...string) (*Calendar, error) {
	labels := make([]format.Label, len(names))
	for i, name := range names {
		labels[i] = format.Label{Text: name}
	}
	return New(labels)
}

func TestDatesGoInTheirOwnOrderInEachSpelling(t *testing.T) {
	layouts := []string{"2006-01-02", "2006/1/2", "2/1/2006", "1/2/2006", "02.01.06", "2 Jan 2006", "Jan 2, 2006", time.DateTime}
	for seed, layout := range layouts {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		var want []string
		for week, first := 0, rng.IntN(365); week < 20; week++ {
			want = append(want, time.Date(2027, 1, first+7*week, 0, 0, 0, 0, time.UTC).Format(layout))
		}
		shuffled := slices.Clone(want)
		rng.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		if c, err := calendarOf(shuffled...); err != nil || !slices.Equal(c.Names, want) || c.Unit != "week" || c.Doubt != "" {
			t.Errorf("%s: %+v, %v", layout, c, err)
		}
	}
}

func TestOrdersAndDoubts(t *testing.T) {
	for _, c := range []struct{ given, want, doubt string }{
		{"10 9 11 9.0", "9 10 11", ""},
		{"Nov Jan December nov", "Nov December Jan", ""},
		{"Mär Mai Apr", "Mär Apr Mai", ""},
		{"spring autumn summer", "spring autumn summer", ""},
		{"W51 W52 W1", "W51 W52 W1", ""},
		{"W1 W10 W2", "W1 W10 W2", "go as they appear"},
		{"Jan Feb Jun", "Jan Feb Jun", "no row names a period between"},
		{"12.2026 01.2027 11.2026", "11.2026 12.2026 01.2027", ""},
		{"Jan-27 Dec-26 Feb-27", "Dec-26 Jan-27 Feb-27", ""},
		{"Jan-18 Jan-25 Feb-01", "Jan-18 Jan-25 Feb-01", "a day with no year"},
		{"Jan-9 Jan-10", "Jan-9 Jan-10", "a day with no year"},
		{"Apr May Jun Jul Aug Sep Oct Nov Dec Jan Feb Mar", "Apr May Jun Jul Aug Sep Oct Nov Dec Jan Feb Mar", ""},
		{"Aug Jan Feb Mar Apr May Jun Jul Sep Oct Nov Dec", "Aug Sep Oct Nov Dec Jan Feb Mar Apr May Jun Jul", "starts with"},
		{"Feb 1 Jan", "Feb 1 Jan", "not of one kind"},
	} {
		got, err := calendarOf(strings.Fields(c.given)...)
		hasDoubt := strings.Contains(got.Doubt, c.doubt) && (got.Doubt == "") == (c.doubt == "")
		if err != nil || strings.Join(got.Names, " ") != c.want || !hasDoubt {
			t.Errorf("%s: %q, %q, %v", c.given, got.Names, got.Doubt, err)
		}
	}
}

func TestDayAndMonthAreNeverGuessed(t *testing.T) {
	for given, want := range map[string]string{"1/2/2027 1/3/2027": "told apart", "13/1/2027 1/14/2027": "different orders"} {
		if _, err := calendarOf(strings.Fields(given)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", given, err)
		}
	}
}

func TestADateIsFoundInAnySpellingThatHasOneReading(t *testing.T) {
	c, _ := calendarOf("2027-01-25", "2027-02-01")
	for spelling, want := range map[string]string{"01.02.2027": "2027-02-01", "1/25/2027": "2027-01-25", "1/2/2027": ""} {
		if got := c.Find(spelling); got != want {
			t.Errorf("%s is %q, and not %q", spelling, got, want)
		}
	}
}

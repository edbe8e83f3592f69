package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// mostBars is as many as a reader can compare.
const mostBars = 60

// Bars is a picture of one number for each of several things.
type Bars struct {
	Title string `json:"title"`
	Bars  []Bar  `json:"bars"`
	// Note says what is not drawn.
	Note string `json:"note,omitempty"`
}

// Bar has a number as its Value, or else says in words why it has none.
type Bar struct {
	Label string `json:"label"`
	Value string `json:"value"`
	size  float64
}

func barOf(label string, value network.Decimal) Bar {
	return Bar{Label: label, Value: value.String(), size: math.Abs(value.Float64())}
}

// barsOf returns no picture of fewer than two bars. Of too many it keeps the largest, in their order.
func barsOf(title string, bars []Bar) []Bars {
	if len(bars) < 2 {
		return nil
	}
	picture := Bars{Title: title, Bars: bars}
	if len(bars) > mostBars {
		largerFirst := func(a, b Bar) int { return cmp.Compare(b.size, a.size) }
		largest := slices.SortedStableFunc(slices.Values(bars), largerFirst)[:mostBars]
		picture.Bars = slices.DeleteFunc(bars, func(b Bar) bool { return !slices.Contains(largest, b) })
		picture.Note = fmt.Sprintf("The %d largest are drawn, of %d.", mostBars, len(bars))
	}
	return []Bars{picture}
}

// pictures returns those that a solve has something to show in.
func (s *Solve) pictures() []Bars {
	var delivered, costs []Bar
	for _, share := range s.Advice.Shares {
		delivered, costs = append(delivered, barOf(share.Name, share.Delivered)), append(costs, barOf(share.Name, share.Cost))
	}
	return slices.Concat(barsOf("Delivered, by commodity", delivered),
		barsOf(shipping.objective(s.Result)+", by commodity", costs))
}

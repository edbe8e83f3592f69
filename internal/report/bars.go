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
	r := s.Result
	return slices.Concat(
		scenarioBars(r),
		periodBars(r, "Production", func(site network.SiteFlow) network.Decimal { return site.Production }),
		periodBars(r, "Closing stock", func(site network.SiteFlow) network.Decimal { return site.Stock }),
		periodBars(r, "Unmet demand", func(site network.SiteFlow) network.Decimal { return site.Shortfall }),
		barsOf("Delivered, by commodity", delivered),
		barsOf(shipping.objective(r)+", by commodity", costs),
	)
}

// scenarioBars draws how each scenario changes the objective. One with no optimum shows its status.
func scenarioBars(r *network.Result) []Bars {
	bars := []Bar{barOf("unchanged", network.Decimal{})}
	for _, scenario := range r.Scenarios {
		bar := Bar{Label: scenario.Name, Value: string(scenario.Status), size: math.Inf(1)}
		if scenario.Change != nil {
			bar = barOf(scenario.Name, *scenario.Change)
		}
		bars = append(bars, bar)
	}
	return barsOf("Change in the objective, by scenario", bars)
}

// periodBars draws an amount's total over the sites in each period, unless it is always zero.
func periodBars(r *network.Result, title string, amount func(network.SiteFlow) network.Decimal) []Bars {
	totals := map[string]network.Decimal{}
	for _, site := range r.Sites {
		if x := amount(site); x.Float64() > r.Tolerance {
			totals[site.Period] = totals[site.Period].Add(x)
		}
	}
	if len(totals) == 0 {
		return nil
	}
	var bars []Bar
	for _, period := range r.Periods {
		bars = append(bars, barOf(period, totals[period]))
	}
	return barsOf(title+", by period", bars)
}

package advice

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

const (
	// shownDigits is as many as the default tolerance vouches for.
	shownDigits = 6
	// fullShare is the share of its capacity from which an arc or a node counts as full.
	// An iteration leaves small tolls on some that are not.
	fullShare = 0.999
	// leastToll is the share of the largest toll below which another is noise.
	leastToll = 1e-4
)

// Share is what one commodity delivers, and what that costs.
type Share struct {
	Name            string
	Delivered, Cost network.Decimal
}

// Delay is a link under congestion.
type Delay struct {
	Name                 string
	Flow, Time, FreeTime network.Decimal
}

func shown(x float64) network.Decimal { return usage.Rounded(x, shownDigits) }

func forMultiflow(m *network.Multiflow, r *network.Result) (advice Advice) {
	if !usage.Fits(m, r) {
		return Advice{}
	}
	u := usage.Of(m, r)
	if r.Times != nil {
		advice.Delays = delays(m, r)
	} else {
		advice.Tolls = tolls(m, r, u)
	}
	byCost := func(a, b usage.Commodity) int { return cmp.Compare(math.Abs(b.Cost), math.Abs(a.Cost)) }
	for _, c := range slices.SortedStableFunc(slices.Values(u.Commodities), byCost) {
		if len(m.Trips) > 0 {
			c.Name = "from " + c.Name
		}
		advice.Shares = append(advice.Shares, Share{fmt.Sprintf("%.60s", c.Name), shown(c.Delivered), shown(c.Cost)})
	}
	return advice
}

func laneName(m *network.Multiflow, arc *network.SharedArc) string {
	return nodeName(m.Names, arc.Tail) + " → " + nodeName(m.Names, arc.Head)
}

// tolls returns the full arcs and nodes with the highest tolls.
func tolls(m *network.Multiflow, r *network.Result, u *usage.Usage) (full []Bottleneck) {
	add := func(b Bottleneck, load, capacity, toll float64) {
		if toll > 0 && capacity > 0 && load >= fullShare*capacity {
			b.Capacity, b.Worth = network.FloatDecimal(capacity), shown(toll)
			full = append(full, b)
		}
	}
	for a, arc := range m.Arcs {
		if toll := usage.At(r.Tolls, a); toll > 0 {
			add(Bottleneck{Name: laneName(m, &arc), Tail: arc.Tail, Head: arc.Head}, r.Flows.Float(a), arc.Capacity, toll)
		}
	}
	for i, t := range m.NodeTerms {
		b := Bottleneck{Name: "through " + nodeName(m.Names, t.Node), Tail: t.Node, Head: t.Node}
		if t.Commodity != network.AllCommodities {
			b.Name = fmt.Sprintf("%.60s %s", u.Commodities[t.Commodity].Name, b.Name)
		}
		add(b, u.Nodes[i].Arrivals, t.Capacity, u.Nodes[i].Toll)
	}
	return highest(full)
}

// highest returns the few limits with the highest tolls.
func highest(full []Bottleneck) []Bottleneck {
	if len(full) == 0 {
		return nil
	}
	slices.SortStableFunc(full, func(a, b Bottleneck) int { return b.Worth.Cmp(a.Worth) })
	noise := leastToll * full[0].Worth.Float64()
	return slices.DeleteFunc(full[:min(len(full), MostShown)], func(b Bottleneck) bool { return b.Worth.Float64() < noise })
}

// delays returns the links on which all the flow together loses the most time.
func delays(m *network.Multiflow, r *network.Result) (worst []Delay) {
	lost := func(a int) float64 { return r.Flows.Float(a) * (r.Times[a] - m.Arcs[a].Cost) }
	var delayed []int
	for a := range m.Arcs {
		if lost(a) > 0 {
			delayed = append(delayed, a)
		}
	}
	slices.SortStableFunc(delayed, func(a, b int) int { return cmp.Compare(lost(b), lost(a)) })
	for _, a := range delayed[:min(len(delayed), MostShown)] {
		arc := &m.Arcs[a]
		worst = append(worst, Delay{laneName(m, arc), shown(r.Flows.Float(a)), shown(r.Times[a]), shown(arc.Cost)})
	}
	return worst
}

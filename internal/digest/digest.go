// Package digest puts a plan's costs, and the answers to a planner's questions, into the few lines of a summary.
// It needs only the result. The tables of package solution have all that it leaves out.
package digest

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis/usage"
	"github.com/flowd-engine/flowd/network"
)

const (
	// mostShown is how many things of a kind get a line. Scenarios get more, since a comparison is read whole.
	mostShown, mostScenarios = 5, 50
	// shownDigits keeps the cents of a planner's totals, and leaves out the noise of floating point. A mean needs fewer.
	shownDigits, meanDigits = 9, 6
)

// Line is one line of a summary. Several may have the same label.
type Line struct{ Label, Text string }

type digest struct {
	r     *network.Result
	lines []Line
}

// Of returns nothing for a result that is of no plan, and has no findings.
func Of(r *network.Result) []Line {
	d := &digest{r: r}
	d.addPlan()
	d.addRoutes()
	d.addRanges()
	list(d, "scenario", r.Scenarios, mostScenarios, d.outcome)
	return d.lines
}

// list adds a line for each of the first few things, and counts the rest.
func list[T any](d *digest, label string, things []T, most int, words func(T) string) {
	for _, thing := range things[:min(len(things), most)] {
		d.lines = append(d.lines, Line{label, words(thing)})
	}
	if more := len(things) - most; more > 0 {
		d.lines = append(d.lines, Line{label, fmt.Sprintf("and %d more", more)})
	}
}

// largestFirst returns a sorted copy.
func largestFirst[T any](things []T, size func(T) network.Decimal) []T {
	return slices.SortedStableFunc(slices.Values(things), func(a, b T) int { return size(b).Cmp(size(a)) })
}

// shown rounds a number that is not exact.
func shown(number network.Decimal, isExact bool) network.Decimal {
	if isExact {
		return number
	}
	return usage.Rounded(number.Float64(), shownDigits)
}

func (d *digest) shown(number network.Decimal) network.Decimal { return shown(number, d.r.Exact) }

// matters reports whether an amount is more than the tolerance explains.
func (d *digest) matters(amount network.Decimal) bool {
	const margin = 100 // The tolerance is relative to the problem's numbers, which the result does not hold.
	return amount.Sign() > 0 && amount.Float64() >= margin*d.r.Tolerance
}

func (d *digest) addPlan() {
	r := d.r
	if r.Costs == nil {
		return
	}
	if count := len(r.Periods); count > 0 {
		span := fmt.Sprintf("%d, from %.60s to %.60s", count, r.Periods[0], r.Periods[count-1])
		d.lines = append(d.lines, Line{"periods", span})
	}
	var kinds []string
	for kind, amount := range r.Costs.All {
		if d.matters(*amount) || d.matters(amount.Neg()) {
			kinds = append(kinds, fmt.Sprint(kind, " ", d.shown(*amount)))
		}
	}
	if kinds != nil {
		d.lines = append(d.lines, Line{"costs", strings.Join(kinds, ", ")})
	}
	if r.Shortfall == nil || !d.matters(*r.Shortfall) {
		return
	}
	d.lines = append(d.lines, Line{"unmet", fmt.Sprintf("%v of demand in all", d.shown(*r.Shortfall))})
	short := slices.DeleteFunc(slices.Clone(r.Sites), func(s network.SiteFlow) bool { return !d.matters(s.Shortfall) })
	short = largestFirst(short, func(s network.SiteFlow) network.Decimal { return s.Shortfall })
	list(d, "unmet", short, mostShown, func(s network.SiteFlow) string {
		return fmt.Sprintf("%v at %.60s%v", d.shown(s.Shortfall), s.Node, s.Scope)
	})
}

func (d *digest) addRoutes() {
	routes := largestFirst(d.r.Routes, func(route network.Route) network.Decimal { return route.Flow })
	list(d, "route", routes, mostShown, func(route network.Route) string {
		scope := network.Scope{Period: route.Period, Commodity: route.Commodity}.String()
		switch {
		case route.Kept:
			scope += ", kept to the end"
		case route.Until != "" && route.Until != route.Period:
			scope += fmt.Sprintf(", until %.60s", route.Until)
		}
		return fmt.Sprintf("%.300s%v: %v at %v each",
			strings.Join(route.Nodes, " → "), scope, d.shown(route.Flow), d.shown(route.Cost))
	})
	served := largestFirst(d.r.CostToServe, network.Service.UnitCost)
	list(d, "serve", served, mostShown, func(s network.Service) string {
		scope, mean := network.Scope{Commodity: s.Commodity}, usage.Rounded(s.UnitCost().Float64(), meanDigits)
		return fmt.Sprintf("%.60s%v: %v at %v each", s.Node, scope, d.shown(s.Delivered), mean)
	})
}

// addRanges shows the arcs in use whose cost may rise the least, and the limits that are worth the most.
func (d *digest) addRanges() {
	r := d.r
	var tight []network.Range
	for _, each := range r.Ranges() {
		isUsed := each.Arc <= r.Flows.Len() && r.Flows.At(each.Arc-1).Sign() != 0
		if each.Now != nil && (isUsed || r.RangedArcs != nil) {
			tight = append(tight, each)
		}
	}
	slices.SortStableFunc(tight, func(a, b network.Range) int { return cmp.Compare(d.leeway(a), d.leeway(b)) })
	list(d, "range", tight, mostShown, func(each network.Range) string {
		return fmt.Sprintf("%s, now %v: the plan holds %s", d.arcName(each.Arc), each.Now, interval(each.Low, each.High))
	})
	worthy := slices.DeleteFunc(slices.Clone(r.Margins), func(m network.Margin) bool { return m.Worth.Sign() == 0 })
	worthy = largestFirst(worthy, func(m network.Margin) network.Decimal { return m.Worth })
	list(d, "worth", worthy, mostShown, func(m network.Margin) string {
		if m.Units == nil {
			return fmt.Sprintf("%v: %v for each unit more", m.Cell, m.Worth)
		}
		return fmt.Sprintf("%v: %v for each of the next %v", m.Cell, m.Worth, m.Units)
	})
}

// leeway returns how far an arc's cost may worsen.
func (d *digest) leeway(each network.Range) float64 {
	switch {
	case d.r.Maximize && each.Low != nil:
		return each.Now.Sub(*each.Low).Float64()
	case !d.r.Maximize && each.High != nil:
		return each.High.Sub(*each.Now).Float64()
	}
	return math.Inf(1)
}

func interval(low, high *network.Decimal) string {
	switch {
	case low == nil && high == nil:
		return "at any cost"
	case low == nil:
		return fmt.Sprint("up to ", high)
	case high == nil:
		return fmt.Sprintf("from %v up", low)
	}
	return fmt.Sprintf("from %v to %v", low, high)
}

// arcName takes a number from 1.
func (d *digest) arcName(arc int) string {
	if d.r.Names == nil || arc > len(d.r.Names.Arcs) {
		return fmt.Sprint("arc ", arc)
	}
	ends := d.r.Names.Arcs[arc-1]
	return fmt.Sprintf("%.60s → %.60s", ends[0], ends[1])
}

func (d *digest) outcome(o network.Outcome) string {
	words := fmt.Sprintf("%.60s: ", o.Name)
	if o.Objective == nil {
		return strings.TrimSuffix(words+string(o.Status)+". "+o.Explanation, ". ")
	}
	objective := shown(*o.Objective, o.Exact)
	words += objective.String()
	if d.r.Objective != nil { // The difference of the rounded numbers has no noise.
		words += " (" + signed(objective.Sub(d.shown(*d.r.Objective))) + ")"
	}
	if o.Shortfall != nil && d.matters(*o.Shortfall) {
		words += fmt.Sprintf(", with %v unmet", shown(*o.Shortfall, o.Exact))
	}
	if len(o.Moved) > 0 {
		most := o.Moved[0]
		words += fmt.Sprintf("; %.60s → %.60s moves most, from %v to %v", most.From, most.To, most.Before, most.After)
	}
	return words
}

func signed(change network.Decimal) string {
	if change.Sign() > 0 {
		return "+" + change.String()
	}
	return change.String()
}

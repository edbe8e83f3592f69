// Package scenario applies a scenario's rules to a problem. It solves nothing.
package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/analysis"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/calendar"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Set is some scenarios whose rules have found what they change in one problem. Several goroutines may use it.
type Set struct {
	*analysis.Outline
	problem   network.Problem
	scenarios []resolved
	// leaving has, by node, its arcs. An undirected one is there for both ends.
	leaving [][]int32
}

type resolved struct {
	name  string
	rules []rule
}

// rule is a [network.Rule] with what it matches.
type rule struct {
	network.Rule
	ofArcs bool
	// indices are those of its arcs, or of its nodes. The names are nil for all.
	indices              []int
	periods, commodities []string
}

var (
	arcColumns = []string{
		network.ColumnCost, network.ColumnCapacity, network.ColumnLower,
		network.ColumnYield, network.ColumnLoss, network.ColumnLeadTime,
	}
	nodeColumns = []string{
		network.ColumnSupply, network.ColumnDemand, network.ColumnCapacity, network.ColumnCost, network.ColumnProductionCost,
		network.ColumnPenalty, network.ColumnStorage, network.ColumnHoldingCost, network.ColumnOpeningStock,
	}
	// plainColumns are those that a network has, and trips too. timedColumns need periods.
	plainColumns = []string{
		network.ColumnCost, network.ColumnCapacity, network.ColumnLower, network.ColumnSupply, network.ColumnDemand,
	}
	timedColumns = []string{network.ColumnLeadTime, network.ColumnStorage, network.ColumnHoldingCost, network.ColumnOpeningStock}
)

// New finds what some scenarios change, and then adds one for each node to close. A rule that matches nothing is an error.
func New(problem network.Problem, o *analysis.Outline, scenarios []network.Scenario, closing []int) (*Set, error) {
	if m, isMatrix := problem.(*network.Matrix); isMatrix {
		problem = m.Network()
	}
	s := &Set{Outline: o, problem: problem}
	for _, given := range scenarios {
		next := resolved{name: given.Name}
		for i, r := range given.Rules {
			found, err := s.resolve(r)
			if err != nil {
				place := cmp.Or(r.Place, fmt.Sprintf("rule %d: ", i+1))
				return nil, network.Errorf(network.CodeBadInput, "%sin the scenario %.40q, %v", place, given.Name, err)
			}
			next.rules = append(next.rules, found)
		}
		s.scenarios = append(s.scenarios, next)
	}
	for _, v := range closing {
		closure := rule{Rule: network.Rule{Closed: new(true)}, indices: []int{v}}
		s.scenarios = append(s.scenarios, resolved{o.Name(v), []rule{closure}})
	}
	s.leaving = nil
	return s, nil
}

// Len returns the number of scenarios.
func (s *Set) Len() int { return len(s.scenarios) }

// Title returns the name of a scenario.
func (s *Set) Title(i int) string { return s.scenarios[i].name }

func (s *Set) resolve(given network.Rule) (r rule, err error) {
	isNodes := func(setting network.Setting) bool { return !slices.Contains(arcColumns, setting.Column) }
	if given.Node == "" && given.To == "" && slices.ContainsFunc(given.Settings, isNodes) { // A table of arcs gives a node so.
		given.Node, given.From = given.From, ""
	}
	r = rule{Rule: given, ofArcs: given.From != "" || given.To != ""}
	switch {
	case r.ofArcs == (r.Node != ""):
		return r, fmt.Errorf("a row must pick either arcs, by from and to, or nodes, by node; * matches any")
	case r.ofArcs:
		r.indices, err = s.matchArcs(cmp.Or(r.From, "*"), cmp.Or(r.To, "*"))
	default:
		r.indices, err = s.matchNodes(r.Node)
	}
	var periods, commodities []string
	switch p := s.problem.(type) {
	case *network.Plan:
		periods, commodities = p.Periods, p.Commodities
	case *network.Multiflow:
		commodities = p.Commodities
	}
	var periodErr, commodityErr error
	r.periods, periodErr = matchPeriods(r.Period, periods)
	r.commodities, commodityErr = matchNames("commodity", r.Commodity, commodities)
	return r, cmp.Or(err, periodErr, commodityErr, s.admitSettings(r, periods))
}

func (s *Set) admitSettings(r rule, periods []string) error {
	noun, columns := "a node", nodeColumns
	if r.ofArcs {
		noun, columns = "an arc", arcColumns
	}
	m, isMultiflow := s.problem.(*network.Multiflow)
	hasTrips := isMultiflow && len(m.Trips) > 0
	for _, setting := range r.Settings {
		switch column := setting.Column; {
		case !slices.Contains(columns, column):
			return fmt.Errorf("%s has no %.40s; its columns are %s", noun, column, strings.Join(columns, ", "))
		case slices.Contains(timedColumns, column) && len(periods) == 0:
			return fmt.Errorf("the %s needs periods, and the problem has none", column)
		case column == network.ColumnOpeningStock && r.periods != nil && r.periods[0] != periods[0]:
			return fmt.Errorf("the opening stock is that before the first period, %.40q", periods[0])
		case setting.Relative && (setting.Value.IsInf() || setting.Value.Cmp(network.NewDecimal(-1, 0)) < 0):
			return fmt.Errorf("the %s cannot fall by more than 100%%", column)
		case hasTrips && !r.ofArcs && (!setting.Relative || column != network.ColumnSupply && column != network.ColumnDemand):
			return fmt.Errorf("with trips, a node can only be closed, or have its supply or its demand changed by a percentage")
		case !slices.Contains(plainColumns, column) && !analysis.MayBePlan(s.problem):
			return fmt.Errorf("the %s does not apply to trips, to a maximum flow or to convex costs", column)
		}
	}
	return nil
}

func (s *Set) matchNodes(pattern string) ([]int, error) {
	nodes := s.Match(pattern)
	if len(nodes) == 0 {
		return nil, fmt.Errorf("%.80q matches no node", pattern)
	}
	return nodes, nil
}

func (s *Set) matchArcs(from, to string) (arcs []int, _ error) {
	isAny := func(pattern string) bool { return pattern == "*" }
	marks := func(pattern string) (marked map[int32]bool, _ error) {
		if isAny(pattern) {
			return nil, nil //nolint:nilnil // No node is ruled out.
		}
		nodes, err := s.matchNodes(pattern)
		marked = make(map[int32]bool, len(nodes))
		for _, v := range nodes {
			marked[int32(v)] = true
		}
		return marked, err
	}
	tails, tailErr := marks(from)
	heads, headErr := marks(to)
	if err := cmp.Or(tailErr, headErr); err != nil {
		return nil, err
	}
	joins := func(tail, head int32) bool { return (tails == nil || tails[tail]) && (heads == nil || heads[head]) }
	consider := func(a int) {
		if joins(s.Tail[a], s.Head[a]) || s.TwoWay(a) && joins(s.Head[a], s.Tail[a]) {
			arcs = append(arcs, a)
		}
	}
	for a := 0; tails == nil && a < len(s.Tail); a++ {
		consider(a)
	}
	for v := range tails {
		for _, a := range s.arcsFrom(v) {
			consider(int(a))
		}
	}
	if len(arcs) == 0 {
		return nil, fmt.Errorf("no arc leads from %.80q to %.80q", from, to)
	}
	slices.Sort(arcs)
	return slices.Compact(arcs), nil
}

func (s *Set) arcsFrom(v int32) []int32 {
	if s.leaving != nil {
		return s.leaving[v]
	}
	each := func(do func(v int32, a int)) {
		for a, tail := range s.Tail {
			do(tail, a)
			if s.TwoWay(a) {
				do(s.Head[a], a)
			}
		}
	}
	degrees, total := make([]int32, s.Nodes), 0
	each(func(v int32, _ int) { degrees[v], total = degrees[v]+1, total+1 })
	room := make([]int32, total)
	s.leaving = make([][]int32, s.Nodes)
	for v, degree := range degrees {
		s.leaving[v], room = room[:0:degree], room[degree:]
	}
	each(func(v int32, a int) { s.leaving[v] = append(s.leaving[v], int32(a)) })
	return s.leaving[v]
}

// matchPeriods also takes another spelling of a period, as "March" is of "Mar".
func matchPeriods(pattern string, periods []string) ([]string, error) {
	labels := make([]format.Label, len(periods))
	for i, name := range periods {
		labels[i].Text = name
	}
	if c, _ := calendar.New(labels); pattern != "" && !slices.Contains(periods, pattern) { // A doubtful date is then a word.
		pattern = cmp.Or(c.Find(pattern), pattern)
	}
	return matchNames("period", pattern, periods)
}

func matchNames(noun, pattern string, names []string) (matched []string, _ error) {
	if pattern == "" || pattern == "*" {
		return nil, nil
	}
	for _, i := range text.Matching(pattern, len(names), func(i int) string { return names[i] }) {
		matched = append(matched, names[i])
	}
	if matched == nil {
		return nil, fmt.Errorf("%.80q matches no %s", pattern, noun)
	}
	return matched, nil
}

// draft is a problem that a scenario is changing. It copies what it changes.
type draft interface {
	// set applies a setting to the rule's arcs or nodes, and reports whether any had such a value.
	set(r *rule, s network.Setting) bool
	// close closes some arcs, and every arc at some nodes. Their scopes say when, and to what.
	close(arcs, nodes []closure)
	problem() network.Problem
}

// closure is an arc or a node that is closed.
type closure struct {
	index int
	network.Scope
}

// Apply returns the problem as a scenario has it, which may not be valid. Its arcs keep their numbers.
func (s *Set) Apply(i int) (_ network.Problem, warnings []string) {
	rules := s.scenarios[i].rules
	d, closed := s.newDraft(rules), map[bool]map[closure]bool{false: {}, true: {}}
	for _, r := range rules {
		for _, setting := range r.Settings {
			if found := d.set(&r, setting); !found {
				warnings = append(warnings,
					fmt.Sprintf("%snothing that the row picks has a %s to change", r.Place, setting.Column))
			} else if s.isIdle(&r, setting) {
				warnings = append(warnings, fmt.Sprintf("%sa node's %s applies only to what enters over arcs, and none leads to "+
					"%.40q; what a node can make is its supply", r.Place, setting.Column, r.Node))
			}
		}
		if r.Closed == nil {
			continue
		}
		for _, period := range orAll(r.periods) {
			for _, commodity := range orAll(r.commodities) {
				for _, index := range r.indices {
					closed[r.ofArcs][closure{index, network.Scope{Period: period, Commodity: commodity}}] = *r.Closed
				}
			}
		}
	}
	d.close(listed(closed[true]), listed(closed[false]))
	return d.problem(), warnings
}

// isIdle reports whether a setting is a capacity or a cost of nodes that nothing enters, as a plant's is.
func (s *Set) isIdle(r *rule, setting network.Setting) bool {
	if r.ofArcs || setting.Column != network.ColumnCapacity && setting.Column != network.ColumnCost {
		return false
	}
	picked := make([]bool, s.Nodes)
	for _, v := range r.indices {
		picked[v] = true
	}
	for a, head := range s.Head {
		if picked[head] || picked[s.Tail[a]] && s.TwoWay(a) {
			return false
		}
	}
	return true
}

// orAll returns some names, or else the one that stands for all.
func orAll(names []string) []string {
	if names == nil {
		return []string{""}
	}
	return names
}

func listed(closed map[closure]bool) (list []closure) {
	for c, isClosed := range closed {
		if isClosed {
			list = append(list, c)
		}
	}
	slices.SortFunc(list, func(a, b closure) int {
		return cmp.Or(a.index-b.index, strings.Compare(a.Period, b.Period), strings.Compare(a.Commodity, b.Commodity))
	})
	return list
}

func (s *Set) newDraft(rules []rule) draft {
	n, isNetwork := s.problem.(*network.Network)
	needsPlan := func(r rule) bool {
		return slices.ContainsFunc(r.Settings, func(s network.Setting) bool {
			return !slices.Contains(plainColumns, s.Column) || analysis.MayBePlan(n) && addsSide(n, r.indices, s)
		})
	}
	if isNetwork && !slices.ContainsFunc(rules, needsPlan) {
		return &networkDraft{Network: *n, copied: map[*network.Vector]bool{}}
	}
	if p := analysis.PlanOf(s.problem); p != nil {
		return newPlanDraft(p)
	}
	return newTripsDraft(s.problem.(*network.Multiflow))
}

// changed returns a value under a setting. An old value that is nil or infinite has no percentage, and stays.
func changed(old *network.Decimal, s network.Setting) (_ *network.Decimal, found bool) {
	switch {
	case !s.Relative:
		return &s.Value, true
	case old == nil || old.IsInf():
		return old, false
	}
	value := old.Add(old.Mul(s.Value))
	short, err := network.ParseDecimal(value.String()) // Places that hold only zeros would make every number longer.
	if err != nil {                                    // It has more digits than any file may.
		return &value, true
	}
	return &short, true
}

// arcsAt returns the arcs that have an end at one of some nodes.
func arcsAt(nodes []closure, count int, ends func(a int) (tail, head int), arcs int) (at []int) {
	if len(nodes) == 0 {
		return nil
	}
	marked := make([]bool, count)
	for _, c := range nodes {
		marked[c.index] = true
	}
	for a := range arcs {
		if tail, head := ends(a); marked[tail] || marked[head] {
			at = append(at, a)
		}
	}
	return at
}

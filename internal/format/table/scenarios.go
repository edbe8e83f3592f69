package table

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/calendar"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// The columns of a table of scenarios. Those after scenarioClosed hold settings, under their titles.
const (
	scenarioName = iota
	scenarioFrom
	scenarioTo
	scenarioNode
	scenarioPeriod
	scenarioCommodity
	scenarioClosed
)

var scenarioColumns = []column{
	scenarioName:      {names: "scenario scenarios", phrases: phrases(`scenario` + labelWords), needed: true},
	scenarioFrom:      borrowed(arcColumns[arcFrom]),
	scenarioTo:        borrowed(arcColumns[arcTo]),
	scenarioNode:      {names: "node site location", phrases: phrases(`(` + siteWords + `)` + labelWords)},
	scenarioPeriod:    borrowed(periodColumn),
	scenarioCommodity: borrowed(commodityColumn),
	scenarioClosed:    {names: "closed close isclosed"},
	borrowed(arcColumns[arcCost]), borrowed(arcColumns[arcCapacity]), borrowed(arcColumns[arcLower]),
	borrowed(arcColumns[arcYield]), borrowed(arcColumns[arcLoss]), borrowed(arcColumns[arcLeadTime]),
	borrowed(supplyColumn), borrowed(demandColumn),
	borrowed(nodeColumns[nodeProductionCost]), borrowed(nodeColumns[nodePenalty]), borrowed(nodeColumns[nodeStorage]),
	borrowed(nodeColumns[nodeHoldingCost]), borrowed(nodeColumns[nodeOpeningStock]),
	// These take the headings that only a node's cost and capacity have.
	{names: "handling", label: network.ColumnCost, phrases: nodeColumns[nodeCost].phrases, measure: unit.Price},
	{names: "throughput", label: network.ColumnCapacity, phrases: nodeColumns[nodeCapacity].phrases, measure: unit.Amount},
}

// borrowed returns another table's column, known by the same headings. Only a cost or a limit is guessed.
func borrowed(c column) column {
	c.needed, c.needs, c.read = false, "", nil
	if !c.numeric {
		c.guesses = nil
	}
	return c
}

// FindScenarios returns a table of scenarios, or nil.
func FindScenarios(s *format.Source, grids ...grid.Grid) *Table {
	return find(s, grids, func(keys []string, columns []column) bool {
		picks := func(c column) bool { return slices.ContainsFunc(keys, c.isMeant) }
		return hasAllNeeded(keys, columns) && slices.ContainsFunc(columns[scenarioFrom:scenarioNode+1], picks)
	}, scenarioColumns)
}

// ReadScenarios reads tables of scenarios. Each scenario is where its name first appears.
func ReadScenarios(tables ...*Table) (scenarios []network.Scenario, _ error) {
	places := map[string]int{}
	for _, t := range tables {
		if err := t.begin(); err != nil {
			return nil, err
		}
		err := t.each(func() error {
			name, err := t.field(scenarioName).name()
			switch {
			case err != nil:
				return err
			case t.IsLone() && grid.IsNote(t.Cells[t.First()]):
				t.skip("a note")
				return nil
			case name == "":
				return t.field(scenarioName).errorf("the row has no scenario; if it is that of the row above, fill it in")
			}
			key := text.NameKey(name)
			if _, known := places[key]; !known {
				places[key], scenarios = len(scenarios), append(scenarios, network.Scenario{Name: name})
			}
			return t.addRule(&scenarios[places[key]])
		})
		if err != nil {
			return nil, err
		}
	}
	return scenarios, nil
}

// addRule reads the row. One that has only a name stands for the problem as it is.
func (t *Table) addRule(s *network.Scenario) error {
	rule := network.Rule{Place: t.Locate(format.WholeRow, "")}
	for c, pattern := range []*string{&rule.From, &rule.To, &rule.Node, &rule.Period, &rule.Commodity} {
		var err error
		if *pattern, err = t.field(scenarioFrom + c).name(); err != nil {
			return err
		}
	}
	if t.field(scenarioPeriod).meansAll() {
		rule.Period = ""
	}
	if closed := t.field(scenarioClosed); len(closed.text()) > 0 {
		answer, err := closed.flag(false)
		if err != nil {
			return err
		}
		rule.Closed = &answer
	}
	for c := scenarioClosed + 1; c < len(t.columns); c++ {
		if t.field(c).isBlank() {
			continue
		}
		setting, err := t.field(c).setting()
		if err != nil {
			return err
		}
		rule.Settings = append(rule.Settings, setting)
	}
	switch picks := cmp.Or(rule.From, rule.To, rule.Node) != ""; {
	case len(rule.Settings) > 0 || rule.Closed != nil:
		s.Rules = append(s.Rules, rule)
	case picks:
		return t.Errorf("the row changes nothing; give it a value in a column such as cost, capacity, demand or closed")
	}
	return nil
}

// setting reads a new value, or a percentage by which to change the old. A yield or a loss is itself
// a percentage, so there only one with a sign is a change.
func (f field) setting() (s network.Setting, err error) {
	s.Column = f.role()
	cell, form := bytes.TrimPrefix(f.text(), []byte{'\''}), f.t.Form(f.t.at[f.c])
	digits, endsInPercent := bytes.CutSuffix(cell, []byte{'%'})
	isPercent := endsInPercent || f.isInPercent()
	isSigned := bytes.HasPrefix(cell, []byte{'+'}) || bytes.HasPrefix(cell, []byte{'-'}) ||
		bytes.HasPrefix(cell, []byte(format.MinusSign))
	isShare := s.Column == network.ColumnYield || s.Column == network.ColumnLoss
	s.Relative = (isPercent || form != nil && form.Percent) && (isSigned || !isShare)
	switch {
	case isPercent:
		s.Value, err = f.t.style.Parse(bytes.TrimSpace(bytes.TrimPrefix(digits, []byte{'+'})), unit.None)
		s.Value = s.Value.Mul(network.NewDecimal(1, 2))
	case isShare:
		s.Value, err = f.share()
	case format.IsInfinite(cell) || noLimit().Match(cell):
		s.Value = infinite
	default:
		s.Value, err = f.t.style.Read(f.t.Row, f.t.at[f.c], f.t.columns[f.c].measure)
	}
	switch {
	case err != nil:
		return s, f.errorf("the %s: %w", s.Column, err)
	case s.Relative && isPercent && !isSigned:
		f.warnf("%q is read as a rise by that much; write its sign to be sure", cell)
	case !s.Relative && (cell[0] == '+' || isSigned && s.Column == network.ColumnDemand):
		return s, f.errorf("%.40q may be a new %s or a change; write the new value with no sign, or a percentage", cell, s.Column)
	case s.Column == network.ColumnLeadTime && calendar.UnitIn(f.t.heading(f.t.at[f.c])) != "":
		f.warnf("the lead time %v is read as so many periods, whatever unit its heading has", s.Value)
	}
	return s, nil
}

// IsScenarioRole reports whether only a table of scenarios has a role.
func IsScenarioRole(role string) bool {
	return scenarioColumns[scenarioName].isNamed(role) || scenarioColumns[scenarioClosed].isNamed(role)
}

package bridge

import (
	"io"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/load"
	"github.com/flowd-engine/flowd/network"
)

// ForScenarios tells [Read] whether scenarios are given too. If they are not, a sheet that holds some gets a warning.
func ForScenarios(given bool) Option { return func(s *request) { s.WithScenarios = given } }

// ReadScenarios reads a table of scenarios, or those sheets of a workbook that have a column scenario.
// Of the options, it heeds [WithColumns], [WithLimits] and [WithLayout]. Given the layout of the problem,
// it refuses a currency or a unit other than the problem's. The error is a [*network.Error] that names the place and the cause.
func ReadScenarios(r io.Reader, options ...Option) (_ []network.Scenario, warnings []string, _ error) {
	asked := new(request)
	for _, option := range options {
		option(asked)
	}
	s := &format.Source{Limits: asked.Limits, Columns: asked.Columns}
	if asked.Layout != nil {
		s.Units = asked.Layout.Units.Clone()
	}
	scenarios, err := load.Scenarios(s, r)
	if err != nil {
		return nil, nil, err
	}
	return scenarios, s.Warnings, nil
}

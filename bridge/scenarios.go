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
// Of the options, it heeds [WithColumns] and [WithLimits]. The error is a [*network.Error] that names the place and the cause.
func ReadScenarios(r io.Reader, options ...Option) (_ []network.Scenario, warnings []string, _ error) {
	asked := new(request)
	for _, option := range options {
		option(asked)
	}
	s := &format.Source{Limits: asked.Limits, Columns: asked.Columns}
	scenarios, err := load.Scenarios(s, r)
	if err != nil {
		return nil, nil, err
	}
	return scenarios, s.Warnings, nil
}

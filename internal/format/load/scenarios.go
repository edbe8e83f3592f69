package load

import (
	"bufio"
	"io"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Scenarios reads a table of scenarios, or those sheets of a workbook that hold some.
func Scenarios(s *format.Source, file io.Reader) (scenarios []network.Scenario, _ error) {
	const prefix = "the scenarios: "
	s.Limits = s.Limits.WithDefaults()
	if err := table.AdmitRoles(s); err != nil {
		return nil, err
	}
	_, err := unpack(s, file, func(s *format.Source, in *bufio.Reader) (network.Problem, error) {
		tables, err := findScenarios(s, in)
		if err == nil {
			scenarios, err = table.ReadScenarios(tables...)
		}
		return nil, err
	})
	if err != nil {
		return nil, network.Errorf(network.AsError(err, network.CodeBadInput).Code, prefix+"%v", err)
	}
	for i := range s.Warnings {
		s.Warnings[i] = prefix + s.Warnings[i]
	}
	for _, scenario := range scenarios {
		for i := range scenario.Rules {
			scenario.Rules[i].Place = prefix + scenario.Rules[i].Place
		}
	}
	return scenarios, nil
}

func findScenarios(s *format.Source, in *bufio.Reader) (tables []*table.Table, _ error) {
	if startsWith(in, xlsx.Magic) {
		w, err := openWorkbook(s, in)
		if err != nil {
			return nil, err
		}
		for _, sh := range w.sheets {
			if w.scenarios[sh] {
				tables = append(tables, table.FindScenarios(s, sh))
			}
		}
	} else {
		s.Lines = text.NewLines(text.NewReader(in), format.LongestLine)
		if t := table.FindScenarios(s, grid.OfText(s.Lines, tableSeparators)...); t != nil {
			tables = append(tables, t)
		}
	}
	if len(tables) == 0 {
		return nil, format.BadInput("there is no header with a column scenario, and with from and to or with node")
	}
	return tables, nil
}

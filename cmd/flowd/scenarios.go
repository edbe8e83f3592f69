package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

const (
	scenariosFlag = "scenarios"
	compareUsage  = "compare the scenarios in a `file`: a table, or a workbook with a sheet of them"
)

func addScenariosFlag(cmd *cobra.Command, usage string) { cmd.Flags().String(scenariosFlag, "", usage) }

// scenariosPath returns the file of scenarios that a command was given, or "".
func scenariosPath(cmd *cobra.Command) string {
	if flag := cmd.Flag(scenariosFlag); flag != nil {
		return flag.Value.String()
	}
	return ""
}

// openScenarios opens the file of scenarios that a command was given for the problem at a path.
func openScenarios(cmd *cobra.Command, problemPath string) (io.ReadCloser, error) {
	if scenariosPath(cmd) == "-" && (problemPath == "-" || nodesPath(cmd) == "-") {
		return nil, badInput("the scenarios and the problem cannot both come from standard input")
	}
	return open(scenariosPath(cmd))
}

// readScenarios returns nothing if the command was given no file of them.
func readScenarios(
	cmd *cobra.Command, problemPath string, more ...bridge.Option,
) (_ []network.Scenario, warnings []string, _ error) {
	if scenariosPath(cmd) == "" {
		return nil, nil, nil
	}
	options, err := configuredReading(cmd)
	if err != nil {
		return nil, nil, err
	}
	f, err := openScenarios(cmd, problemPath)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	return bridge.ReadScenarios(f, append(options, more...)...)
}

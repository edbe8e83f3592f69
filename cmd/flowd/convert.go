package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
)

func convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a problem in another format",
		Long: "Write a problem in the format of OUT's extension: .min, .asn or .max, .csv, .json, .mps or .lp. " +
			"It refuses if the problem would change, and warns of anything else that the format cannot hold.",
		Example: `  flowd convert examples/shipping.csv shipping.mps
  flowd convert examples/shipping.min - --to json`,
		Args: cobra.ExactArgs(2),
	}
	to := cmd.Flags().String("to", "", "the `format`, if OUT does not show it: dimacs, csv, json, mps or lp")
	addReadingFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		format := formatOf(args[1])
		if *to != "" {
			format = formatOf("." + *to)
		}
		if format == "" {
			return badInput("name the format, by OUT's extension or with --to: dimacs, csv, json, mps or lp")
		}
		if err := protect(cmd, args[1], args[0]); err != nil {
			return err
		}
		problem, warnings, err := readProblem(cmd, args[0])
		if err != nil {
			return err
		}
		warn(warnings)
		if err := create(args[1], func(w io.Writer) error { return bridge.Write(w, problem, format) }); err != nil {
			return err
		}
		warn(bridge.Losses(problem, format))
		return nil
	}
	return cmd
}

package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
)

func convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a problem in another format",
		Long: "Write a problem in the format of OUT's extension: .min, .asn or .max, .csv, .json or .mps. " +
			"It refuses if anything would be lost.",
		Example: `  flowd convert examples/shipping.csv shipping.mps
  flowd convert examples/shipping.min - --to json`,
		Args: cobra.ExactArgs(2),
	}
	to := cmd.Flags().String("to", "", "the `format`, if OUT does not show it: dimacs, csv, json or mps")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		format := formatOf(args[1])
		if *to != "" {
			format = formatOf("." + *to)
		}
		if format == "" {
			return badInput("name the format, by OUT's extension or with --to: dimacs, csv, json or mps")
		}
		problem, warnings, err := readProblem(cmd, args[0])
		if err != nil {
			return err
		}
		for _, warning := range warnings {
			fmt.Fprintln(os.Stderr, "warning:", printable(warning))
		}
		return create(args[1], func(w io.Writer) error { return bridge.Write(w, problem, format) })
	}
	return cmd
}

package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// open opens a file, or standard input for "-".
func open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, badInput("%s: %v", path, errors.Unwrap(err))
	}
	return f, nil
}

// addReadingFlags lets a command's problem have a table of nodes and roles for its columns, which readProblem then heeds.
func addReadingFlags(cmd *cobra.Command) {
	cmd.Flags().String("nodes", "", "a table of nodes in a `file`, with any of supply, demand, capacity and cost; or of trips")
	if cmd.Flag("column") == nil { // A command that takes a solve's options has it already.
		borrowFlag(cmd, new(config.Options), "column")
	}
}

// borrowFlag gives a command the flag of one option.
func borrowFlag(cmd *cobra.Command, options *config.Options, name string) {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	options.AddFlags(all)
	cmd.Flags().AddFlag(all.Lookup(name))
}

// endsAsked tells a reader the source and the sink that some options name.
func endsAsked(o config.Options) bridge.Option {
	return bridge.WithEnds(o.Source.Names(), o.Sink.Names())
}

// endsAnswered tells a reader the source and the sink of a result.
func endsAnswered(r *network.Result) bridge.Option {
	ids := func(nodes []int) (texts []string) {
		for _, node := range nodes {
			texts = append(texts, strconv.Itoa(node))
		}
		return texts
	}
	return bridge.WithEnds(ids(r.Sources), ids(r.Sinks))
}

// nodesPath returns the file of nodes that a command was given, or "".
func nodesPath(cmd *cobra.Command) string {
	if flag := cmd.Flag("nodes"); flag != nil {
		return flag.Value.String()
	}
	return ""
}

// openInputs opens a problem's file, and its table of nodes if there is one.
func openInputs(cmd *cobra.Command, path string) (problem, nodes io.Reader, done func(), _ error) {
	if path == "-" && nodesPath(cmd) == "-" {
		return nil, nil, nil, badInput("the problem and its nodes cannot both come from standard input")
	}
	f, err := open(path)
	if err != nil {
		return nil, nil, nil, err
	}
	if nodesPath(cmd) == "" {
		return f, nil, func() { f.Close() }, nil
	}
	g, err := open(nodesPath(cmd))
	if err != nil {
		f.Close()
		return nil, nil, nil, err
	}
	return f, g, func() { f.Close(); g.Close() }, nil
}

// readFrom reads a problem within the configured limits.
func readFrom(cmd *cobra.Command, r io.Reader, options ...bridge.Option) (_ network.Problem, warnings []string, _ error) {
	configured, err := configuredReading(cmd)
	if err != nil {
		return nil, nil, err
	}
	return bridge.Read(r, append(options, configured...)...)
}

// configuredReading returns the options with which a command reads each of its files.
func configuredReading(cmd *cobra.Command) ([]bridge.Option, error) {
	c, err := configuration(cmd)
	if err != nil {
		return nil, err
	}
	columns := config.Columns(cmd.Flag("column").Value.String()).Assignments()
	return []bridge.Option{
		bridge.WithColumns(columns...), bridge.WithLimits(c.Limits.Within(0)), bridge.WithMatrices(),
		bridge.ForScenarios(scenariosPath(cmd) != ""),
	}, nil
}

// readProblem returns at once if the command is interrupted, even while a pipe keeps it waiting.
func readProblem(cmd *cobra.Command, path string, options ...bridge.Option) (_ network.Problem, warnings []string, _ error) {
	type outcome struct {
		problem  network.Problem
		warnings []string
		err      error
	}
	done := make(chan outcome, 1)
	go func() {
		f, nodes, closeAll, err := openInputs(cmd, path)
		if err != nil {
			done <- outcome{err: err}
			return
		}
		defer closeAll()
		problem, warnings, err := readFrom(cmd, f, append(options, bridge.WithNodes(nodes))...)
		if err != nil {
			err = network.Errorf(network.AsError(err, network.CodeBadInput).Code, "%s: %v", path, err)
		}
		done <- outcome{problem, warnings, err}
	}()
	select {
	case o := <-done:
		return o.problem, o.warnings, o.err
	case <-cmd.Context().Done():
		return nil, nil, cmd.Context().Err()
	}
}

// warn prints warnings where no summary will.
func warn(warnings []string) {
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "warning:", printable(warning))
	}
}

// protect refuses an output that is one of the command's inputs or its configuration, under whatever name.
func protect(cmd *cobra.Command, output string, inputs ...string) error {
	target, err := os.Stat(output)
	if exists := err == nil && output != "-"; !exists || !target.Mode().IsRegular() {
		return nil
	}
	for _, input := range append(inputs, nodesPath(cmd), scenariosPath(cmd), cmd.Flag("config").Value.String()) {
		if source, err := stat(input); err == nil && os.SameFile(source, target) {
			return badInput("%s is an input of this command, and would be overwritten; name another file", output)
		}
	}
	return nil
}

// stat describes a file, or standard input for "-".
func stat(path string) (os.FileInfo, error) {
	if path == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(path)
}

// create writes a file, or standard output for "" and "-". If write fails, the file stays as it was.
func create(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return write(new(screen))
	}
	mode := os.FileMode(0o666)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return writeThrough(path, write)
	} else if err == nil {
		mode = info.Mode()
	}
	partial := path + "." + rand.Text()[:8] + ".partial"
	f, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return badInput("%s: %v", path, errors.Unwrap(err))
	}
	err = write(f)
	err = errors.Join(err, f.Close())
	if err != nil {
		return errors.Join(err, os.Remove(partial))
	}
	return os.Rename(partial, path)
}

// writeThrough writes to a link, a pipe or a device, which a rename would replace. Opening
// a link empties its file, so a trial run first finds any refusal.
func writeThrough(path string, write func(io.Writer) error) error {
	if err := write(io.Discard); err != nil {
		return err
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return badInput("%s: %v", path, errors.Unwrap(err))
	}
	err = write(f)
	return errors.Join(err, f.Close())
}

// oneProblem admits one argument. A second is most likely a table of nodes.
func oneProblem(cmd *cobra.Command, args []string) error {
	if len(args) == 2 {
		return badInput("%s takes one file; if %s is a table of nodes, put --nodes before it", cmd.Name(), args[1])
	}
	return cobra.ExactArgs(1)(cmd, args)
}

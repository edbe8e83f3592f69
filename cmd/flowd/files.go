package main

import (
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/bridge"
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

// readFrom reads a problem within the configured limits.
func readFrom(cmd *cobra.Command, r io.Reader) (_ network.Problem, warnings []string, _ error) {
	c, err := configuration(cmd)
	if err != nil {
		return nil, nil, err
	}
	return bridge.Read(r, bridge.WithLimits(c.Limits.Within(0)))
}

// readProblem returns at once if the command is interrupted, even while a pipe keeps it waiting.
func readProblem(cmd *cobra.Command, path string) (_ network.Problem, warnings []string, _ error) {
	type outcome struct {
		problem  network.Problem
		warnings []string
		err      error
	}
	done := make(chan outcome, 1)
	go func() {
		f, err := open(path)
		if err != nil {
			done <- outcome{err: err}
			return
		}
		defer f.Close()
		problem, warnings, err := readFrom(cmd, f)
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

// create writes a file, or standard output for "" and "-". A regular file is
// replaced only once all of it is written.
func create(path string, write func(io.Writer) error) error {
	if path == "" || path == "-" {
		return write(new(screen))
	}
	target, mode := path+".partial", os.FileMode(0o666)
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		target = path
	} else if err == nil {
		mode = info.Mode()
	}
	f, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return badInput("%s: %v", path, errors.Unwrap(err))
	}
	err = write(f)
	err = errors.Join(err, f.Close())
	switch {
	case target == path:
		return err
	case err != nil:
		return errors.Join(err, os.Remove(target))
	}
	return os.Rename(target, path)
}

package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/network"
)

// longestBatch bounds a line of edits, in bytes.
const longestBatch = 256 << 20

// solveWithEdits is "flowd solve --edits".
func solveWithEdits(cmd *cobra.Command, c config.Config, path, edits string, options config.Options) error {
	ctx := cmd.Context()
	if path == "-" && edits == "-" {
		return jsonOnly.fail(badInput("the network and its edits cannot both come from standard input"))
	}
	if _, err := stat(edits); err != nil { // It is opened later, since opening a named pipe waits for its writer.
		return jsonOnly.fail(badInput("%s: %v", edits, errors.Unwrap(err)))
	}
	problem, warnings, err := readProblem(cmd, path)
	if err != nil {
		return jsonOnly.fail(err)
	}
	model, first, err := actors.Open(ctx, problem, options, func(e *job.Env) {
		e.Defaults, e.ElementLimit = c.Defaults, c.Actors.ElementLimit
	})
	if err != nil {
		return jsonOnly.fail(err)
	}
	first.Warnings = warnings
	if err := writeJSON(new(screen), first); err != nil {
		return err
	}
	return answerBatches(ctx, edits, first.Status, model.Edit)
}

// editor applies a batch to a model.
type editor func(context.Context, ...network.Edit) (*network.Answer, error)

// answerBatches prints a line for each batch in a file, as it arrives. A bad batch gets an error, and the next is read.
// The exit code is that of bad input if a batch was refused, and otherwise that of the last status.
func answerBatches(ctx context.Context, path string, status network.Status, edit editor) error {
	var refusal error
	err := eachLine(ctx, path, func(number int, line []byte) error {
		var answer *network.Answer
		batch, err := network.ParseBatch(line)
		if err == nil {
			answer, err = edit(ctx, batch.Edits...)
		}
		if err == nil {
			status = answer.Status
			return writeJSON(new(screen), answer)
		}
		if exitFor(jsonOnly.fail(err)) != exitBadInput {
			return err
		}
		fmt.Fprintf(os.Stderr, "flowd: %s: line %d: %s\n", path, number, printable(err.Error()))
		refusal = exitBadInput
		return nil
	})
	return cmp.Or(err, refusal, exitOf(&network.Result{Status: status}))
}

// eachLine calls take with each line of a file that is not blank.
// It returns at once if ctx ends, even while a pipe keeps it waiting.
func eachLine(ctx context.Context, path string, take func(number int, line []byte) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	lines := make(chan []byte)
	go func() { cancel(sendLines(ctx, path, lines)) }()
	for number := 1; ; number++ {
		select {
		case line := <-lines:
			if len(line) == 0 {
				continue
			}
			if err := take(number, line); err != nil {
				return err
			}
		case <-ctx.Done():
			if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
				return cmp.Or(errOfInput(err), ctx.Err())
			}
			return nil
		}
	}
}

// errOfInput returns err if it is flowd's own, and nil if it tells of a signal.
func errOfInput(err error) error {
	if _, own := errors.AsType[*network.Error](err); own {
		return err
	}
	return nil
}

// sendLines returns [io.EOF] once it has sent every line.
func sendLines(ctx context.Context, path string, lines chan<- []byte) error {
	f, err := open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	in := bufio.NewScanner(f)
	in.Buffer(nil, longestBatch)
	for in.Scan() {
		line := bytes.TrimSpace(bytes.TrimPrefix(in.Bytes(), []byte("\ufeff")))
		select {
		case lines <- bytes.Clone(line):
		case <-ctx.Done():
			return nil
		}
	}
	switch err := in.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return network.Errorf(network.CodeTooLarge, "%s: a line is longer than the limit of %d bytes", path, longestBatch)
	case err != nil:
		return badInput("%s: %v", path, err)
	}
	return io.EOF
}

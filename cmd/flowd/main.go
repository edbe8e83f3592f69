// Command flowd is a network-flow engine: a daemon on NATS, a solver in one process,
// and the commands that go with them. docs/commands.md is its manual.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/flowd-engine/flowd/network"
)

// exitCode is an error that only sets the exit code, because its cause has been printed already.
type exitCode int

const (
	exitFailure exitCode = iota + 1
	exitBadInput
	exitInfeasible
	exitUnbounded
	exitStopped
)

func (c exitCode) Error() string { return fmt.Sprint("exit code ", int(c)) }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process
	os.Exit(int(run(ctx)))
}

func run(ctx context.Context) exitCode {
	var began bool
	command, err := rootCommand(&began).ExecuteContextC(ctx)
	if code, printed := errors.AsType[exitCode](err); printed || err == nil {
		return code
	}
	if errors.Is(err, context.Canceled) {
		return exitStopped
	}
	fmt.Fprintln(os.Stderr, "flowd:", printable(err.Error()))
	if !began {
		fmt.Fprintf(os.Stderr, "See %q.\n", command.CommandPath()+" --help")
		return exitBadInput
	}
	return exitFor(err)
}

func exitFor(err error) exitCode {
	switch network.AsError(err, "").Code {
	case network.CodeBadInput, network.CodeBadOption, network.CodeTooLarge, network.CodeNotFound, network.CodeConflict:
		return exitBadInput
	}
	return exitFailure
}

func badInput(format string, args ...any) error {
	return network.Errorf(network.CodeBadInput, format, args...)
}

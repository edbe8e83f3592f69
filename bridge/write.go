package bridge

import (
	"io"

	"github.com/flowd-engine/flowd/network"
)

// Format is a kind of file.
type Format string

// The formats that flowd writes.
const (
	DIMACS Format = "dimacs"
	CSV    Format = "csv"
)

func cannotHold(format Format, what string) error {
	return network.Errorf(network.CodeBadInput, "the format %s cannot hold %s", format, what)
}

// Write writes a problem. If the format cannot hold all of it, the error is a
// [*network.Error] that says what would be lost.
func Write(w io.Writer, problem network.Problem, format Format) error {
	if err := problem.Validate(); err != nil {
		return err
	}
	switch p := problem.(type) {
	case *network.Network:
		if format == DIMACS {
			return writeDIMACS(w, p)
		}
	case *network.MDP:
		if format == CSV {
			return writeMDP(w, p)
		}
	}
	return cannotHold(format, "this kind of problem")
}

package format

import (
	"github.com/flowd-engine/flowd/network"
)

// The names of the formats that flowd writes.
const (
	DIMACS = "dimacs"
	CSV    = "csv"
	JSON   = "json"
	MPS    = "mps"
	LP     = "lp"
	XLSX   = "xlsx"
)

// CannotHold returns the error for something that a format has no way to say.
func CannotHold(format, what string) error {
	return network.Errorf(network.CodeBadInput, "the format %s cannot hold %s", format, what)
}

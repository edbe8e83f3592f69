package bridge

import (
	"io"

	"github.com/flowd-engine/flowd/internal/format/save"
	"github.com/flowd-engine/flowd/network"
)

// Format is a kind of file.
type Format string

// The formats that flowd writes.
const (
	DIMACS Format = "dimacs"
	CSV    Format = "csv"
	JSON   Format = "json"
	MPS    Format = "mps"
	LP     Format = "lp"   // CPLEX LP
	XLSX   Format = "xlsx" // for solutions only
)

// Write writes a problem. If the format cannot hold its meaning, the error is a
// [*network.Error] that says what would be lost. [Losses] lists what else does not carry over.
func Write(w io.Writer, problem network.Problem, format Format) error {
	return save.Problem(w, problem, string(format))
}

// Losses says what does not carry over when [Write] writes a problem in a format, such as
// names that it has no place for. It is meaningful only where Write succeeds.
func Losses(problem network.Problem, format Format) []string {
	return save.Losses(problem, string(format))
}

package grid

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
)

// EscapeFormula keeps a spreadsheet from running a name as a formula. The reader undoes it.
func EscapeFormula(name string) string {
	if rest := strings.TrimLeft(name, "'"); rest != "" && strings.ContainsAny(rest[:1], "=+-@\t\r") {
		return "'" + name
	}
	return name
}

// UnescapeFormula undoes [EscapeFormula].
func UnescapeFormula(name string) string {
	if bare, ok := strings.CutPrefix(name, "'"); ok && EscapeFormula(bare) != bare {
		return bare
	}
	return name
}

// IsForbidding reports whether a cell that is not empty forbids its pair.
func IsForbidding(cell []byte) bool {
	if len(cell) == 0 || cell[0]-'0' <= 9 {
		return false
	}
	return IsDash(cell) || bytes.EqualFold(cell, []byte("x")) || string(cell) == "×" || format.IsInfinite(cell) ||
		format.IsMinusInfinite(cell) || notApplicable().Match(cell)
}

// IsEntry reports whether a cell could be one of a matrix's costs.
func IsEntry(cell []byte) bool { return IsForbidding(cell) || IsNumber(cell) }

// notApplicable matches "n/a" and its like.
var notApplicable = format.NewPattern(`^(?i:n/?a|n\.a\.)$`)

// errorValue matches what a spreadsheet shows in place of a number, such as #N/A, #DIV/0! or ####.
var errorValue = format.NewPattern(`^#(N/[AD]|NV\b|[A-Z/0]+[!?]|#+[,;\t]|#+$)`)

// IsNote reports whether a cell starts a note.
func IsNote(cell []byte) bool { return noteStart().Match(cell) }

// IsTotals reports whether a cell labels totals.
func IsTotals(cell []byte) bool { return len(cell) > 0 && totalsLabel().Match(cell) }

var (
	noteStart = format.NewPattern(`^(?i:(notes?|nb|n\.b\.|sources?|remarks?|comments?|legend|key|assumptions?)\s*:|` +
		`notes?$|[*†]|# |//)`)
	// totalsLabel matches "Total", "Grand total:", "Total capacity" and a subtotal's "Leeds Total", in several languages.
	totalsLabel = format.NewPattern(`^(?i:(.*[ -]|sub)?totals?|totals?[ (].*|sum|sum of .*|all|summe|gesamt(summe)?|` +
		`totale|totaal|σ|合計|合计)\s*:?$`)
	missing = format.NewPattern(`^(?i:nan|null|<na>)$`)
)

// IsMissing reports whether a cell says that it has no value, as people do with "n/a" and programs with NaN or null.
func IsMissing(cell []byte) bool {
	return len(cell) > 0 && cell[0]-'0' > 9 && (notApplicable().Match(cell) || missing().Match(cell))
}

// Fault returns an error if a cell holds a spreadsheet's error, such as #N/A, or a formula with no saved value.
func (r Row) Fault(i int) error {
	switch cell := r.Cell(i); {
	case r.Form(i) == Faulty && cell[0] == '=':
		return unsavedFormula(cell)
	case r.Form(i) == Faulty || len(cell) > 0 && cell[0] == '#' && errorValue().Match(cell):
		return fmt.Errorf("%.40q is a spreadsheet's error; mend its formula", cell)
	}
	return nil
}

func unsavedFormula(cell []byte) error {
	return fmt.Errorf("the formula %.40q has no saved value; open the file in a spreadsheet program, and save it", cell)
}

package table

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// field is the cell of a table's row in one of its columns.
type field struct {
	t *Table
	c int
}

func (f field) text() []byte { return f.t.cell(f.c) }

func (f field) role() string { return f.t.columns[f.c].title() }

func (f field) errorf(format string, args ...any) error {
	return f.t.ErrorAt(f.t.at[f.c], format, args...)
}

func (f field) warnf(format string, args ...any) { f.t.WarnOfSomeAt(f.t.at[f.c], format, args...) }

// spelling returns the name in the cell, whatever that holds.
func (f field) spelling() string {
	cell := f.text()
	if f.t.Rows.Separator() != 0 && bytes.IndexByte(cell, '+') > 0 { // NumPy writes the node 3 as 3.000e+00.
		if number, err := f.t.Limits.Whole(cell); err == nil {
			return strconv.FormatInt(number, 10)
		}
	}
	if f.t.listing == nil {
		return grid.UnescapeFormula(f.t.Decode(cell))
	}
	return f.t.Decode(cell)
}

// name returns the name in the cell. What a failed formula leaves there is no name.
func (f field) name() (string, error) {
	if err := f.t.Fault(f.t.at[f.c]); err != nil {
		return "", f.errorf("the %s: %w", f.role(), err)
	}
	return f.spelling(), nil
}

// node returns the node that the cell names, and adds it if it is new.
func (f field) node(n *format.Named) (int, error) {
	if cell := f.text(); len(cell) > 0 && cell[0] != '\'' && cell[0] != '=' {
		if v, known := n.Known(cell); known {
			return v, nil
		}
	}
	name, err := f.name()
	if err != nil {
		return 0, err
	}
	v, _ := n.Node(name)
	return v, nil
}

// number returns the number in the cell. An empty cell is an error.
func (f field) number() (network.Decimal, error) {
	if len(f.text()) == 0 {
		return network.Decimal{}, f.errorf("the %s is missing", f.role())
	}
	d, err := f.t.style.Read(f.t.Row, f.t.at[f.c], f.t.columns[f.c].measure)
	if err != nil {
		return d, f.errorf("the %s: %w", f.role(), err)
	}
	return d, nil
}

// orZero is number for a column in which an empty cell or a dash is zero. So is "n/a", with a warning.
func (f field) orZero() (network.Decimal, error) {
	switch cell := f.text(); {
	case len(cell) == 0 || grid.IsDash(cell):
		return network.Decimal{}, nil
	case grid.IsMissing(cell):
		f.warnf("the %s %q is read as 0", f.role(), cell)
		return network.Decimal{}, nil
	}
	return f.number()
}

var noLimit = format.NewPattern(`^(?i:unlimited|no ?(limit|cap|max)|unbounded|unconstrained|uncapped|uncapacitated|infinite)$`)

// limit returns the capacity in the cell, or that there is none.
func (f field) limit() (_ network.Decimal, none bool, _ error) {
	switch cell := f.text(); {
	case len(cell) > 0 && cell[0]-'0' <= 9: // Most are plain numbers.
	case len(cell) == 0 || format.IsInfinite(cell) || noLimit().Match(cell):
		return network.Decimal{}, true, nil
	case grid.IsDash(cell) || grid.IsMissing(cell):
		f.warnf("the capacity %q is read as no limit; write 0 if nothing may pass", f.t.Decode(cell))
		return network.Decimal{}, true, nil
	}
	d, err := f.number()
	return d, false, err
}

var answers = map[string]bool{
	"true": true, "t": true, "yes": true, "y": true, "1": true, "x": true, "wahr": true, "ja": true, "vrai": true, "oui": true,
	"false": false, "f": false, "no": false, "n": false, "0": false, "falsch": false, "nein": false, "faux": false, "non": false,
}

// flag returns the yes or the no in the cell, or a default if the cell is empty.
func (f field) flag(otherwise bool) (bool, error) {
	cell := f.text()
	if len(cell) == 0 {
		return otherwise, nil
	}
	answer, known := answers[strings.ToLower(text.WithoutZeroFraction(string(cell)))]
	if !known {
		return false, f.errorf("%s is %.40q, but must be true or false, yes or no, or 1 or 0", f.role(), cell)
	}
	return answer, nil
}

package grid

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Style is how one table writes its numbers. Its decimal mark is known once
// a number shows it, as 1,5 and 1,234.5 do and 1,234 does not.
type Style struct {
	Limits    *format.Limits
	Separator byte
	Mark      byte // '.', ',' or 0
	shownBy   string
	plain     []byte
	currency  string // the first that a number has named
	unit      string // likewise
}

var (
	// otherGroups are the thousands separators that cannot be decimal marks.
	otherGroups = format.NewPattern(`[ '\x{a0}\x{202f}\x{2009}\x{2019}\x{fffd}]`)
	// grouped matches a whole part in thousands, or in India's hundreds.
	grouped = format.NewPattern(`^(?:[+-]|\x{2212})?[1-9]\d{0,2}(?:_\d{3}|(?:_\d\d)+_\d{3})(?:_\d{3})*$`)
)

// MarkIn returns the decimal mark that a number shows, or 0, and whether it could be read both ways.
func MarkIn(cell []byte) (mark byte, ambiguous bool) {
	last := bytes.LastIndexAny(cell, ".,")
	if last < 0 {
		return 0, false
	}
	mark = cell[last]
	if bytes.IndexByte(cell[:last], mark) >= 0 {
		return '.' + ',' - mark, false // a decimal mark never repeats
	}
	if len(cell)-last == 4 && grouped().Match(bytes.Replace(cell, cell[last:last+1], []byte{'_'}, 1)) {
		return 0, true
	}
	return mark, false
}

// Learn notes the decimal mark that a cell shows, if it is the first to show one.
func (s *Style) Learn(cell []byte) {
	if s.Mark != 0 || !bytes.ContainsAny(cell, ".,") || !IsNumber(cell) {
		return
	}
	if mark, _ := MarkIn(undress(cell).number); mark != 0 {
		s.Mark, s.shownBy = mark, string(cell)
	}
}

// Read returns the number in a row's cell.
func (s *Style) Read(r Row, i int) (network.Decimal, error) {
	if r.IsStored(i) {
		return s.Limits.Decimal(r.Cells[i])
	}
	return s.Parse(r.Cells[i])
}

// Parse reads a number that was typed or shown as text.
func (s *Style) Parse(cell []byte) (network.Decimal, error) {
	if d, ok := format.PlainDecimal(cell); ok && (s.Mark == '.' || bytes.IndexByte(cell, '.') < 0) {
		return d, nil
	}
	if !IsNumber(cell) {
		return network.Decimal{}, notANumber(cell)
	}
	s.Learn(cell)
	dressed := undress(cell)
	if err := cmp.Or(agree(&s.currency, dressed.currency, "currencies"), agree(&s.unit, dressed.unit, "units")); err != nil {
		return network.Decimal{}, err
	}
	return s.parseBare(dressed.number)
}

// agree notes the first currency or unit of a table, and refuses any other.
func agree(first *string, this, kind string) error {
	*first = cmp.Or(*first, this)
	if this != "" && this != *first {
		return fmt.Errorf("the table mixes the %s %s and %s; convert them to one", kind, *first, this)
	}
	return nil
}

func notANumber(cell []byte) error {
	typed, _ := text.UTF8(cell)
	if strings.HasPrefix(typed, "=") {
		return fmt.Errorf("the formula %.40q has no saved value; open the file in a spreadsheet program, and save it", typed)
	}
	return fmt.Errorf("%.40q is not a number", typed)
}

// parseBare reads a number that has only a sign, digits and separators.
func (s *Style) parseBare(cell []byte) (network.Decimal, error) {
	if s.Mark != ',' && bytes.ContainsAny(cell, "eE") && bytes.IndexByte(cell, ',') < 0 { // as programs write
		return s.Limits.Decimal(cell)
	}
	switch mark, ambiguous := MarkIn(cell); {
	case mark != 0 && mark != s.Mark:
		return network.Decimal{}, fmt.Errorf("%.40q and %.40q have different decimal marks", cell, s.shownBy)
	case !ambiguous || s.Mark != 0:
	case s.Separator == ',' || s.Separator != ';' && s.Separator != 0 && bytes.IndexByte(cell, '.') >= 0: // as programs write
		s.Mark, s.shownBy = '.', string(cell)
	default:
		return network.Decimal{}, fmt.Errorf("%.40q may have a decimal mark or a thousands separator, "+
			"and no number near the top shows which; write it with no separator, or with a fourth decimal", cell)
	}
	whole, fraction, marked := bytes.Cut(cell, []byte{max(s.Mark, ',')})
	whole = bytes.Map(func(r rune) rune {
		if r == '.' || r == ',' {
			return '_'
		}
		return r
	}, otherGroups().ReplaceAll(whole, []byte{'_'}))
	s.plain = append(s.plain[:0], whole...)
	if grouped().Match(whole) && bytes.IndexByte(cell, '_') < 0 {
		s.plain = bytes.ReplaceAll(whole, []byte{'_'}, nil)
	}
	if marked {
		s.plain = append(append(s.plain, '.'), fraction...)
	}
	d, err := s.Limits.Decimal(s.plain)
	if _, pastLimit := errors.AsType[*network.Error](err); err != nil && !pastLimit {
		return d, notANumber(cell)
	}
	return d, err
}

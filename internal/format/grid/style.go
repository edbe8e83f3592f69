package grid

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Style is how one table writes its numbers. Its decimal mark is known once
// a number shows it, as 1,5 and 1,234.5 do and 1,234 does not.
type Style struct {
	source    *format.Source
	Separator byte
	Mark      byte // '.', ',' or 0
	shownBy   string
	plain     []byte
}

// NewStyle returns the style of a grid, whose decimal mark is not known yet.
func NewStyle(s *format.Source, g Grid) Style { return Style{source: s, Separator: g.Separator()} }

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

// Learn notes the decimal mark that a row's cell shows, if it is the first to show one.
func (s *Style) Learn(r Row, i int) {
	if r.Form(i) == nil {
		s.learn(r.Cell(i))
	}
}

func (s *Style) learn(cell []byte) {
	if s.Mark != 0 || !bytes.ContainsAny(cell, ".,") || !IsNumber(cell) {
		return
	}
	if mark, _ := MarkIn(undress(cell).number); mark != 0 {
		s.Mark, s.shownBy = mark, string(cell)
	}
}

// Read returns the number in a row's cell. Any unit that it shows must agree with the problem's others.
func (s *Style) Read(r Row, i int, m unit.Measure) (network.Decimal, error) {
	form := r.Form(i)
	switch {
	case form == nil:
		return s.Parse(r.Cells[i], m)
	case form == Faulty:
		return network.Decimal{}, r.Fault(i)
	case form.Label != "":
		if err := s.source.Units.Label(form.Label, m); err != nil {
			return network.Decimal{}, fmt.Errorf("its format %w", err)
		}
	}
	return s.source.Limits.Decimal(r.Cells[i])
}

// Parse reads a number that was typed or shown as text.
func (s *Style) Parse(cell []byte, m unit.Measure) (network.Decimal, error) {
	if d, ok := format.PlainDecimal(cell); ok && (s.Mark == '.' || bytes.IndexByte(cell, '.') < 0) {
		return d, nil
	}
	if !IsNumber(cell) {
		return network.Decimal{}, notANumber(cell)
	}
	dressed := undress(cell)
	s.learn(dressed.number)
	if label := dressed.label(m); label != "" {
		if err := s.source.Units.Label(label, m); err != nil {
			return network.Decimal{}, err
		}
	}
	return s.parseBare(dressed.number)
}

func notANumber(cell []byte) error {
	typed, _ := text.UTF8(cell)
	if strings.HasPrefix(typed, "=") {
		return unsavedFormula(cell)
	}
	return fmt.Errorf("%.40q is not a number", typed)
}

// parseBare reads a number that has only a sign, digits and separators.
func (s *Style) parseBare(cell []byte) (network.Decimal, error) {
	if s.Mark != ',' && bytes.ContainsAny(cell, "eE") && bytes.IndexByte(cell, ',') < 0 { // as programs write
		return s.source.Limits.Decimal(cell)
	}
	switch mark, ambiguous := MarkIn(cell); {
	case mark != 0 && mark != s.Mark:
		return network.Decimal{}, fmt.Errorf("%.40q and %.40q have different decimal marks", cell, s.shownBy)
	case !ambiguous || s.Mark != 0:
	case s.isAsProgramsWrite(cell):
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
	d, err := s.source.Limits.Decimal(s.plain)
	if _, pastLimit := errors.AsType[*network.Error](err); err != nil && !pastLimit {
		return d, notANumber(cell)
	}
	return d, err
}

// isAsProgramsWrite reports whether a number with two readings, such as 1.250, surely has a point for its decimal mark.
// Semicolons go with decimal commas, and text in a sheet was typed by someone.
func (s *Style) isAsProgramsWrite(cell []byte) bool {
	if s.Separator == ';' || s.Separator == 0 {
		return false
	}
	return s.Separator == ',' || bytes.IndexByte(cell, '.') >= 0
}

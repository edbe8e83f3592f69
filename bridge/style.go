package bridge

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/flowd-engine/flowd/network"
)

// numberStyle is how one table writes its numbers. Its decimal mark is known once
// a number shows it, as 1,5 and 1,234.5 do and 1,234 does not.
type numberStyle struct {
	limits    *limits
	separator byte
	mark      byte // '.', ',' or 0
	shownBy   string
	plain     []byte
}

var (
	// otherGroups are the thousands separators that cannot be decimal marks.
	otherGroups = pattern(`[ '\x{a0}\x{202f}\x{2009}\x{2019}\x{fffd}]`)
	// grouped matches a whole part in thousands, or in India's hundreds.
	grouped = pattern(`^(?:[+-]|\x{2212})?[1-9]\d{0,2}(?:_\d{3}|(?:_\d\d)+_\d{3})(?:_\d{3})*$`)
)

// markIn returns the decimal mark that a number shows, or 0, and whether it could be read both ways.
func markIn(cell []byte) (mark byte, ambiguous bool) {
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

func (s *numberStyle) learn(cell []byte) {
	if mark, _ := markIn(cell); s.mark == 0 && mark != 0 {
		s.mark, s.shownBy = mark, string(cell)
	}
}

func (s *numberStyle) parse(cell []byte) (network.Decimal, error) {
	if d, ok := plainDecimal(cell); ok && (s.mark == '.' || bytes.IndexByte(cell, '.') < 0) {
		return d, nil
	}
	s.learn(cell)
	switch mark, ambiguous := markIn(cell); {
	case mark != 0 && mark != s.mark:
		return network.Decimal{}, fmt.Errorf("%.40q and %.40q have different decimal marks", cell, s.shownBy)
	case !ambiguous || s.mark != 0:
	case s.separator == ',' || s.separator != ';' && bytes.IndexByte(cell, '.') >= 0: // as programs write
		s.mark, s.shownBy = '.', string(cell)
	default:
		return network.Decimal{}, fmt.Errorf("%.40q may have a decimal mark or a thousands separator, "+
			"and no number near the top shows which; write it with no separator, or with a fourth decimal", cell)
	}
	whole, fraction, marked := bytes.Cut(cell, []byte{max(s.mark, ',')})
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
	d, err := s.limits.decimal(s.plain)
	if _, pastLimit := errors.AsType[*network.Error](err); err != nil && !pastLimit {
		return d, fmt.Errorf("%.40q is not a number", cell)
	}
	return d, err
}

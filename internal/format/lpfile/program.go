package lpfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// This file holds what MPS and LP files have in common.

const (
	// infiniteBound is the size from which a bound means none.
	infiniteBound = 1e20
	// writtenInfinity is a size that other programs too read as no bound.
	writtenInfinity = 1e30

	hugeBound = "a bound of 1e20 or more, which it would read as none"
)

var errInteger = errors.New("the file has integer or semi-continuous variables, and flowd solves continuous problems only")

func offDiagonal(one, other string) error {
	return fmt.Errorf("a quadratic term joins the columns %.40q and %.40q, but flowd takes diagonal ones only", one, other)
}

// asBound makes a number infinite from infiniteBound on.
func asBound(x float64) float64 {
	if math.Abs(x) >= infiniteBound {
		return math.Copysign(math.Inf(1), x)
	}
	return x
}

// program is a program being read.
type program struct {
	limits   *format.Limits
	line     int
	warnings []string
	warned   map[string]bool

	lp                 network.LP
	columns            map[string]int
	lowerSet, upperSet []bool // by column, whether the file has given the bound
}

func newProgram(s *format.Source) program {
	return program{limits: &s.Limits, warned: map[string]bool{}, columns: map[string]int{}}
}

// warnOnce warns of the first of each kind of thing.
func (p *program) warnOnce(format string, args ...any) {
	if !p.warned[format] {
		p.warned[format] = true
		p.warnings = append(p.warnings, fmt.Sprintf("line %d: ", p.line)+fmt.Sprintf(format, args...))
	}
}

func (p *program) number(field string) (float64, error) {
	switch {
	case format.IsInfinite([]byte(field)):
		return math.Inf(1), nil
	case format.IsMinusInfinite([]byte(field)):
		return math.Inf(-1), nil
	}
	d, err := p.limits.Decimal([]byte(field))
	if err != nil {
		withE := strings.Replace(strings.ToUpper(field), "D", "E", 1) // Fortran writes 1D6 for 1E6.
		if fortran, fortranErr := p.limits.Decimal([]byte(withE)); fortranErr == nil {
			d, err = fortran, nil
		}
	}
	x := d.Float64()
	const surelyExact = 15
	if err == nil && (len(field) > surelyExact || x == 0 && d.Sign() != 0) && !format.FitsFloat(d) {
		p.warnOnce("%.40s and numbers like it are rounded to float64", field)
	}
	return x, err
}

// columnNamed returns a column's index, and adds the column if it is new.
func (p *program) columnNamed(name string) int {
	j, known := p.columns[name]
	if !known {
		j = len(p.lp.Columns)
		name = strings.Clone(name) // A part of a line would keep all of it in memory.
		p.columns[name] = j
		p.lp.Columns = append(p.lp.Columns, network.Column{Name: name, Upper: math.Inf(1)})
		p.lowerSet = append(p.lowerSet, false)
		p.upperSet = append(p.upperSet, false)
	}
	return j
}

func (p *program) setLower(j int, value float64) {
	c := &p.lp.Columns[j]
	if p.lowerSet[j] && c.Lower != value {
		p.warnOnce("the column %.40q has a second lower bound, and %v replaces %v", c.Name, value, c.Lower)
	}
	c.Lower, p.lowerSet[j] = value, true
}

func (p *program) setUpper(j int, value float64) {
	c := &p.lp.Columns[j]
	if p.upperSet[j] && c.Upper != value {
		p.warnOnce("the column %.40q has a second upper bound, and %v replaces %v", c.Name, value, c.Upper)
	}
	c.Upper, p.upperSet[j] = value, true
}

// deliver returns the program under its own names and with no entries of zero, and hands its warnings to s.
func (p *program) deliver(s *format.Source, names format.Aliases) *network.LP {
	for i := range p.lp.Rows {
		p.lp.Rows[i].Name = names.Of(p.lp.Rows[i].Name)
	}
	for k := range p.lp.Budgets {
		p.lp.Budgets[k].Name = names.Of(p.lp.Budgets[k].Name)
	}
	for j := range p.lp.Columns {
		c := &p.lp.Columns[j]
		c.Name = names.Of(c.Name)
		c.Entries = slices.DeleteFunc(c.Entries, func(e network.Entry) bool { return e.Value == 0 })
	}
	s.Warnings = append(s.Warnings, p.warnings...)
	return new(p.lp)
}

var generatedName = format.NewPattern(`^([RX]\d+|OBJECTIVE)$`)

// speller chooses how a program's names and bounds are written.
type speller struct {
	aliases  io.Writer
	comment  byte
	canSpell func(name string) bool
	taken    map[string]bool
	tooLarge bool
}

func newSpeller(aliases io.Writer, comment byte, canSpell func(string) bool) speller {
	return speller{aliases: aliases, comment: comment, canSpell: canSpell, taken: map[string]bool{}}
}

// name returns the user's own name if the format can spell it, and otherwise the generated one.
func (s *speller) name(own, generated string) string {
	key := generated[:1] + own
	switch {
	case own == "" || own == generated:
		return generated
	case s.canSpell(own) && !generatedName().MatchString(own) && !s.taken[key]:
		s.taken[key] = true
		return own
	}
	format.WriteAlias(s.aliases, s.comment, generated, own)
	return generated
}

// bound returns what to print for a bound: its exact form if it has one. It notes a bound
// so large that it would be read as infinite.
func (s *speller) bound(x float64, exact any) any {
	s.tooLarge = s.tooLarge || math.Abs(x) >= infiniteBound
	if exact == nil {
		return x
	}
	return exact
}

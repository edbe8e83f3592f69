package lpfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

const (
	// infiniteBound is the size from which a bound means none.
	infiniteBound = 1e20
	// writtenInfinity is a size that other programs too read as no bound.
	writtenInfinity = 1e30

	hugeBound = "a bound of 1e20 or more, which it would read as none"
)

var errSemicontinuous = errors.New("the file has semi-continuous variables, which flowd does not solve")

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

// program is a program being read. It holds what MPS and LP files have in common.
type program struct {
	limits   *format.Limits
	line     int
	warnings []string
	warned   map[string]bool

	lp      network.LP
	columns map[string]int
	stated  []stated // by column
	entries int64    // the coefficients so far
}

// stated is what a file has said of a column.
type stated struct{ lower, upper, integer bool }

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
		p.stated = append(p.stated, stated{})
	}
	return j
}

// boundedColumn is columnNamed for a bound, which is seldom the first that a file says of a column.
func (p *program) boundedColumn(name string) int {
	if _, known := p.columns[name]; !known {
		p.warnOnce("%.40q has a bound, but is in neither the objective nor a constraint; is it misspelt?", name)
	}
	return p.columnNamed(name)
}

// admitSize holds what has been read so far to the limits.
func (p *program) admitSize() error {
	return p.limits.AdmitSize(int64(len(p.lp.Rows)), int64(len(p.lp.Columns))+p.entries)
}

func (p *program) setLower(j int, value float64) {
	c := &p.lp.Columns[j]
	if p.stated[j].lower && c.Lower != value {
		p.warnOnce("the column %.40q has a second lower bound, and %v replaces %v", c.Name, value, c.Lower)
	}
	c.Lower, p.stated[j].lower = value, true
}

func (p *program) setUpper(j int, value float64) {
	c := &p.lp.Columns[j]
	if p.stated[j].upper && c.Upper != value {
		p.warnOnce("the column %.40q has a second upper bound, and %v replaces %v", c.Name, value, c.Upper)
	}
	c.Upper, p.stated[j].upper = value, true
}

// deliver returns the program under its own names and with no entries of zero, and hands its warnings to s.
func (p *program) deliver(s *format.Source, names format.Aliases) (network.Problem, error) {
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
	if err := p.admitIntegers(s); err != nil {
		return nil, err
	}
	lp := new(p.lp)
	s.UncrossBounds(lp)
	return lp, nil
}

// admitIntegers refuses integer columns, unless they restrict nothing.
func (p *program) admitIntegers(s *format.Source) error {
	j := slices.IndexFunc(p.stated, func(said stated) bool { return said.integer })
	if j < 0 {
		return nil
	}
	if why := whyNotANetwork(&p.lp); why != nil {
		return network.Errorf(network.CodeBadInput, "the file has integer variables, such as %.40q, "+
			"which flowd takes only in a network with whole data; but %v", p.lp.Columns[j].Name, why)
	}
	s.Warnings = append(s.Warnings, "the integer variables are solved as continuous, "+
		"since the program is a network with whole data, whose vertices are whole")
	return nil
}

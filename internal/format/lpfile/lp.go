package lpfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// lpReader reads the CPLEX LP format, as PuLP, Pyomo, GLPK and Gurobi write it.
type lpReader struct {
	program
	in     lpScanner
	places []int // by column, where its term may be in the sum being read
}

// ReadLP reads the CPLEX LP format.
func ReadLP(s *format.Source) (network.Problem, error) {
	r := &lpReader{program: newProgram(s), in: lpScanner{Source: s}}
	if err := r.read(); err != nil {
		return nil, format.AtLine(r.line, err)
	}
	p, err := r.deliver(s, r.in.names)
	s.WarnOfRest(sectionEnd, Comment)
	return p, err
}

// take returns the next token, whose line becomes that of any error.
func (r *lpReader) take() lpToken {
	token := r.in.peek()
	if token.kind != lpEnd {
		r.in.queue = r.in.queue[1:]
	}
	r.line = token.line
	return token
}

func (r *lpReader) at(kind lpKind) bool { return r.in.peek().kind == kind }

func (r *lpReader) atSymbol(symbol string) bool { return r.at(lpSymbol) && r.in.peek().text == symbol }

// atLineEnd reports whether the last token taken was the last of its line.
func (r *lpReader) atLineEnd() bool { return len(r.in.queue) == 0 }

// unexpected takes the next token, and says what should have been there.
func (r *lpReader) unexpected(wanted string) error {
	token := r.take()
	if token.kind == lpEnd {
		return fmt.Errorf("the file ends without End, after %d rows and %d columns; it may be cut short",
			len(r.lp.Rows), len(r.lp.Columns))
	}
	return fmt.Errorf("expected %s, but found %.40q", wanted, token.text)
}

func (r *lpReader) read() error {
	if !r.at(lpHeading) || !IsLPStart(r.in.peek().text) {
		return r.unexpected("Minimize or Maximize")
	}
	r.lp.Maximize = r.take().text == sectionMaximize
	if err := r.objective(); err != nil {
		return err
	}
	for r.at(lpHeading) {
		section := r.take().text
		if section == sectionEnd {
			return r.addCommentedConstant()
		}
		for !r.at(lpHeading) && !r.at(lpEnd) {
			if err := r.statement(section); err != nil {
				return err
			}
			if err := r.admitSize(); err != nil {
				return err
			}
		}
	}
	return r.unexpected("+, - or Subject To")
}

func (r *lpReader) statement(section string) error {
	switch section {
	case sectionRows:
		return r.constraint()
	case sectionBounds:
		return r.bound()
	case sectionIntegers, sectionBinaries:
		return r.integer(section == sectionBinaries)
	}
	r.take()
	return fmt.Errorf("the file has %s, which flowd does not read", section)
}

// integer reads the name of an integer variable. A binary one keeps any bound that is tighter than 0 or 1.
func (r *lpReader) integer(binary bool) error {
	if !r.at(lpName) {
		return r.unexpected("a variable")
	}
	j := r.columnNamed(r.take().text)
	r.stated[j].integer = true
	if c := &r.lp.Columns[j]; binary {
		c.Lower, c.Upper = max(c.Lower, 0), min(c.Upper, 1)
	}
	return nil
}

func (r *lpReader) objective() error {
	if r.at(lpLabel) {
		r.take()
	}
	sum, err := r.sum()
	for _, t := range sum.terms {
		r.lp.Columns[t.Index].Cost = t.Linear
		r.lp.Columns[t.Index].Curve.Quadratic = t.Quadratic
	}
	r.lp.Constant = sum.constant
	return err
}

func (r *lpReader) addCommentedConstant() error {
	constant, err := r.number(cmp.Or(r.in.constant, "0"))
	if err != nil {
		return fmt.Errorf("the comment with the constant term: %w", err)
	}
	r.lp.Constant += constant
	return nil
}

// interval is the values that some relations allow.
type interval struct{ lower, upper float64 }

// restrict applies "... relation value".
func (i *interval) restrict(relation string, value float64) {
	if relation != "<" {
		i.lower = value
	}
	if relation != ">" {
		i.upper = value
	}
}

// mirrored gives the relation that holds with its sides exchanged.
var mirrored = map[string]string{"<": ">", ">": "<", "=": "="}

// constraint reads "[NAME:] SUM RELATION VALUE", or a range, "[NAME:] VALUE <= SUM <= VALUE".
func (r *lpReader) constraint() error {
	var name string
	if r.at(lpLabel) {
		name = strings.Clone(r.take().text)
	}
	allowed := interval{math.Inf(-1), math.Inf(1)}
	var first string // a range's first relation
	if r.atRange() {
		value, err := r.value()
		if err != nil {
			return err
		}
		first = r.take().text
		allowed.restrict(mirrored[first], value)
	}
	sum, err := r.sum()
	if err != nil {
		return err
	}
	relation, value, err := r.comparison()
	switch {
	case err != nil:
		return err
	case first != "" && (relation != first || first == "="):
		return errors.New("a range must have <= on both sides, or >= on both")
	case !r.atLineEnd() && !r.at(lpLabel):
		return r.unexpected("the end of the constraint, whose right side is one number")
	}
	allowed.restrict(relation, value)
	return r.addConstraint(name, sum, interval{allowed.lower - sum.constant, allowed.upper - sum.constant})
}

// atRange reports whether the line goes on with a value, a relation, and later a second relation.
func (r *lpReader) atRange() bool {
	r.in.peek()
	rest := r.in.queue
	if len(rest) > 0 && rest[0].kind == lpSymbol {
		rest = rest[1:]
	}
	if len(rest) < 2 || !isValue(rest[0]) || rest[1].kind != lpRelation {
		return false
	}
	for _, token := range rest[2:] {
		if token.kind == lpRelation || token.kind == lpLabel {
			return token.kind == lpRelation
		}
	}
	return false
}

// addConstraint adds a row, or with quadratic terms a budget.
func (r *lpReader) addConstraint(name string, sum lpSum, allowed interval) error {
	if !sum.isQuadratic() {
		for _, t := range sum.terms {
			c := &r.lp.Columns[t.Index]
			c.Entries = append(c.Entries, network.Entry{Row: len(r.lp.Rows), Value: t.Linear})
		}
		r.lp.Rows = append(r.lp.Rows, network.Row{Name: name, Lower: allowed.lower, Upper: allowed.upper})
		r.entries += int64(len(sum.terms))
		return nil
	}
	budget := network.Budget{Name: name, Limit: allowed.upper, Terms: sum.terms}
	switch {
	case math.IsInf(allowed.lower, -1): // It is a budget as it stands.
	case math.IsInf(allowed.upper, 1):
		budget.Limit = -allowed.lower
		for k, t := range sum.terms {
			budget.Terms[k] = network.Term{Index: t.Index, Linear: -t.Linear, Quadratic: -t.Quadratic}
		}
	default:
		return errors.New("a quadratic constraint that is an equation or a range is not convex")
	}
	r.lp.Budgets = append(r.lp.Budgets, budget)
	return nil
}

package lpfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// lpSum is an objective, or the left side of a constraint. It has one term for each of its columns.
type lpSum struct {
	terms    []network.Term
	constant float64
}

func (s lpSum) isQuadratic() bool {
	return slices.ContainsFunc(s.terms, func(t network.Term) bool { return t.Quadratic != 0 })
}

// add adds a term to a sum, merging it with any other of its column.
func (r *lpReader) add(sum *lpSum, term network.Term) error {
	for len(r.places) <= term.Index {
		r.places = append(r.places, 0)
	}
	if k := r.places[term.Index]; k < len(sum.terms) && sum.terms[k].Index == term.Index {
		sum.terms[k].Linear += term.Linear
		sum.terms[k].Quadratic += term.Quadratic
		return nil
	}
	r.places[term.Index] = len(sum.terms)
	sum.terms = append(sum.terms, term)
	return r.admitSize()
}

// signs reads any plus and minus signs, and returns their product.
func (r *lpReader) signs() (sign float64, found bool) {
	sign = 1
	for r.atSymbol("+") || r.atSymbol("-") {
		if r.take().text == "-" {
			sign = -sign
		}
		found = true
	}
	return sign, found
}

// sum reads terms for as long as signs join them. It may find none.
func (r *lpReader) sum() (sum lpSum, err error) {
	for first := true; err == nil; first = false {
		sign, signed := r.signs()
		switch {
		case r.atSymbol("[") && (signed || first):
			err = r.squares(&sum, sign)
		case signed || first && (r.at(lpNumber) || r.at(lpName)):
			err = r.term(&sum, sign)
		default:
			return sum, nil
		}
	}
	return sum, err
}

// coefficient reads the number before a variable, which is 1 if there is none.
func (r *lpReader) coefficient() (x float64, written bool, err error) {
	if !r.at(lpNumber) {
		return 1, false, nil
	}
	x, err = r.number(r.take().text)
	if r.atSymbol("*") {
		r.take()
		if !r.at(lpName) {
			return 0, true, r.unexpected("a variable")
		}
	}
	return x, true, err
}

// variable reads a variable's name. It refuses what is more likely part of a number.
func (r *lpReader) variable() (column int, err error) {
	if !r.at(lpName) {
		return 0, r.unexpected("a number or a variable")
	}
	name := r.take().text
	switch {
	case name[0] == ',' || name[0] == '\'':
		return 0, fmt.Errorf("%.40q is no name; write numbers with a decimal point, and no thousands separator", name)
	case name[0] == '(':
		return 0, fmt.Errorf("%.40q is no name; the format has no parentheses, so multiply them out", name)
	case format.IsInfinite([]byte(name)) || strings.EqualFold(name, "nan"):
		return 0, fmt.Errorf("a coefficient must be finite, but is %.40q", name)
	}
	return r.columnNamed(name), nil
}

// term reads "[NUMBER] NAME", or a constant.
func (r *lpReader) term(sum *lpSum, sign float64) error {
	x, written, err := r.coefficient()
	if err != nil {
		return err
	}
	if written && !r.at(lpName) {
		sum.constant += sign * x
		return nil
	}
	j, err := r.variable()
	if err != nil {
		return err
	}
	return r.add(sum, network.Term{Index: j, Linear: sign * x})
}

// squares reads "[ 2 x ^ 2 + 4 y * y ]", and any "/ 2" after it.
func (r *lpReader) squares(sum *lpSum, factor float64) error {
	r.take()
	var terms []network.Term
	for !r.atSymbol("]") {
		sign, signed := r.signs()
		if !signed && len(terms) > 0 {
			return r.unexpected("+, - or ]")
		}
		term, err := r.square(sign)
		if err != nil {
			return err
		}
		terms = append(terms, term)
	}
	r.take()
	if r.atSymbol("/") {
		r.take()
		if err := r.two(); err != nil {
			return err
		}
		factor /= 2
	}
	for _, term := range terms {
		term.Quadratic *= factor
		if err := r.add(sum, term); err != nil {
			return err
		}
	}
	return nil
}

// square reads "[NUMBER] NAME ^ 2" or "[NUMBER] NAME * NAME".
func (r *lpReader) square(sign float64) (term network.Term, _ error) {
	x, _, err := r.coefficient()
	if err != nil {
		return term, err
	}
	j, err := r.variable()
	if err != nil {
		return term, err
	}
	term = network.Term{Index: j, Quadratic: sign * x}
	if !r.atSymbol("^") && !r.atSymbol("*") {
		return term, r.unexpected("^ or *")
	}
	if r.take().text == "^" {
		return term, r.two()
	}
	other, err := r.variable()
	if err == nil && other != j && x != 0 {
		err = offDiagonal(r.lp.Columns[j].Name, r.lp.Columns[other].Name)
	}
	return term, err
}

// two reads the only power, and the only divisor, that the format has.
func (r *lpReader) two() error {
	if x, err := r.number(r.take().text); err != nil || x != 2 {
		return errors.New("a power or a divisor must be 2")
	}
	return nil
}

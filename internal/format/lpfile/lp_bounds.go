package lpfile

import (
	"math"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
)

// bound reads "NAME free", or "[VALUE RELATION] NAME [RELATION VALUE]".
func (r *lpReader) bound() error {
	var before string
	var first float64
	if !r.at(lpName) || isValue(r.in.peek()) {
		var err error
		first, err = r.value()
		if err != nil {
			return err
		}
		if !r.at(lpRelation) {
			return r.unexpected("<=, >= or =")
		}
		before = r.take().text
	}
	if !r.at(lpName) {
		return r.unexpected("a variable")
	}
	j := r.boundedColumn(r.take().text)
	switch {
	case before != "":
		r.setBound(j, mirrored[before], first)
		if !r.at(lpRelation) {
			return nil
		}
	case r.at(lpName) && strings.EqualFold(r.in.peek().text, "free"):
		r.take()
		r.setLower(j, math.Inf(-1))
		r.setUpper(j, math.Inf(1))
		return nil
	}
	relation, value, err := r.comparison()
	if err != nil {
		return err
	}
	r.setBound(j, relation, value)
	return nil
}

func (r *lpReader) setBound(j int, relation string, value float64) {
	if relation != "<" {
		r.setLower(j, value)
	}
	if relation != ">" {
		r.setUpper(j, value)
	}
}

// comparison reads "RELATION VALUE".
func (r *lpReader) comparison() (relation string, value float64, err error) {
	if !r.at(lpRelation) {
		return "", 0, r.unexpected("+, -, <=, >= or =")
	}
	relation = r.take().text
	value, err = r.value()
	return relation, value, err
}

func isValue(token lpToken) bool {
	return token.kind == lpNumber || token.kind == lpName && format.IsInfinite([]byte(token.text))
}

// value reads a bound or a right side, with its sign.
func (r *lpReader) value() (float64, error) {
	sign, _ := r.signs()
	if !isValue(r.in.peek()) {
		return 0, r.unexpected("a number")
	}
	x, err := r.number(r.take().text)
	return asBound(sign*x) + 0, err // Adding 0 turns -0 into 0.
}

package network

import (
	"fmt"
	"math"
)

// LP is a linear program, or with curves and budgets a separable convex one:
// minimise the columns' costs, within the bounds on each column and each row.
// A missing bound is an infinity.
type LP struct {
	Maximize bool
	Constant float64 // added to the objective
	Rows     []Row
	Columns  []Column
	Budgets  []Budget
}

// Row bounds a sum of columns.
type Row struct {
	Name         string
	Lower, Upper float64
}

// Column is a variable.
type Column struct {
	Name               string
	Cost, Lower, Upper float64
	Curve              Curve
	Entries            []Entry // at most one for each row
}

// Entry is a column's coefficient in a row.
type Entry struct {
	Row   int
	Value float64
}

// Size returns the number of rows, and of columns and entries together.
func (p *LP) Size() (rows, entries int) {
	for _, c := range p.Columns {
		entries += 1 + len(c.Entries)
	}
	return len(p.Rows), entries
}

// Sense is 1 for a minimum and -1 for a maximum.
func (p *LP) Sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// RowName names row i in a message.
func (p *LP) RowName(i int) string { return label("row", i, p.Rows[i].Name) }

// ColumnName names column j in a message.
func (p *LP) ColumnName(j int) string { return label("column", j, p.Columns[j].Name) }

func label(noun string, index int, name string) string {
	if name == "" {
		return fmt.Sprint(noun, " ", index+1)
	}
	return fmt.Sprintf("%s %.80q", noun, name)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

func isInterval(lower, upper float64) bool {
	return lower <= upper && lower <= math.MaxFloat64 && upper >= -math.MaxFloat64
}

// Validate returns an [*Error] that names the first thing wrong with the program.
func (p *LP) Validate() error {
	if rows, entries := p.Size(); rows+entries > maxElements {
		return Errorf(CodeTooLarge, "%d rows, columns and entries are more than the limit of %d", rows+entries, maxElements)
	}
	if !finite(p.Constant) {
		return Errorf(CodeBadInput, "the objective's constant is %v", p.Constant)
	}
	for i, r := range p.Rows {
		if !isInterval(r.Lower, r.Upper) {
			return Errorf(CodeBadInput, "%s has the bounds %v and %v, with nothing between them", p.RowName(i), r.Lower, r.Upper)
		}
	}
	last := make([]int, len(p.Rows)) // one more than the last column with an entry there
	for j, c := range p.Columns {
		if !isInterval(c.Lower, c.Upper) || !finite(c.Cost) {
			return Errorf(CodeBadInput, "%s has the cost %v, and the bounds %v and %v", p.ColumnName(j), c.Cost, c.Lower, c.Upper)
		}
		if err := c.Curve.validate(c.Cost, p.Sense()); err != nil {
			return Errorf(CodeBadInput, "the cost of %s %v", p.ColumnName(j), err)
		}
		for _, e := range c.Entries {
			if uint(e.Row) >= uint(len(p.Rows)) || last[e.Row] == j+1 || !finite(e.Value) {
				return Errorf(CodeBadInput,
					"%s has an entry in row %d that is out of range, repeated or not finite", p.ColumnName(j), e.Row+1)
			}
			last[e.Row] = j + 1
		}
	}
	return validateBudgets(p.Budgets, len(p.Columns), p.ColumnName)
}

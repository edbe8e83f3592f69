package piecewise

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/program/lpsimplex"
)

// chords is the linear program of one round, with a variable for each piece.
// The piece that holds a column's value, its anchor, is measured from zero. The others are
// measured from their ends nearest to the anchor, so they start at zero.
type chords struct {
	lpsimplex.Problem
	start  lpsimplex.Start
	first  []int // each column's first variable
	anchor []int // each column's anchor, among its own pieces
}

func (s *solver) chords() *chords {
	p := &chords{start: lpsimplex.Start{Duals: s.weights}}
	for _, row := range s.lp.Rows {
		p.RowLower = append(p.RowLower, row.Lower)
		p.RowUpper = append(p.RowUpper, row.Upper)
	}
	for _, b := range s.lp.Budgets {
		p.RowLower = append(p.RowLower, math.Inf(-1))
		p.RowUpper = append(p.RowUpper, b.Limit)
	}
	var variables int
	for j := range s.columns {
		variables += len(s.columns[j].knots) + 1
	}
	p.Columns = make([]lpsimplex.Column, 0, variables)
	for j := range s.columns {
		p.addPieces(&s.columns[j])
	}
	p.start.Basic = append(p.start.Basic, s.rowBasic...)
	if s.rowBasic == nil {
		p.start.Basic = nil
	}
	return p
}

func (p *chords) addPieces(c *column) {
	anchor, _ := slices.BinarySearch(c.knots, c.x)
	p.first = append(p.first, len(p.Columns))
	p.anchor = append(p.anchor, anchor)
	firstBasic := min(anchor, len(c.knots)+1-c.basic)
	for k := range len(c.knots) + 1 {
		from, to := c.ends(k)
		piece := lpsimplex.Column{Cost: c.costAbove(from), Entries: slices.Clip(c.entries)}
		var a, b, x float64
		if c.curved {
			a, b = chord(from, to)
			piece.Cost += c.quadratic * (a + b)
		}
		for _, t := range c.terms {
			piece.Entries = append(piece.Entries, lu.Entry{Index: int32(t.Index), Value: t.Linear + t.Quadratic*(a+b)})
			if k == anchor {
				p.RowUpper[t.Index] += t.Quadratic * a * b // The chord of x² is (a + b)·x − a·b.
			}
		}
		switch {
		case k < anchor:
			piece.Lower = from - to
		case k > anchor:
			piece.Upper = to - from
		default:
			piece.Lower, piece.Upper, x = from, to, c.x
		}
		p.Columns = append(p.Columns, piece)
		p.start.X = append(p.start.X, x)
		p.start.Basic = append(p.start.Basic, k >= firstBasic && k < firstBasic+c.basic)
	}
}

// solveChords solves one round's program, and keeps its values and basis.
func (s *solver) solveChords() *Solution {
	p := s.chords()
	start := &p.start
	if s.weights == nil && s.rowBasic == nil {
		start = nil
	}
	found := lpsimplex.Solve(&p.Problem, start, s.watch)
	s.rowBasic = found.Basic[len(p.Columns):]
	out := &Solution{Status: found.Status, Forgiven: found.Farkas != nil && !s.curved}
	for j := range s.columns {
		c := &s.columns[j]
		first, end := p.first[j], p.first[j]+len(c.knots)+1
		c.x = p.valueOf(c, j, found.X[first:end])
		c.basic = count(found.Basic[first:end])
		out.X = append(out.X, c.x)
		if found.Status == lpsimplex.Unbounded {
			out.Ray = append(out.Ray, total(found.Ray[first:end]))
		}
	}
	switch found.Status {
	case lpsimplex.Optimal:
		s.weights = found.Duals
		out.Duals = s.signed(found.Duals)
	case lpsimplex.Infeasible:
		out.Ray = found.Farkas
	}
	return out
}

// valueOf adds up column j's pieces. Where they are filled in order it counts from the
// last knot passed, since the sum of the pieces' rounded lengths would miss that knot.
func (p *chords) valueOf(c *column, j int, amounts []float64) float64 {
	pieces := p.Columns[p.first[j]:]
	k := p.anchor[j]
	x := amounts[k]
	for ; k >= p.anchor[j] && k < len(c.knots) && amounts[k] == pieces[k].Upper; k++ {
		x = c.knots[k] + amounts[k+1]
	}
	if k == p.anchor[j] {
		for ; k > 0 && amounts[k] == pieces[k].Lower; k-- {
			x = c.knots[k-1] + amounts[k-1]
		}
	}
	switch from, to := c.ends(k); {
	case amounts[k] == pieces[k].Upper && k > p.anchor[j]:
		x = to
	case amounts[k] == pieces[k].Lower && k < p.anchor[j]:
		x = from
	}
	outOfOrder := total(amounts[:min(k, p.anchor[j])]) + total(amounts[max(k, p.anchor[j])+1:])
	return c.clamp(x + outOfOrder)
}

func total(amounts []float64) (sum float64) {
	for _, amount := range amounts {
		sum += amount
	}
	return sum
}

func count(marks []bool) (marked int) {
	for _, mark := range marks {
		if mark {
			marked++
		}
	}
	return marked
}

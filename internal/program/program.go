// Package program holds what the methods for general programs share. [Prepare] turns a
// user's program into a presolved and scaled minimisation in sparse form. [Prepared.Restore]
// maps a point back, because answers are measured only in the user's own terms.
package program

import (
	"math"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// The power method stops after mostPowerSteps, or once the norm grows by less than powerAccuracy of itself.
const mostPowerSteps, powerAccuracy = 200, 1e-6

// Method is an iteration that runs in one goroutine.
type Method interface {
	Step()
	// Point returns the iterate: a value for each column, and a dual for each row.
	// The reduced costs are cost − Aᵀy.
	Point() (x, y []float64)
}

// Program is a minimisation. A budget is a row that also has squared terms.
type Program struct {
	Columns
	Rows
	ByRow, ByColumn Matrix
}

// Columns is the costs and bounds of some columns.
type Columns struct {
	Cost, Lower, Upper []float64
	Curves             []network.Curve // nil if all are straight
}

// Rows is the bounds of some rows.
type Rows struct{ RowLower, RowUpper []float64 }

// Matrix is a sparse matrix, stored by rows or by columns, which it calls lines.
// Line i has the entries from First[i] up to First[i+1].
type Matrix struct {
	First, Index []int32
	Value        []float64
	Square       []float64 // the coefficients of x², or nil
}

// Lines returns the number of lines.
func (m *Matrix) Lines() int { return len(m.First) - 1 }

// Line returns the entries of one line.
func (m *Matrix) Line(i int) (index []int32, value []float64) {
	return m.Index[m.First[i]:m.First[i+1]], m.Value[m.First[i]:m.First[i+1]]
}

// SquareAt returns the coefficient of x² of entry t.
func (m *Matrix) SquareAt(t int32) float64 {
	if m.Square == nil {
		return 0
	}
	return m.Square[t]
}

// Times sets out to the matrix times x.
func (m *Matrix) Times(x, out []float64) { kernel.Dots(m.First, m.Index, m.Value, x, out[:m.Lines()]) }

// Squares returns each line's squared norm, or 1 for an empty one.
func (m *Matrix) Squares() []float64 {
	squares := make([]float64, m.Lines())
	for i := range squares {
		_, values := m.Line(i)
		squares[i] = SumOfSquares(values)
		if squares[i] == 0 {
			squares[i] = 1
		}
	}
	return squares
}

// SumOfSquares returns ‖v‖².
func SumOfSquares(v []float64) (sum float64) {
	for _, x := range v {
		sum += x * x
	}
	return sum
}

func (m *Matrix) transposed(lines int) Matrix {
	t := Matrix{First: make([]int32, lines+2), Index: make([]int32, len(m.Index)), Value: make([]float64, len(m.Index))}
	if m.Square != nil {
		t.Square = make([]float64, len(m.Index))
	}
	for _, j := range m.Index {
		t.First[j+2]++
	}
	for j := range lines {
		t.First[j+2] += t.First[j+1]
	}
	for i := range int32(m.Lines()) {
		for from := m.First[i]; from < m.First[i+1]; from++ {
			to := &t.First[m.Index[from]+1]
			t.Index[*to], t.Value[*to] = i, m.Value[from]
			if m.Square != nil {
				t.Square[*to] = m.Square[from]
			}
			*to++
		}
	}
	t.First = t.First[:lines+1]
	return t
}

// Clamp returns the number nearest to x within bounds.
func Clamp(x, lower, upper float64) float64 { return min(max(x, lower), upper) }

// Prox returns the x within column j's bounds that minimises its cost plus
// (x − v)²/(2·step). It is all that §5.4 of Eckstein's thesis needs of a convex cost.
func (c *Columns) Prox(j int, v, step float64) float64 {
	if c.Curves == nil {
		return Clamp(v-step*c.Cost[j], c.Lower[j], c.Upper[j])
	}
	shrink := 1 / (1 + 2*step*c.Curves[j].Quadratic)
	x := (v - step*c.Cost[j]) * shrink
	for _, b := range c.Curves[j].Breaks {
		if x > b.From {
			x = max(b.From, (v-step*b.Cost)*shrink)
		}
	}
	return Clamp(x, c.Lower[j], c.Upper[j])
}

// Agree is the x-step of a consensus method. It sets each x[j] to minimise the column's cost plus
// half the squared distances to its copies, given their number and their sum. It clears the sums.
func (c *Columns) Agree(x, sum, copies []float64) {
	for j, count := range copies {
		if count == 0 {
			count, sum[j] = 1, x[j]
		}
		x[j], sum[j] = c.Prox(j, sum[j]/count, 1/count), 0
	}
}

// Start returns the point within bounds that is nearest to zero.
func (c *Columns) Start() []float64 {
	x := make([]float64, len(c.Cost))
	for j := range x {
		x[j] = Clamp(0, c.Lower[j], c.Upper[j])
	}
	return x
}

// Norm estimates the matrix's 2-norm from below, by the power method.
func (p *Program) Norm() (norm float64) {
	x := make([]float64, len(p.Cost))
	y := make([]float64, len(p.RowLower))
	for j := range x {
		x[j] = math.Sin(float64(j*j + 1))
	}
	for range mostPowerSteps {
		scale := 1 / math.Sqrt(SumOfSquares(x))
		for j := range x {
			x[j] *= scale
		}
		p.ByRow.Times(x, y)
		p.ByColumn.Times(y, x)
		if SumOfSquares(x) == 0 {
			return 0
		}
		before := norm
		norm = math.Sqrt(SumOfSquares(y))
		if norm-before < powerAccuracy*norm {
			break
		}
	}
	return norm
}

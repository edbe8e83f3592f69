package lpsimplex

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/num/twofold"
)

// model is a problem scaled by powers of two, which round nothing. Its variables are the
// columns, and then the rows' activities.
type model struct {
	columns, rows int
	byColumn      [][]lu.Entry
	byRow         [][]lu.Entry
	// low has what each entry of byColumn lacks of its decimal.
	low                          [][]float64
	cost, lowerBound, upperBound []twofold.Number
	// unit is the user's amount for one of each variable, and costUnit for one of the objective.
	unit     []float64
	costUnit float64
}

func newModel(p *Problem) model {
	m := model{columns: len(p.Columns), rows: len(p.RowLower), unit: units(p)}
	m.costUnit = typicalCost(p, m.unit)
	size := m.rows
	inRow := make([]int, m.rows)
	for _, c := range p.Columns {
		size += len(c.Entries)
		for _, e := range c.Entries {
			inRow[e.Index]++
		}
	}
	m.byColumn, m.low = make([][]lu.Entry, len(m.unit)), make([][]float64, len(m.unit))
	m.byRow = make([][]lu.Entry, m.rows)
	m.cost = make([]twofold.Number, len(m.unit))
	m.lowerBound, m.upperBound = slices.Clone(m.cost), slices.Clone(m.cost)
	rowStore, store, lowStore := make([]lu.Entry, size), make([]lu.Entry, size), make([]float64, size)
	for i, count := range inRow {
		m.byRow[i], rowStore = rowStore[:0:count+1], rowStore[count+1:]
	}
	set := func(j int, c Column) {
		count := len(c.Entries)
		m.byColumn[j], store = store[:0:count], store[count:]
		m.low[j], lowStore = lowStore[:0:count], lowStore[count:]
		m.setColumn(j, c)
	}
	for j, c := range p.Columns {
		set(j, c)
	}
	for i := range m.rows {
		set(m.columns+i, Column{Lower: p.RowLower[i], Upper: p.RowUpper[i], Entries: []lu.Entry{{Index: int32(i), Value: -1}}})
	}
	return m
}

func (m *model) setColumn(j int, c Column) {
	m.cost[j] = twofold.Decimal(c.Cost).Scaled(m.unit[j] / m.costUnit)
	m.lowerBound[j] = twofold.Decimal(c.Lower).Scaled(1 / m.unit[j])
	m.upperBound[j] = twofold.Decimal(c.Upper).Scaled(1 / m.unit[j])
	for _, e := range c.Entries {
		if e.Value == 0 {
			continue
		}
		value := twofold.Decimal(e.Value).Scaled(m.unit[j] / m.unit[m.columns+int(e.Index)])
		m.byColumn[j] = append(m.byColumn[j], lu.Entry{Index: e.Index, Value: value.High})
		m.low[j] = append(m.low[j], value.Low)
		m.byRow[e.Index] = append(m.byRow[e.Index], lu.Entry{Index: int32(j), Value: value.High})
	}
}

// entry returns the kth entry of column j in full.
func (m *model) entry(j, k int) twofold.Number {
	return twofold.Number{High: m.byColumn[j][k].Value, Low: m.low[j][k]}
}

// span is the least and the largest of some magnitudes that are not zero.
type span struct{ least, largest float64 }

func (s *span) add(value float64) {
	size := math.Abs(value)
	if size > s.largest {
		s.largest = size
	}
	if size != 0 && (size < s.least || s.least == 0) {
		s.least = size
	}
}

func (s *span) middle() float64 { return powerOfTwo(math.Sqrt(s.least) * math.Sqrt(s.largest)) }

// powerOfTwo returns the largest one that is at most x, or 1 for zero.
func powerOfTwo(x float64) float64 {
	if x == 0 {
		return 1
	}
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, exponent-1)
}

// units returns a unit for each variable that brings the matrix's entries near to 1.
func units(p *Problem) []float64 {
	unit := slices.Repeat([]float64{1}, len(p.Columns)+len(p.RowLower))
	rowUnit := unit[len(p.Columns):]
	rows := make([]span, len(rowUnit))
	for range scalingPasses {
		clear(rows)
		for j, c := range p.Columns {
			for _, e := range c.Entries {
				rows[e.Index].add(e.Value * unit[j])
			}
		}
		for i := range rows {
			rowUnit[i] = rows[i].middle()
		}
		for j, c := range p.Columns {
			var column span
			for _, e := range c.Entries {
				column.add(e.Value / rowUnit[e.Index])
			}
			unit[j] = 1 / column.middle()
		}
	}
	return unit
}

// typicalCost is about the median of the scaled costs, which a few penalties do not move.
func typicalCost(p *Problem, unit []float64) float64 {
	var sizes []float64
	for j, c := range p.Columns {
		if c.Cost != 0 {
			sizes = append(sizes, math.Abs(c.Cost)*unit[j])
		}
	}
	if len(sizes) == 0 {
		return 1
	}
	slices.Sort(sizes)
	return powerOfTwo(sizes[(len(sizes)-1)/2])
}

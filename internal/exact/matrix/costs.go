package matrix

import (
	"slices"
	"unsafe"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// costs is a matrix's costs as the kernels read them. It shares the matrix's storage where it can.
type costs struct {
	rows, columns int
	all           kernel.CostRow
	// scale is the decimal places of whole costs, which are counted in units of the last.
	scale int
	// If points is set, it gives the costs, which are whole. No cell is then stored.
	points *points
}

func newCosts(m *network.Matrix) *costs {
	c := &costs{rows: m.Rows, columns: m.Columns, all: kernel.CostRow{Forbidden: m.Forbidden}}
	if !m.Cost.HoldsFloats() {
		units, fit := m.Cost.Units(m.Cost.Scale())
		if fit && withinKernelLimit(units) {
			c.all.Bits, c.all.Whole, c.scale = units, true, m.Cost.Scale()
			return c
		}
	}
	c.all.Bits = reinterpret[int64](m.Cost.Floats())
	return c
}

func reinterpret[To, From int64 | float64](values []From) []To {
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
}

// floats returns every cell's cost, as [costs.at] does. The caller must not change them.
func (c *costs) floats() []float64 {
	if !c.all.Whole && c.all.Forbidden == nil {
		return reinterpret[float64](c.all.Bits)
	}
	all := make([]float64, len(c.all.Bits))
	for cell := range all {
		all[cell] = c.all.Cost(cell)
	}
	return all
}

func withinKernelLimit(units []int64) bool {
	bits := make([]uint64, parallel.Chunks(len(units)))
	parallel.Ranges(len(units), len(bits), func(chunk, from, to int) {
		var union int64
		for _, u := range units[from:to] {
			union |= u + kernel.WholeLimit
		}
		bits[chunk] = uint64(union)
	})
	return slices.Max(bits) < 2*kernel.WholeLimit
}

// row returns a row's costs. Unless they are stored, it works them out in some room.
func (c *costs) row(i int, room []float64) kernel.CostRow {
	if c.points != nil {
		c.points.distances(i, room)
		return kernel.CostRow{Bits: reinterpret[int64](room)}
	}
	row, from, to := c.all, i*c.columns, (i+1)*c.columns
	row.Bits = row.Bits[from:to]
	if row.Forbidden != nil {
		row.Forbidden = row.Forbidden[from:to]
	}
	return row
}

// at returns a cell's cost, which is infinite if the cell is forbidden.
func (c *costs) at(row, column int) float64 {
	if c.points != nil {
		return c.points.distance(row, column)
	}
	return c.all.Cost(row*c.columns + column)
}

// whole returns the exact cost of a cell, if the costs are whole.
func (c *costs) whole(row, column int) network.Decimal {
	return network.NewDecimal(int64(c.at(row, column)), c.scale)
}

// inChunks splits the rows among the cores, and gives each a scanner of its own.
func (c *costs) inChunks(do func(s *scanner, from, to int)) {
	parallel.Ranges(c.rows, min(c.rows, parallel.Chunks(c.rows*c.columns/cellsPerItem)), func(_, from, to int) {
		do(newScanner(c), from, to)
	})
}

// rounded returns prices in the units of the costs.
func (c *costs) rounded(prices *network.Vector) []float64 {
	rounded := make([]float64, prices.Len())
	for v := range rounded {
		if !c.all.Whole {
			rounded[v] = prices.Float(v)
		} else if units, fit := prices.At(v).Units(c.scale); fit {
			rounded[v] = float64(units)
		} else {
			rounded[v] = prices.At(v).Mul(network.NewDecimal(1, -c.scale)).Float64()
		}
	}
	return rounded
}

// decimal returns a price in the matrix's own units.
func (c *costs) decimal(price float64) network.Decimal {
	return network.FloatDecimal(price).Mul(network.NewDecimal(1, c.scale))
}

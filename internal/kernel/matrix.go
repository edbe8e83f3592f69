package kernel

import "math"

const (
	// Groups is how many minima [Charges] keeps. Column j belongs to group j mod Groups.
	Groups = 32
	// WholeLimit bounds the magnitude of a whole cost in a [CostRow].
	WholeLimit = 1 << 51
)

// CostRow is a row of a matrix as it is stored.
type CostRow struct {
	// Bits holds each cost: as a whole number if Whole, and otherwise as the bits of a float64.
	Bits  []int64
	Whole bool
	// Forbidden may be nil.
	Forbidden []bool
}

// Cost returns the cost in column j, which is infinite if the cell is forbidden.
func (r *CostRow) Cost(j int) float64 {
	switch {
	case r.Forbidden != nil && r.Forbidden[j]:
		return math.Inf(1)
	case r.Whole:
		return float64(r.Bits[j])
	}
	return math.Float64frombits(uint64(r.Bits[j]))
}

// matrixSet is the kernels for matrices. Each does a leading part of the work, and returns how far it came.
// The plain loops do the rest.
type matrixSet struct {
	charges func(row CostRow, price, out []float64, least *[Groups]float64) (done int)
	below   func(values []float64, limit float64, out []int32) (done, count int)
	lower   func(least, values []float64, less float64) (done int)

	distances func(metric Metric, point, others, out []float64) (done int)
}

var plainMatrix = matrixSet{
	charges: func(CostRow, []float64, []float64, *[Groups]float64) int { return 0 },
	below:   func([]float64, float64, []int32) (int, int) { return 0, 0 },
	lower:   func(_, _ []float64, _ float64) int { return 0 },

	distances: func(_ Metric, _, _, _ []float64) int { return 0 },
}

// Charges sets out[j] to the cost in column j plus price[j], and least to the minimum of each group.
func Charges(row CostRow, price, out []float64, least *[Groups]float64) {
	price, out = price[:len(row.Bits)], out[:len(row.Bits)]
	for g := range least {
		least[g] = math.Inf(1)
	}
	for j := active.matrix.charges(row, price, out, least); j < len(out); j++ {
		out[j] = row.Cost(j) + price[j]
		if out[j] < least[j%Groups] {
			least[j%Groups] = out[j]
		}
	}
}

// Below lists the indices of the values that are less than a limit, until out is full. It returns how many it listed.
func Below(values []float64, limit float64, out []int32) int {
	j, count := active.matrix.below(values, limit, out)
	for ; j < len(values) && count < len(out); j++ {
		if values[j] < limit {
			out[count] = int32(j)
			count++
		}
	}
	return count
}

// Lower brings each least[j] down to values[j] − less, if that is lower.
func Lower(least, values []float64, less float64) {
	least = least[:len(values)]
	for j := active.matrix.lower(least, values, less); j < len(values); j++ {
		if values[j]-less < least[j] {
			least[j] = values[j] - less
		}
	}
}

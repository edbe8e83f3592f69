//go:build !purego

package kernel

import "math"

// matrixAVX2 also serves processors with AVX-512.
var matrixAVX2 = matrixSet{charges: chargesAVX2, below: belowAVX2, lower: lowerAVX2, distances: distancesAVX2}

func chargesAVX2(row CostRow, price, out []float64, least *[Groups]float64) (done int) {
	// AVX2 cannot convert an int64. Adding one to the bits of 1.5 × 2⁵² adds it to that float, though.
	var bias float64
	if row.Whole {
		bias = 3 * WholeLimit
	}
	if row.Forbidden == nil {
		return fullChargesAVX2(row.Bits, nil, price, out, &least[0], bias, math.Inf(1))
	}
	return maskedChargesAVX2(row.Bits, row.Forbidden[:len(row.Bits)], price, out, &least[0], bias, math.Inf(1))
}

func distancesAVX2(metric Metric, point, others, out []float64) (done int) {
	switch metric {
	case Euclidean:
		return euclideanAVX2(point, others, out)
	case Cityblock:
		return cityblockAVX2(point, others, out)
	}
	return squaredEuclideanAVX2(point, others, out)
}

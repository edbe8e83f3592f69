package kernel

import "math"

// Metric is a way to measure the distance between two points.
type Metric int

// The metrics.
const (
	SquaredEuclidean Metric = iota
	Euclidean
	Cityblock
)

// Distance returns that from a point to the j-th of some others, rounded to a whole number.
// The others' coordinates are axis by axis.
func Distance(metric Metric, point, others []float64, j int) float64 {
	var sum float64
	count := len(others) / len(point)
	for axis, x := range point {
		if gap := x - others[axis*count+j]; metric == Cityblock {
			sum += math.Abs(gap)
		} else {
			sum += float64(gap * gap) // The conversion forbids the compiler to fuse this with the sum.
		}
	}
	if metric == Euclidean {
		sum = math.Sqrt(sum)
	}
	return math.RoundToEven(sum)
}

// Distances sets each out[j] to the [Distance] from a point to the j-th of as many others.
func Distances(metric Metric, point, others, out []float64) {
	others = others[:len(point)*len(out)]
	for j := active.matrix.distances(metric, point, others, out); j < len(out); j++ {
		out[j] = Distance(metric, point, others, j)
	}
}

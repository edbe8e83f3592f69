package kernel

// Dots multiplies a sparse matrix by x. Row r has the entries from first[r] up to
// first[r+1], counting from first[0] as the start of columns and weights.
func Dots(first, columns []int32, weights, x, out []float64) {
	entries := first[len(out)] - first[0]
	active.dots(first, columns[:entries], weights[:entries], x, out)
}

// dotsGo converts each product, so that no compiler fuses it with the sum.
func dotsGo(first, columns []int32, weights, x, out []float64) {
	t := 0
	for r := range out {
		var sum float64
		for end := int(first[r+1] - first[0]); t < end; t++ {
			sum += float64(weights[t] * x[columns[t]])
		}
		out[r] = sum
	}
}

package relax

// report is what a block measures of a snapshot x. Reports are combined by
// adding the entries before largestResidual, and by taking the largest of the others.
type report [reportSize]float64

const (
	sumResidual     = iota // Σ (T(x) − x)
	sumLeak                // how far that sum falls as the shift rises by 1
	sumValue               // Σ x
	largestResidual        // ‖T(x) − x‖∞
	largestValue           // ‖x‖∞
	largestModulus         // T's modulus of contraction
	negatedUpdates         // negated, so that the largest is that of the slowest block
	largestDelay           // in updates
	reportSize
)

func (r *report) add(other *report) {
	for i, v := range other {
		if i < largestResidual {
			r[i] += v
		} else {
			r[i] = max(r[i], v)
		}
	}
}

// updates returns the updates of the block that has done fewest.
func (r *report) updates() int64 { return -int64(r[negatedUpdates]) }

package spingarn

// Each value is a judgement, with no benchmark on record.
const (
	// mostNewtonSteps only stops a column's search if rounding keeps it from settling.
	mostNewtonSteps = 100
	// The search ends at a step this small, which is close to the rounding of a float64.
	relativeAccuracy, absoluteAccuracy = 1e-14, 1e-18
)

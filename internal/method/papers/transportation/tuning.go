package transportation

// Each value is a judgement, with no benchmark on record.
// The step sizes are the thesis's, and come from package altstep.
const (
	// spareNewtonSteps is how many steps a projection may take beyond one for each bound.
	spareNewtonSteps = 100
	// relativeAccuracy ends a projection. It allows for the rounding in a sum of flows.
	relativeAccuracy = 1e-13
)

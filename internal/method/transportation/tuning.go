package transportation

// Unless a comment says otherwise, each value is a judgement that no benchmark has tuned.
// The step sizes are the thesis's, and come from package altstep.
const (
	// spareNewtonSteps is how many steps a projection may take beyond one for each bound.
	spareNewtonSteps = 100
	// relativeAccuracy ends a projection. It allows for the rounding in a sum of flows.
	relativeAccuracy = 1e-13
)

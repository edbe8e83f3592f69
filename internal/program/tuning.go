package program

// Each value is a judgement, with no benchmark on record.
const (
	// mostPresolvePasses bounds a chain of reductions, each of which may cost a pass over the matrix.
	mostPresolvePasses = 20
	// emptyRowRounding is how far an emptied row's bounds may miss zero, after fixed columns were subtracted.
	emptyRowRounding = 1e-11

	// ruizPasses bring the largest entry of each row and column close to 1. Each about halves
	// the logarithm of what is left.
	ruizPasses = 10

	// The power method stops after mostPowerSteps, or once the norm grows by less than powerAccuracy of itself.
	mostPowerSteps, powerAccuracy = 200, 1e-6

	// A projection stops after mostNewtonSteps, or at a relative step of newtonAccuracy, which is close to rounding.
	mostNewtonSteps, newtonAccuracy = 50, 1e-14
	// leastSlope keeps a Newton step finite where the terms are flat.
	leastSlope = 1e-12
)

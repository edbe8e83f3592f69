package lpsimplex

// Each value is a judgement. The Netlib files of docs/linear-programs.md, and the comparison
// with exact arithmetic in internal/engine, are their test.
const (
	// scalingPasses is how often rows and columns are divided by the geometric mean of their extremes.
	scalingPasses = 4
	// pivotsPerWatch keeps the watch's cost small beside the pivots'.
	pivotsPerWatch = 16

	// The careful stage hands back to the fast one after firstCarefulPivots, since its own cost far
	// more. That allowance grows by carefulGrowth in each of mostRounds.
	firstCarefulPivots, carefulGrowth, mostRounds = 40, 4, 6
)

// The fast stage's tolerances apply to the scaled problem.
const (
	primalTolerance, dualTolerance = 1e-9, 1e-9
	// dualNoise is the fraction of its terms below which a reduced cost is not trusted.
	dualNoise = 1e-11
	// dropped is the largest entry of a solve that is taken for zero.
	dropped = 1e-14
	// leastPivot is the smallest entry that can block a step.
	leastPivot = 1e-9
	// pivotAgreement is how far the pivot may differ, as found by row and by column, before the basis is factorised again.
	pivotAgreement = 1e-7
	// dependence is the pivot at which a basis counts as singular. A guessed basis must do far better.
	dependence, guessedDependence = 1e-11, 1e-4
	// nearBound is how close a start must be to a bound, relative to its size, to be put on it.
	nearBound = 1e-7
	// weightError is the factor by which a weight may be off before all are reset.
	weightError = 10

	// After stallPivots steps of no length, the basic variables' bounds are widened by about perturbation.
	stallPivots, perturbation = 30, 1e-6
	// mostRelapses is how often rounding may undo feasibility before the careful stage takes over.
	mostRelapses = 30
	// pivotsPerVariable bounds the stage, in case rounding makes it cycle. A solve needs about one.
	pivotsPerVariable = 20
)

// The careful stage's tolerances are fractions of the terms that a number is made of.
const (
	// A refinement stops after mostRefinements, or at a change of refined times the largest entry.
	mostRefinements, refined = 8, 0x1p-88
	// noise is the fraction of a refined vector's largest entry that is taken for zero.
	noise = 0x1p-83
	// lastBits is what the rounding of one float64 explains.
	lastBits = 0x1p-50
	// refinedBits is what the error of refined duals explains, with room for an ill-conditioned basis.
	refinedBits = 0x1p-72
	// dataRounding is what the rounding of computed data explains, in a pivot or in the gain along a ray.
	dataRounding = 0x1p-44
	// printRounding is the infeasibility that data printed to twelve digits explains.
	printRounding = 1e-11
	// blandAfter is the number of steps of no length after which Bland's rule takes over, which cannot cycle.
	blandAfter = 20
)

package piecewise

// Each value is a judgement. The comparison with exact arithmetic in internal/engine/lp is their test.
const (
	// accuracy is the largest residual at which to stop.
	accuracy = 1e-10
	// A solve ends after mostRounds. Once the residuals are within nearOptimal, it also ends
	// after patience rounds with no better point, which rounding can cause.
	mostRounds, patience, nearOptimal = 100, 6, 1e-7

	// mostNewtonSteps is how many a polish takes before it leaves the search to the chords.
	mostNewtonSteps = 5

	// A curve starts with firstKnots on each side of its value, each firstGrowth times as far as the last.
	firstKnots, firstGrowth = 3, 3
	// coldSpacing divides the typical limit, to give the distance to the first knot from cold.
	coldSpacing = 6
	// knotGrowth is how much further out each knot goes that steepens an endless piece.
	knotGrowth = 8
	// startSpacing is the distance to the first knot from an iterate, relative to its size.
	startSpacing = 1e-3
	// nearKnot divides the way to the best reply, to give a knot near the value.
	nearKnot = 4
	// keptKnots is how many are kept on each side of the value.
	keptKnots = 3
	// leastPiece is the shortest move, relative to the value, that gets a knot.
	leastPiece = 1e-13
)

package policy

// BenchmarkShapes in internal/engine/mdp shows the effect of these values. None bears on the error
// bound, which is measured afresh.

// The rounds.
const (
	// firstForcing is the fraction of its residual that a solve may leave. It halves after each
	// patience rounds in which the residual has not.
	firstForcing, patience = 0.1, 4
	// Once at most one state in settledDivisor changes its action, a solve goes settledForcing further.
	settledDivisor, settledForcing = 200, 0.01
	// leastReduction is as far as one solve in float64 is trusted to go.
	leastReduction = 1e-9
	// lateRounds is when to begin sweeping in place, which takes one core as long as several rounds.
	lateRounds = 12
	// mostRefinements bounds the solves for one policy with no discount.
	mostRefinements = 6
)

// Rounding, as fractions of a value or of its terms.
const (
	// tie is the difference between two actions that counts as none.
	tie = 0x1p-51
	// clearGain is far above the rounding of a solve, and well within what the checker allows.
	clearGain = 0x1p-43
	// nearRounding is the residual below which a lack of progress is put down to rounding.
	nearRounding = 0x1p-44
	// leastTerms keeps values that are all but zero from being refined for ever.
	leastTerms = 1e-6
)

// The solves.
const (
	// statesPerBlock is the least work that repays a core's turn. The actions of statesPerCall stay in its first cache.
	statesPerBlock, statesPerCall = 1 << 13, 256
	// A process with fewTransitions is factorised from the start.
	fewTransitions = 2000
	// Sweeps must shrink the residual by slowSweep each. Its square may first grow by firstGrowth.
	slowSweep, firstGrowth = 0.8, 4
	// firstIterations is what the Krylov method gets before a factorisation is tried. A step of elimination
	// costs about factorWeight times a transition of an iteration. leastFactorWork is a few milliseconds.
	firstIterations, factorWeight, leastFactorWork = 100, 2, 1 << 22
	// longRow is the most entries that are searched for one.
	longRow = 32
)

package relax

// All these values are judgements, with no recorded benchmark. BenchmarkDelay shows their effect.
// None bears on the error bound, which each full snapshot measures afresh.

// The blocks.
const (
	// stateWeight is the work for a state, in transitions.
	stateWeight = 4
	// chunk is how many states have their rows multiplied out together: enough to repay
	// the call, and few enough that a sweep in place mostly sees its own new values.
	chunk = 32
	// An update stops after mostSweeps, or once a sweep's change, relative to the first, is within
	// couplingFactor times the fraction of ghosts. More would only fit the block to stale values.
	mostSweeps     = 8
	couplingFactor = 4
	// An adaptive block waits for news once its updates move spentShare as much as the last that had any.
	spentShare = 0.25
	// longestRing is the most sets of outgoing buffers that a block keeps. With a longer delay it allocates them.
	longestRing = 16
)

// The snapshots.
const (
	// The updates between snapshots grow from the first to the longest while
	// each snapshot leaves more than slowFall of the last one's residual.
	firstInterval, longestInterval = 3, 64
	slowFall                       = 0.5
	// firstFall is the fraction of the residual that the first interval is assumed to leave.
	firstFall = 0.25
	// patience is how many full snapshots may pass with no new low before the departures are withdrawn.
	patience = 16
	// Rounding errors can circle for ever in a periodic process. So a residual that
	// stalls below nearRounding of the values' size turns on this much damping.
	nearRounding    = 0x1p-30
	roundingDamping = 0.125
)

// The working set.
const (
	// It is renewed when the residual has fallen by renewalGain, or when its
	// age in updates passes renewalAge plus all earlier updates over renewalAgeDivisor.
	renewalGain                   = 100
	renewalAge, renewalAgeDivisor = 16, 8
	// It keeps at least the actions that are within the last full residual over marginDivisor of the best.
	marginDivisor = 10
)

// The shift.
const (
	// newLow is the fraction of the last shift's residual below which another shift is allowed.
	newLow = 0.9
	// shiftFractionGrowth is how fast the fraction of a shift recovers after it was halved for doing harm.
	shiftFractionGrowth = 1.25
	// earlyFulls is how many working sets may raise the residual without a shift being blamed.
	earlyFulls = 4
)

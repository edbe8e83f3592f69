package lpstep

// classicTheta is the classic method's λ over the largest cost, as in §7.2 of the thesis.
const classicTheta = 0.1

// The restarted method takes its rules from PDLP and cuPDLPx. No benchmark in the repository chose these values.
const (
	// stepFraction is the step's fraction of 1/‖A‖, the most for which the iteration converges.
	stepFraction = 0.998
	// normMargin allows for ‖A‖ being estimated from below. Scaling keeps it within 1.
	normMargin = 1.01

	// A restart is due when the error has fallen to sufficientFall of its first value, or to necessaryFall
	// and is rising, or when the steps since the last restart are restartFraction of all so far.
	sufficientFall  = 0.2
	necessaryFall   = 0.5
	restartFraction = 0.36

	// An epoch is the steps since the restart over epochDivisor, within these bounds.
	// Each costs an extra product and a wait for the coordinator, and a restart can come only at its end.
	epochDivisor                = 8
	shortestEpoch, longestEpoch = 40, 400

	// The gains of the controller of log λ, and the fraction of its integral that it keeps at each restart.
	missGain, driftGain = 0.99, 0.01
	driftMemory         = 0.3
	// The program is scaled to norms of 1, so a squared move below leastMove is
	// rounding, and a λ beyond largestLambda or its inverse is of no use.
	leastMove     = 1e-28
	largestLambda = 1e10
)

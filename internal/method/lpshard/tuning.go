package lpshard

// These values are judgements, with no recorded benchmark.
const (
	// lineWeight is the work for a row or a column, in entries of the matrix.
	lineWeight = 4
	// A [Steady] epoch starts at steadyEpoch iterations, and grows by as many after every steadyGrowthEvery,
	// up to longestSteadyEpoch. Short runs then stop promptly, and long ones seldom wait for the coordinator.
	steadyEpoch        = 10
	steadyGrowthEvery  = 1000
	longestSteadyEpoch = 200
)

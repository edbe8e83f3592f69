package race

// The rounds. A million units of work take about two milliseconds.
const (
	// workBetweenLooks is how soon a lane learns that the other has won.
	workBetweenLooks = 1 << 16
	// Waking a core costs a twentieth of the shortest round, and the longest delays a cancel by a tenth of a second.
	shortestRound int64 = 1 << 20
	longestRound  int64 = 1 << 25
	// Between those limits, a round is this share of the race so far.
	roundsPerDoubling int64 = 16
)

// The referee's limits are in work for each arc and node. The barrier method takes from 300 to
// 1,500 of that on the networks of `go run ./bench` that are not held out, and those chose the limits.
const (
	// After its allowance, a solver is dropped once it is forecast to need more than its second limit.
	pathsAllowance   float64 = 24
	pathsForecast    float64 = 200
	simplexAllowance float64 = 100
	simplexForecast  float64 = 1e9

	// The simplex first starts from the barrier's point when the gap is down to firstTryGap,
	// and again each time that the gap has fallen by the factor gapBetweenTries.
	firstTryGap     float64 = 1e-3
	gapBetweenTries float64 = 8
)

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

// The barrier method streams through memory, and the others read it at random, so their work takes longer the more nodes there
// are. It counts evenly at 2^evenBits nodes. If the weights are wrong, the quicker lane waits for the other in each round.
const (
	evenWeight, evenBits    = 16, 15
	weightPerDoubling       = 4
	leastWeight, mostWeight = 10, 36
)

// Once the barrier method has ended, the simplex has a share 1/finishingShare of the race so far before cost scaling joins.
const finishingShare = 4

// leastBytesPerArc is the least memory that an entrant leaves behind.
const leastBytesPerArc = 24

// The referee's limits are in work for each arc and node. The barrier method takes from 300 to
// 1,500 of that on the networks of `go run ./bench` that are not held out, and those chose the limits.
const (
	// After its allowance, a solver is dropped once it is forecast to need more than its second limit.
	pathsAllowance   float64 = 20
	pathsForecast    float64 = 45
	simplexAllowance float64 = 30
	simplexForecast  float64 = 60

	// phasesAllowance is the primal-dual method's work for each node and arc. Where it wins it needs less,
	// but on a long network a single phase can need over ten times as much.
	phasesAllowance float64 = 200

	// simplexWork is the simplex's least allowance in all. It seldom wins where it needs more,
	// since its pivots grow dearer with the network.
	simplexWork float64 = 1 << 25
	// The simplex runs alone for warmAlone from a user's start, and for finishingAlone from an iteration that has converged.
	warmAlone      float64 = 60
	finishingAlone float64 = 500
	// Shortest paths get no turn if each supply and demand would need more of them than this.
	mostPathsPerTerminal float64 = 2.5

	// Below smallSize the simplex has simplexWork before the barrier method enters. That ends most of the public files.
	smallSize float64 = 1 << 18

	// The simplex first starts from the barrier's point when the gap is down to firstTryGap and
	// few arcs are undecided, or else at sureTryGap. Earlier tries seldom end, and take a core from the barrier.
	firstTryGap   float64 = 1e-3
	mostUndecided float64 = 0.25
	sureTryGap    float64 = 1e-6
	// After its allowance, a try gives way to a new one if the gap has fallen by the factor gapBetweenTries.
	tryAllowance    float64 = 80
	gapBetweenTries float64 = 8
)

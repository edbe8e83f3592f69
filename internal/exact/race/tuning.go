package race

// The turns. A million units of work take about two milliseconds.
const (
	// An entrant reports after leastTurn, or later after one part in turnsPerDoubling of its work so far.
	leastTurn, turnsPerDoubling = 1 << 17, 256
	// An entrant may run ahead of the race's clock by one part in aheadShare of its work, or by leastAhead for each node
	// and arc. Further would starve its rival where they share a core. Up to mostReportsAhead may wait to be taken.
	aheadShare, leastAhead, mostReportsAhead = 4, 12, 256
	// A forecast may walk over the nodes. So it is made forecastsPerDoubling times, or after workPerForecast for each node.
	forecastsPerDoubling, workPerForecast = 8, 64
)

// The decision.
const (
	// runningShare of its forecast is what an entrant that runs is ranked by.
	runningShare float64 = 0.8
	// The second entrant runs if its forecast is within these multiples of the first's.
	marginToGoOn, marginToShare, marginToBeginWide, marginIfCramped float64 = 10, 3, 1.6, 1
	// A forecast by pace is at least this share of what is left of the prior.
	leastPriorShare float64 = 1.0 / 3
	// Memory is scarce above so many nodes and arcs.
	mostSizeForTwo = 1 << 22
	// From this slowness on, two entrants take the cache from each other.
	mostSlownessForTwo float64 = 1.4
	// leastBytesPerArc is the least memory that an entrant leaves behind, and presolveBytesPerNode what presolve does.
	leastBytesPerArc, presolveBytesPerNode = 24, 96
)

// The priors and the trusts are rounded from the search in search_test.go, on 63 networks: real ones, and the benchmark's.
// Only their ratios matter. The iterations' forecasts are nearly honest and the others' are hopeful, as the margins show.
var (
	plainTrust    = Trust{Margin: 1, Least: 0.5, Most: 10}
	simplexTrust  = Trust{Margin: 2, Least: 0.4, Most: 10}
	altstepTrust  = Trust{Margin: 0.4, Least: 0.55, Most: 5}
	barrierTrust  = Trust{Margin: 0.2, Least: 0.12, Most: 4}
	finisherTrust = Trust{Margin: 1, Least: 0.2, Most: 6}
	// These three end soon or not at all.
	pathsTrust       = Trust{Margin: 3.5, Least: 2, Most: 4}
	phasesTrust      = Trust{Margin: 2, Least: 2.5, Most: 15}
	feasibilityTrust = Trust{Margin: 2, Least: 3, Most: 15}
)

// The priors, in work for each node and arc.
const (
	resumedWork, phasesWork, pathsWork, tiersWork, feasibilityWork float64 = 10, 35, 60, 65, 70
	barrierWork, scalingWork                                       float64 = 210, 2500
	// The simplex pivots several times for each node, which outweighs its pricing unless the network is dense.
	// That work is as given at usualNodes, and grows as their power pivotGrowth.
	usualNodes, pivotGrowth                          float64 = 1 << 15, 0.3
	simplexWork, simplexWorkPerNode, mostSimplexWork float64 = 15, 6000, 1000
	// The alternating step is expected to take usualIterations, and its finish altstepFinishWork.
	usualIterations, altstepFinishWork float64 = 400, 70
	// A solver that finishes for an iteration enters at this share of the work that it is offered at, since it may be lucky.
	finisherShare float64 = 0.4
	// Any candidate but the simplex also pays workToEnter, one on actors workToHost, and the barrier method workToFactor.
	workToEnter, workToHost, workToFactor = 1 << 20, 1 << 21, 1 << 23
)

// Who enters.
const (
	// Shortest paths do not if each supply and demand would need more of them than this.
	mostPathsPerTerminal float64 = 2.5
	// The simplex resumes from a warm start at which at most so many arcs are far from slackness.
	mostFarFromSlack = 64
)

// Scattered arcs.
const (
	// An arc is scattered if an end of it is over nearNodes from that end of all the recentArcs before it.
	nearNodes, recentArcs = 16, 32
	// If all are, each doubling of the nodes past nodesInCache adds slownessPerDoubling (sparse 15 to 18, transport 16 and 17).
	nodesInCache, slownessPerDoubling float64 = 1 << 13, 0.5
)

// The barrier method's offers.
const (
	// The first comes when the gap is down to firstOfferGap and few arcs are undecided, or else at sureOfferGap.
	// Earlier ones seldom lead to a proof. The next comes when the gap has fallen by the factor gapBetweenOffers.
	firstOfferGap, mostUndecided, sureOfferGap, gapBetweenOffers float64 = 1e-3, 0.25, 1e-6, 8
	// finishWork is what the simplex is then expected to need, for each node and arc.
	finishWork float64 = 80
	// usualBarrierWork is what it expects of itself, before its gap has fallen.
	usualBarrierWork float64 = 340
	// Once its steps have collapsed, it expects strugglingLeft times its work so far. It often recovers.
	strugglingLeft float64 = 6
)

// The alternating step's forecasts and offers. A share is of the worst residual so far.
const (
	// The residual falls as a power of the iterations, which is taken to be between these, and by about usualFall in an epoch.
	leastPower, mostPower, usualFall float64 = 0.3, 4, 1.5
	// The forecast looks up to mostFurther times as many iterations ahead.
	mostFurther float64 = 40
	// For each node and arc, the simplex needs coldFinishWork times the share to the power finishPower. That is the median
	// of fifteen networks, and some are ten times off. On a large one it needs finishWorkPerNode·nodes·√(nodes·share).
	coldFinishWork, finishPower, finishWorkPerNode float64 = 400, 0.33, 80
	// An offer needs a share below mostShareToOffer, and a finish within offerMargin times the forecast for going on.
	// The next needs the share to fall by the factor shareBetweenOffers.
	mostShareToOffer, offerMargin, shareBetweenOffers float64 = 0.2, 1.5, 4
	// On a cramped instance an offer takes both cores from the iteration, so it must be nearly the better choice.
	offerMarginIfCramped float64 = 1.1
	// There is a shard for each arcsPerShard, from two to mostShards.
	arcsPerShard, mostShards = 1 << 22, 16
)

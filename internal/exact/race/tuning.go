package race

// The turns. A million units of work take about a millisecond.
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
	runningShare float64 = 0.25
	// The second entrant runs if its forecast is within these multiples of the first's.
	marginToGoOn, marginToBegin, marginToNarrow, marginToBeginWide, marginIfCramped float64 = 7, 3, 0.7, 1.3, 0.65
	// An entrant's forecast counts as much as its prior once it has spent this share of the prior.
	shareToBelieve float64 = 0.2
	// Memory is scarce above so many nodes and arcs.
	mostSizeForTwo = 1 << 22
	// From this slowness on, two entrants take the cache from each other.
	mostSlownessForTwo float64 = 1.4
	// They do so sooner, from leastRandomNodes, where a share randomScatter of the arcs is scattered.
	leastRandomNodes, randomScatter = 1 << 14, 0.92
	// leastBytesPerArc is the least memory that an entrant leaves behind.
	leastBytesPerArc = 24
)

// The constants of the decision, the priors, the trusts and the offers were chosen together, by replaying races as
// search_test.go does. It had 74 networks: real ones, and the benchmark's that are not held out. Only ratios matter.
// A margin below one keeps a method on its core, which pays for those that seldom fail.
var (
	plainTrust   = Trust{Margin: 0.8, Least: 0.4, Most: 10}
	simplexTrust = Trust{Margin: 0.35, Least: 0.2, Most: 5}
	scalingTrust = Trust{Margin: 1.2, Least: 0.5, Most: 9}
	altstepTrust = Trust{Margin: 0.8, Least: 0.22, Most: 6}
	barrierTrust = Trust{Margin: 0.12, Least: 0.085, Most: 3.4}
	// An iteration's Least stays below this Margin times runningShare, or a poor offer would keep its source waiting for ever.
	finisherTrust = Trust{Margin: 1.1, Least: 0.09, Most: 7}
	// These three end soon or not at all.
	pathsTrust       = Trust{Margin: 4.5, Least: 0.7, Most: 11}
	phasesTrust      = Trust{Margin: 1.7, Least: 2.7, Most: 16}
	feasibilityTrust = Trust{Margin: 1.5, Least: 2, Most: 25}
)

// The simplex and cost scaling do most of their work at the nodes, so each arc of a dense network costs them less.
var simplexWork, scalingWork = law{740, 0.2, -0.25}, law{1650, 0.1, -0.4}

// The other priors, in work for each node and arc.
const (
	usualNodes, usualDensity                 float64 = 1 << 15, 8
	resumedWork, phasesWork, feasibilityWork float64 = 10, 40, 50
	pathsWork, tiersWork, barrierWork        float64 = 75, 80, 510
	// Shortest paths among the hubs enter at this share of their own estimate.
	hubsShare float64 = 0.6
	// The alternating step is expected to take usualIterations, and its finish altstepFinishWork.
	usualIterations, altstepFinishWork float64 = 400, 70
	// A solver that finishes for an iteration enters at this share of the work that it is offered at, since it may be lucky.
	finisherShare float64 = 0.5
	// Any candidate but the simplex also pays workToEnter, one on actors workToHost, and the barrier method workToFactor.
	workToEnter, workToHost, workToFactor = 2_300_000, 2_000_000, 14_000_000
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
	// If all arcs are scattered, each doubling of the nodes past nodesInCache adds slownessPerDoubling (sparse, transport).
	nodesInCache, slownessPerDoubling float64 = 1 << 16, 0.5
	// These are the stiffness where no arc is scattered, and where all are.
	localStiffness, scatteredStiffness float64 = 2.25, 0.45
	// Below usualStiffness, a finish from an iterate changes too.
	usualStiffness float64 = 1.3
)

// The barrier method's offers.
const (
	// The first comes when the gap is down to firstOfferGap and few arcs are undecided, or else at sureOfferGap.
	// Earlier ones seldom lead to a proof. The next comes when the gap has fallen by the factor gapBetweenOffers.
	firstOfferGap, mostUndecided, sureOfferGap, gapBetweenOffers float64 = 1e-3, 0.27, 3e-6, 9
	// finishWork is what the simplex is then expected to need, for each node and arc. Once the prices are whole, many arcs
	// tie, and any finish needs tiedFinishWork. From a point that never came near, it needs poorFinishWork.
	finishWork, tiedFinishWork, poorFinishWork float64 = 40, 100, 2500
	// usualBarrierWork is what it expects of itself, before its gap has fallen.
	usualBarrierWork float64 = 590
	// Once its steps have collapsed, it expects strugglingLeft times its work so far. It often recovers.
	strugglingLeft float64 = 6
)

// The alternating step's forecasts and offers. A share is of the worst residual so far.
const (
	// The residual falls as a power of the iterations, which is taken to be between these, and by about usualFall in an epoch.
	leastPower, mostPower, usualFall float64 = 0.3, 4, 1.5
	// The forecast looks up to mostFurther times as many iterations ahead.
	mostFurther float64 = 40
	// For each node and arc, the simplex is given coldFinishWork times the share to the power finishPower. That is hopeful,
	// since a lucky finish saves much. On a large network it is given finishWorkPerNode·nodes·√(nodes·share).
	coldFinishWork, finishPower, finishWorkPerNode float64 = 145, 0.33, 50
	// An offer needs a share below mostShareToOffer, and a finish within offerMargin times the forecast for going on.
	// The next needs the share to fall by the factor shareBetweenOffers.
	mostShareToOffer, offerMargin, shareBetweenOffers float64 = 0.25, 1.3, 4.5
	// On a cramped instance an offer takes both cores from the iteration, so it must be nearly the better choice.
	offerMarginIfCramped float64 = 1.1
	// There is a shard for each arcsPerShard, from two to mostShards.
	arcsPerShard, mostShards = 1 << 22, 16
)

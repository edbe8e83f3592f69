package maxflow

// These values are judged by the families of package cuts that are not held out. A pass is the
// work of scanning every node and half once.
const (
	// workPerNode is about the time to reach a node, in halves scanned.
	workPerNode = 6
	// workPerHalf is what scanning a half counts for on the meter.
	workPerHalf = 3
	// A turn must repay waking a second core, but a race that has been won waits for its end.
	turnsPerPass, leastTurn, longestTurn = 4, 1 << 16, 1 << 20
	// workToLayOut is for each arc.
	workToLayOut = 10
	// A test of feasibility first tries sampledPerNode arcs of each node, if there are over leastDensityToSample.
	// Further samples across the cut took longer than all the arcs.
	leastDensityToSample, sampledPerNode = 16, 3
	// workToSample is for each arc.
	workToSample = 3
	// fetchBatch is a little more than the reads that a core can have under way.
	fetchBatch = 32
	// mostLayoutRuns bounds the memory of the layout, in which each run counts for every node.
	mostLayoutRuns = 4

	// leastRegion is the fewest halves in a region. They about fill a core's own cache.
	leastRegion = 1 << 15
	// mostCrossing is the largest share of the halves that may join different regions. At 1/32 the
	// work on volume and stereo rose by a fifth or more, and below 1/100 a volume is not divided at all.
	mostCrossing = 1.0 / 64

	// creditPerPath is the work that a path may cost the trees. Where they beat pseudoflow (photo, stereo,
	// community) it costs 30 to 200. Where they lose it costs 250 to 100,000.
	creditPerPath = 200
	// At first the trees may overspend by half a pass over the whole graph, about what they waste on pipeline or roads.
	// A small region may overspend by two passes over itself, since stereo's paths crowd into some regions.
	wholePerOverdraft, regionOverdraft = 2, 2
	// overdraftPerPath lets disjoint end, whose 1,500 paths take the trees under 4 passes and pseudoflow 20.
	// A path costs over 30,000 on pipeline and roads. mostOverdraftPasses is a small part of what pseudoflow needs.
	overdraftPerPath, mostOverdraftPasses = 8000, 3
	// mostTreePasses is about what pseudoflow needs on an easy network.
	mostTreePasses = 12
	// firstRoundPasses lets pseudoflow end in one round on most families, to which rounds of 4 passes added a fifth.
	// Those that need more, such as scribbles, gain from fresh distances.
	// So the second round is short, and the rest grow by a pass.
	firstRoundPasses, secondRoundPasses = 16, 4
)

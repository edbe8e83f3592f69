package hubs

const (
	// Past mostHubs, the lists of all pairs outgrow the cache.
	// With fewer than leastSpokesPerHub, a search over the arcs is as quick.
	mostHubs, leastSpokesPerHub = 512, 8
	// A spoke has a way for each pair of an arc in and an arc out. So a node with over mostAgainst each way is a hub.
	// So is one with more arcs than could lead to different hubs.
	mostAgainst = 4
	// A spoke whose flow takes many arcs has a way for each pair of them. Past mostWaysPerArc, other methods do better.
	mostWaysPerArc = 16
	// A sample has one spoke in sampleOneIn, and is not drawn if that leaves under leastSampledPerHub.
	sampleOneIn, leastSampledPerHub = 4, 1
	// A list has room to grow by one part in spareShare.
	spareShare = 4
)

// The work, as profiles apportion it.
const (
	// These are for each arc.
	workToLayOut, workToSample, workToList = 6, 16, 8
	// These are for each hub or way.
	workToScan, workToSettle, workToHeap, workToPop = 2, 16, 6, 40
)

// The forecast.
const (
	// workToBegin is the work for each arc before the first search, that of the samples included.
	workToBegin = 28
	// A sample errs by the root of the spokes at each hub. So the paths are pathsPerRoot times the root of spokes times hubs.
	pathsPerRoot = 4
	// scannedShare is the share of the pairs that a search scans.
	scannedShare = 0.25
)

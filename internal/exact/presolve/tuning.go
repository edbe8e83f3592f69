package presolve

const (
	// With more than mostArcsPerNode, the few arcs of the nodes that could go are not worth a survey.
	mostArcsPerNode = 16
	// A reduction costs a new instance, so it must remove one node or arc in leastGainShare.
	leastGainShare = 25
	// Forced nodes free their neighbours in turn, so a search for more is worth it from one node in leastForcedShare.
	leastForcedShare = 1000
	// An arc is contracted if it can carry all but one part in narrowerShare of what may come to it.
	narrowerShare = 8
	// These are the work for each arc, as profiles apportion it.
	workToSurvey, workToReduce, workToOrder = 2, 12, 20
	// These are the bytes that the reductions leave behind, and that the order does.
	surveyBytesPerNode, starBytesPerArc = 96, 16
)

// The order.
const (
	// An instance is put in order from leastArcsToOrder, if a share leastScatter of them is scattered.
	leastArcsToOrder, leastScatter = 1 << 14, 0.7
	// A hub has hubFactor times the arcs of the mean node.
	hubFactor = 16
	// So many nodes stay in a core's cache in any order.
	nodesInCache = 1 << 14
	// A network is taken for a random one if a level of the search holds one node in nodesPerWaiting.
	nodesPerWaiting = 4
)

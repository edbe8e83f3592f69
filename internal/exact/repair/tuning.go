package repair

const (
	// halvesPerNode is what reaching a node's list costs, in halves scanned: about one miss of the cache.
	halvesPerNode = 8
	// workPerHalf puts a scan in the units of a meter, which are about 2 ns.
	workPerHalf = 4
	// workPerTurn is about a millisecond of another method's.
	workPerTurn = 1 << 19
	// spareShare leaves room for one more arc in so many, so that the first arcs to be added do not copy all the others.
	spareShare = 16
)

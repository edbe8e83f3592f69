package repair

const (
	// halvesPerNode is what reaching a node's list costs, in halves scanned: about one miss of the cache.
	halvesPerNode = 8
	// workPerHalf puts a scan in the units of a meter, which are about 2 ns.
	workPerHalf = 4
	// These are for each node and arc. A repair may always spend freeWork, which is about what a hand-over takes before its
	// first pivot. It gets earnedWork more for each augmentation, up to mostWork, which is about half a cold solve.
	// Augmentations that cost more are crossing one large tree, where the simplex is about seven times faster (transport).
	// Where they cost less, the searches are as fast or faster (sparse).
	freeWork, earnedWork, mostWork = 8, 2, 200
	// leastWork is about a tenth of a millisecond, which it takes to start a solve of any size.
	leastWork = 1 << 16
	// fewFaults is how many a repair must have before its pace is taken to foretell the rest.
	fewFaults = 32
	// workPerTurn is about a millisecond of another method's.
	workPerTurn = 1 << 19
	// spareShare leaves room for one more arc in so many, so that the first arcs to be added do not copy all the others.
	spareShare = 16
)

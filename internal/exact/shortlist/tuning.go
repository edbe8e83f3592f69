package shortlist

// Each value is a judgement, with no benchmark on record.
const (
	// listSize is how many arcs each node lists outwards, and how many inwards.
	listSize = 24
	// leastDegree is the number of arcs for each node above which a list pays. A list then
	// holds at most a quarter of the arcs.
	leastDegree = 8 * listSize
	// sampleOneIn says how few of the nodes a coarse network keeps. It has about a sixteenth of the arcs.
	sampleOneIn = 4
	// unitsPerNode scales a coarse network's supplies, so that rounding them to whole numbers changes little.
	unitsPerNode = 100
)

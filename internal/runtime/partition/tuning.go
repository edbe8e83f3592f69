package partition

// These values are judgements: no benchmark in the repository chose them.
const (
	// nodeWeight is the work for a node, in half arcs. A node costs more than its
	// degree suggests, because each one has some arcs in the working set.
	nodeWeight = 32
	// itemsPerSortedGhost chooses how ghosts are put in order. Sorting costs about
	// log₂ of their count for each, so where they are more than one item in this
	// many, a scan of all items is cheaper.
	itemsPerSortedGhost = 16
	// arcsPerBlock is the least number of arcs whose costs [Lay] sums on their own. It
	// matches the least work that package parallel gives a core. Changing it changes
	// the last bits of the costs' norm, and so the iterates.
	arcsPerBlock = 1 << 15
)

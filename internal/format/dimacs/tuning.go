package dimacs

// These values are judgements, not measurements.
const (
	// A file is kept as a matrix from leastMatrixArcs on, if at least one cell in cellsPerMatrixArc is an arc.
	// It is then the smaller form.
	leastMatrixArcs, cellsPerMatrixArc = 1 << 12, 2
	// matrixBatch is how many arcs move to a matrix at a time. So many stay in the second-level cache.
	matrixBatch = 1 << 11

	// arcsPerBatch keeps a batch within the second-level cache too.
	arcsPerBatch = 1 << 13
)

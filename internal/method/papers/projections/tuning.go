package projections

// Each value is a judgement, with no benchmark on record.
// All are in the units of the scaled program, whose costs and bounds have a norm of 1.
const (
	// margin is how much finer the bracket is than the tolerance, and a consistent cycle than the bracket.
	margin = 100
	// firstStride is the level's first fall. It doubles, so a poor value costs few levels.
	firstStride = 1.0 / 16
	// A bracket that has closed is reopened by reopenWidth times the accuracy, which is then divided by tightening.
	reopenWidth, tightening = 1000, 10
	// relativeRounding is a few units in the last place of a float64. A shorter step is only noise.
	relativeRounding = 0x1p-50
)

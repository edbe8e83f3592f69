package lu

// Each value is a judgement, and the Netlib files of docs/linear-programs.md are their test.
const (
	// threshold is the least fraction of its column's largest entry that a pivot may have.
	threshold = 0.1
	// searched is how many rows and columns are compared for a pivot.
	searched = 4
	// cancelled is the fraction of its terms below which a difference is only rounding.
	cancelled = 0x1p-48

	// mostReplacements bounds the rounding that piles up between factorisations.
	mostReplacements = 150
	// factoriseCost is about how many solves take as long as a factorisation.
	factoriseCost = 150
)

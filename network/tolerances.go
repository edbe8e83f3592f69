package network

// The checks in floating point.
const (
	// lastBits is the fraction of a sum's terms that their rounding to float64 explains, with a few bits to spare.
	lastBits = 0x1p-48
	// mostHidden is the breach of a row that may pass for noise unquestioned. Huge values that cancel can hide more.
	mostHidden = 1e-8
	// farBound is how many times 1 + |value| away a bound must be to count as none.
	// A bound that far would turn the last digits of the duals into a large gap.
	farBound = 1e6
	// rayRounding is the fraction of its terms that a ray must gain. Data printed to twelve digits explains less.
	rayRounding = 1e-11
	// rayTolerance is how far an iteration's ray may be from exact. Its error is set against the
	// program's largest bound or cost, so it proves that any solution, or any dual
	// solution, would be a million times as large as that.
	rayTolerance = 1e-6
	// priceRounding is the fraction of its terms that rounding may leave in a reduced cost.
	priceRounding = 1e-13
	// shortageRounding is the fraction of its terms that the certificate of a multiflow must gain. It is far above priceRounding.
	shortageRounding = 1e-10
	// notableToll is the fraction of the highest toll below which an explanation leaves one out.
	notableToll = 1e-3
	// undiscountedRounding is the fraction of its terms by which a value may miss its equation at a discount of 1.
	// The errors of the steps add up, so this holds a process of a million steps to about 1e-6.
	undiscountedRounding = 0x1p-40
	// mostCrossChecked is the most columns and entries that the checker gives to the simplex method.
	// The Netlib files of that size take up to about a fifth of a second.
	mostCrossChecked = 10_000
)

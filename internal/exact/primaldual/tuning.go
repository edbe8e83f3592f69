package primaldual

const (
	// workToSplit is the work, for each arc, of finding the free ones and writing their flows back.
	workToSplit = 8
	// mostCosts is the most distinct costs at which phases get a turn. On networks with their costs cut down to a few
	// levels, phases mostly won with three levels, and mostly lost with eight.
	mostCosts = 4
)

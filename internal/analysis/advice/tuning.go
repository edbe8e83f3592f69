package advice

// These values are judgements, not measurements.
const (
	// MostShown is how many arcs a summary names.
	MostShown = 5
	// mostArcs is the largest problem that gets advice. It covers any sheet that a planner keeps.
	mostArcs = 100_000
	// mostScans bounds the steps of all searches together, so that a summary does not keep its reader waiting.
	mostScans = 500_000
)

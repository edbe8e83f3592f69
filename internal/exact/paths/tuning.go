package paths

// These values are judged by the families streets and light of `go run ./bench`.
const (
	// A search first settles at most firstLimit nodes, and limitGrowth times more in each later round.
	firstLimit, limitGrowth = 32, 4
	// workPerScan is the work of scanning an arc, which reads a label at random and may push on the heap.
	workPerScan = 8
	// fewPaths is added to the number of terminals in a forecast.
	fewPaths = 16
	// workToBegin is the work, for each arc, of listing it at both its ends.
	workToBegin = 8
)

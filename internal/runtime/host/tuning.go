package host

import "time"

// These values are judgements. BenchmarkMessages here, and BenchmarkDelay in package relax, show their effect.
const (
	// spinTime is how long an idle dispatcher watches its queue before it parks. It
	// covers the usual wait of one shard for another; waking a parked thread
	// costs tens of microseconds, and may move the dispatcher to a cold core.
	spinTime = 300 * time.Microsecond
	// yieldTime is how long a spinning dispatcher keeps other goroutines waiting.
	yieldTime = 10 * time.Microsecond
	// pollEvery is the least time between two looks at the network by a dispatcher that has work. A look costs a tenth of that.
	pollEvery = 50 * time.Microsecond
	// mostPromptParts is the most parts of a run whose messages are each worth a write to the connection.
	mostPromptParts = 64
	// cacheLine is the padding between dispatchers. It is two 64-byte lines, which some processors fetch together.
	cacheLine = 128
)

package iterate

import "github.com/flowd-engine/flowd/internal/engine/job"

// These values are judgements, and the Netlib files of docs/linear-programs.md are their test.
const (
	// entriesPerShard is the least work that repays a shard's exchange of messages.
	entriesPerShard = 1 << 14

	// Measuring a point costs about ten iterations. So the wait between two measurements
	// starts there, and grows by one in measureDivisor of the iterations so far, up to longestWait.
	shortestWait, measureDivisor, longestWait = 10, 64, 2000
	// A point is tried as a ray each time that the iterations have grown by one in rayDivisor.
	rayDivisor = 8

	// An iteration that stalls with its error above farFromOptimal may have no optimum to find.
	farFromOptimal = 1e-3
	// raySearchGrowth is the growth of the iterations between two searches for a ray.
	raySearchGrowth = 8
	// rayTolerance is near rounding, so that such a search ends only with a ray or its iterations.
	rayTolerance = 1e-13
)

// hopeless is when to give up. The error must halve once in every hundredfold growth of the
// iterations. The first allowance is minutes of work on a small program, and only has to end
// a solve that has no time limit.
var hopeless = job.Patience{Factor: 100, Allowance: 100_000_000}

package store

import (
	"time"

	"github.com/flowd-engine/flowd/internal/service/objects"
)

const (
	// callTimeout bounds one call to JetStream, and chunkTimeout one step of a transfer.
	callTimeout, chunkTimeout = 2 * time.Second, 5 * time.Second
	// fetchTime is short because a request for a job does not survive a server's restart.
	fetchTime = 2 * time.Second
	// settleTime is what a live daemon needs, after a break, to time out a call, reconnect and renew its entry.
	settleTime = callTimeout + 1500*time.Millisecond

	// A job that a daemon cannot run comes again after about postponeTime, and postponeEach more for each job
	// that is running or postponed. So however many there are, a daemon turns down at most 200 a second.
	postponeTime, postponeEach = 250 * time.Millisecond, 5 * time.Millisecond

	// reservedRecord is the size to which a new record is padded. It holds a short result under the longest id.
	// Each rewrite is shorter by recordShrink, which covers the growth of its header.
	reservedRecord, recordShrink = 1280, 16

	// What no job uses is removed once it has been seen unchanged by strayRounds sweeps, over strayTime.
	// A transfer that is under way gets a new chunk within that time, or else fails.
	strayRounds, strayTime = 3, chunkTimeout + objects.LongestSilence
	// longestUnnamed is how long a problem or a snapshot may wait for the message that names it.
	longestUnnamed = time.Minute
	// revisitTime is how often a sweep returns to the old records that it had to keep.
	revisitTime = 10 * time.Minute
)

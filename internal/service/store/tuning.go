package store

import "time"

// Each value is a judgement, with no benchmark on record.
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
	// New work may fill workPercent of the store, or of the records' bucket.
	// Nothing may fill the queue or that bucket past brimPercent.
	workPercent, brimPercent = 75, 90
	// mostSpare bounds the part of the store that results leave free for records.
	mostSpare = 4 << 20

	// What no job uses is removed once it has been seen unchanged by strayRounds sweeps, over strayTime.
	// That is longer than chunkTimeout, so a transfer that is under way is never taken for it.
	strayRounds, strayTime = 3, chunkTimeout + time.Second
	// longestUnqueued is how long a stored problem may wait for its job to be queued, unless the retention is shorter.
	longestUnqueued = time.Minute
	// revisitTime is how often a sweep returns to the old records that it had to keep.
	revisitTime = 10 * time.Minute
)

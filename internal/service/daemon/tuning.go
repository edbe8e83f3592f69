package daemon

import "time"

// Each value is a judgement, with no benchmark on record.
const (
	// requestsAtOnce bounds each subject's requests in flight. The rest wait in line, within a quarter
	// of the memory budget and mostWaitingBytes. They are shed after longestWait, before a client gives up.
	requestsAtOnce   = 32
	mostWaitingBytes = 1 << 30
	longestWait      = 30 * time.Second
	// parsingAtOnce is how many submissions are parsed together. A parsed problem takes about a quarter of
	// its footprint, so they add at most half the memory budget. Uploads leave a place for small problems.
	parsingAtOnce, uploadsAtOnce = 2, 1
	// twinSearchTime bounds the look through the queue that a refusal waits for.
	twinSearchTime = 3 * time.Second

	retryPause = 250 * time.Millisecond
	// longestHeartbeat lets a daemon notice soon that the store is gone, or that its lease has changed.
	longestHeartbeat = time.Second
	// longestRefusal outlasts a change of password that reaches the server and the daemon at different moments.
	longestRefusal = 10 * time.Second
	// roomWait is how long a result waits for room, which an upload that is being refused may hold for a moment.
	roomWait = 3 * time.Second
	// longestCheckpointWait outlasts the election of a NATS cluster.
	longestCheckpointWait = 12 * time.Second

	// Sweeps are sweepPause apart. A long one is followed by restPerSweep times as much rest, up to longestSweepPause.
	sweepPause, longestSweepPause = time.Second, time.Minute
	restPerSweep                  = 4
	// mostUnfit bounds the jobs that a daemon remembers as past its limits. It reads one that it forgets again.
	mostUnfit = 100_000
)

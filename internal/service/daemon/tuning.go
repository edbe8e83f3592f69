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

// These are judgements too, about live models.
const (
	mostModels, mostListedModels = 10_000, 200
	// mostReceipts is how many ids of batches a model remembers.
	mostReceipts = 10_000
	// mostHandovers bounds how often one request follows a model to a new owner.
	mostHandovers = 8
	// A model is put away after longestIdle, or after shortestIdle if something waits for memory.
	shortestIdle, longestIdle = time.Second, 5 * time.Minute
	// modelMemoryWait leaves time for idle models to be put away.
	modelMemoryWait = 5 * time.Second
	// modelOverhead covers a model's receipts. It reserves one growthShare-th more than it needs, so that it seldom asks again.
	modelOverhead, growthShare = 2 << 20, 16
	// budgetPerBatch is about the bytes that it takes to parse and apply one byte of a batch.
	budgetPerBatch = 16
	// A snapshot is due once the log has so many entries or bytes, or more in proportion to the model's arcs.
	leastEntries, arcsPerEntry    = 256, 500
	leastLogBytes, logBytesPerArc = 1 << 20, 40
	// snapshotSweepPause is far longer than any step of a transfer.
	snapshotSweepPause = 10 * time.Minute
)

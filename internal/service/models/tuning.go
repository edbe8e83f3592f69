package models

import "time"

// Each value is a judgement, with no benchmark on record.
const (
	mostModels = 10_000
	// mostReceipts is how many ids of batches a model remembers.
	mostReceipts = 10_000
	// mostHandovers bounds how often one request follows a model to a new owner.
	mostHandovers = 8
	// A model is put away after longestIdle, or after shortestIdle if something waits for memory.
	shortestIdle, longestIdle = time.Second, 5 * time.Minute
	// modelMemoryWait leaves time for idle models to be put away.
	modelMemoryWait = 5 * time.Second
	// modelOverhead covers a model's receipts. It reserves one growthDivisor-th more than it needs, so that it seldom asks again.
	modelOverhead, growthDivisor = 2 << 20, 16
	// budgetPerBatch is about the bytes that it takes to parse and apply one byte of a batch.
	budgetPerBatch = 16
	// A snapshot is due once the log has so many entries or bytes, or more in proportion to the model's arcs.
	leastEntries, arcsPerEntry    = 256, 500
	leastLogBytes, logBytesPerArc = 1 << 20, 40
	// snapshotSweepPause is far longer than any step of a transfer.
	snapshotSweepPause = 10 * time.Minute
)

package models

import "time"

const (
	mostModels = 10_000
	// A model remembers the ids of mostReceipts batches. A snapshot in a store that is short of room has only fewestReceipts.
	mostReceipts, fewestReceipts, bytesPerReceipt = 10_000, 100, 64
	// mostHandovers bounds how often one request follows a model to a new owner.
	mostHandovers = 8
	// closeGrace is how long a request to close a model waits for those before it.
	closeGrace = time.Second

	// A model is put away after longestIdle, or after shortestIdle if something waits for memory.
	shortestIdle, longestIdle = time.Second, 5 * time.Minute
	// memoryWait leaves time for idle models to be put away.
	memoryWait = 5 * time.Second
	// modelOverhead covers a model's receipts. It reserves its need over growthDivisor more, so that it seldom asks again.
	modelOverhead, growthDivisor = 2 << 20, 16
	// budgetPerBatch is about the bytes that it takes to parse and apply one byte of a batch.
	budgetPerBatch = 16

	// A snapshot is due once the log has so many entries or bytes, or more in proportion to the model's arcs.
	leastEntries, arcsPerEntry    = 256, 500
	leastLogBytes, logBytesPerArc = 1 << 20, 40
	// It is due sooner if the log has outgrown the spare room over spareDivisor. So that snapshots do not follow
	// each other too closely, a log may always have its snapshot's size over snapshotDivisor, and leastAllowance.
	spareDivisor, snapshotDivisor, leastAllowance = 16, 8, 8 << 10

	// A client has fetchGrace to fetch a stored reply, and a second more for every slowestFetch bytes.
	fetchGrace, slowestFetch = 5 * time.Second, 1 << 20
)

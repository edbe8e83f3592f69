package main

import (
	"os"
	"runtime/debug"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// ballast is never touched, and so takes no memory.
var ballast []byte //nolint:unused // It is there to be counted by the collector.

// spareSmallHeap has the collector wait for a heap of twice the ballast. Left alone, it would
// run six times in a solve of a few milliseconds, and add a tenth to it.
func spareSmallHeap() { ballast = make([]byte, 12<<20) }

// tuneHeap suits the heap to one solve. The process ends with that, so nothing is restored.
// On a large network the collector runs often, so that solvers that have ended soon give back their memory.
// On a middling one, page faults would take a tenth of the time.
func tuneHeap(problem network.Problem) {
	const leastArcs, mostArcs, bytesPerArc = 1 << 12, 3 << 19, 256
	n, isNetwork := problem.(*network.Network)
	if !isNetwork {
		return
	}
	switch arcs := n.Arcs(); {
	case arcs >= mostArcs:
		memory.CollectEarly(memory.Footprint(0, int64(arcs)))
	case arcs >= leastArcs:
		memory.Prepare(bytesPerArc * arcs)
	}
}

// limitHeap has the collector keep the process within twice its budget. Left alone, it lets garbage
// grow as large as all that is in use. The limit is soft, and GOMEMLIMIT overrides it.
func limitHeap(budget config.Bytes) {
	const least = 96 << 20 // Below this, the collector would chase what an idle daemon and its server need.
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(max(int64(budget+budget/3), least))
	}
}

package main

import (
	"os"
	"runtime/debug"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// collectEarly makes the collector run often on a large network, so that solvers that have ended soon give back their memory.
// The process ends with the solve, so the usual pace is never restored.
func collectEarly(problem network.Problem) {
	if n, isNetwork := problem.(*network.Network); isNetwork {
		memory.CollectEarly(memory.Footprint(0, int64(n.Arcs())))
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

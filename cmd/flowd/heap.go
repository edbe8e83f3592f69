package main

import (
	"os"
	"runtime/debug"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// collectEarly has the collector run after a fifth more is allocated, and not after as much again. A large network
// is a few arrays with no pointers, so a collection is nearly free, and solvers that have ended soon give back their memory.
func collectEarly(problem network.Problem) {
	const manyArcs, percent = 1 << 18, 20
	if n, isNetwork := problem.(*network.Network); isNetwork && n.Arcs() >= manyArcs && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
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

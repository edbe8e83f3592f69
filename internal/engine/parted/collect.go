package parted

import (
	"os"
	"runtime/debug"
	"sync"
)

var early struct {
	sync.Mutex
	users, usualPercent int
}

// collectEarly has the collector run after a fifth more is allocated, and not after as much again, until every caller
// has called restore. That is nearly free where the heap is a few arrays with no pointers. GOGC overrides it.
func collectEarly() (restore func()) {
	const percent = 20
	if os.Getenv("GOGC") != "" {
		return func() {}
	}
	early.Lock()
	defer early.Unlock()
	if early.users == 0 {
		early.usualPercent = debug.SetGCPercent(percent)
	}
	early.users++
	return func() {
		early.Lock()
		defer early.Unlock()
		early.users--
		if early.users == 0 {
			debug.SetGCPercent(early.usualPercent)
		}
	}
}

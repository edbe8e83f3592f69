package memory

import (
	"os"
	"runtime/debug"
	"sync"
)

var early struct {
	sync.Mutex
	users, usualPercent int
}

// CollectEarly has the collector run after a fifth more is allocated, and not after as much again, until every caller
// has called restore. A large network is a few arrays with no pointers, so a collection is nearly free.
// It does nothing for a small footprint, or if GOGC is set.
func CollectEarly(footprint int64) (restore func()) {
	if footprint < leastToCollectEarly || os.Getenv("GOGC") != "" {
		return func() {}
	}
	early.Lock()
	defer early.Unlock()
	if early.users == 0 {
		early.usualPercent = debug.SetGCPercent(earlyPercent)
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

package daemon

import "sync"

// line runs tasks in order of arrival, requestsAtOnce at a time, and bounds the bytes that they hold.
type line struct {
	running *sync.WaitGroup

	mu      sync.Mutex
	room    int64
	waiting []task
	workers int
}

// taskOverhead is the bytes that a waiting request takes besides its message's own.
const taskOverhead = 512

type task struct {
	bytes int64
	run   func()
}

func newLine(room int64, running *sync.WaitGroup) *line { return &line{room: room, running: running} }

// join adds a task that holds a message of this size, and reports whether there was room. It never waits.
func (l *line) join(size int, run func()) bool {
	t := task{bytes: int64(size) + taskOverhead, run: run}
	l.mu.Lock()
	defer l.mu.Unlock()
	if t.bytes > l.room {
		return false
	}
	l.room -= t.bytes
	l.waiting = append(l.waiting, t)
	if l.workers < requestsAtOnce {
		l.workers++
		l.running.Go(l.work)
	}
	return true
}

func (l *line) work() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.waiting) > 0 {
		t := l.waiting[0]
		l.waiting[0] = task{} // The slice must not keep the message alive.
		l.waiting = l.waiting[1:]
		l.mu.Unlock()
		t.run()
		l.mu.Lock()
		l.room += t.bytes
	}
	l.workers--
}

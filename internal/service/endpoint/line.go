package endpoint

import "sync"

// line runs tasks in order of arrival, requestsAtOnce at a time, and bounds the bytes that they hold.
type line struct {
	running *sync.WaitGroup

	mu         sync.Mutex
	room       int64
	waiting    []task
	goroutines int
}

type task struct {
	bytes int64
	run   func()
}

func newLine(room int64, running *sync.WaitGroup) *line { return &line{room: room, running: running} }

// join adds a task that holds so many bytes, and reports whether there was room. It never waits.
func (l *line) join(bytes int64, run func()) bool {
	t := task{bytes: bytes, run: run}
	l.mu.Lock()
	defer l.mu.Unlock()
	if t.bytes > l.room {
		return false
	}
	l.room -= t.bytes
	l.waiting = append(l.waiting, t)
	if l.goroutines < requestsAtOnce {
		l.goroutines++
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
	l.goroutines--
}

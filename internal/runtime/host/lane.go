package host

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
)

const (
	// spinTime is how long an idle lane watches its queue before it parks. It
	// covers the usual wait of one shard for another; waking a parked thread
	// costs tens of microseconds, and may move the lane to a cold core.
	spinTime = 300 * time.Microsecond
	// yieldTime is how long a spinning lane keeps other goroutines waiting.
	yieldTime = 10 * time.Microsecond
	cacheLine = 128
)

// A lane is a dispatcher: one goroutine and one run queue, which holds the
// messages of all its actors in order of arrival. An actor never changes lanes,
// so its data stays in one core's cache, and its mailbox needs no queue, lock or
// state of its own.
type lane struct {
	mu     sync.Mutex
	queue  []letter
	parked bool
	closed bool
	wake   sync.Cond
	news   atomic.Bool // queue or closed has changed; spares a spinning lane the lock
	spin   time.Duration
	_      [cacheLine]byte
}

type letter struct {
	to      actor.MessageInvoker
	message any
	system  bool
}

func newLane(spin time.Duration) *lane {
	l := &lane{spin: spin}
	l.wake.L = &l.mu
	return l
}

func (l *lane) post(next letter) {
	l.mu.Lock()
	l.queue = append(l.queue, next)
	first, parked := len(l.queue) == 1, l.parked
	l.mu.Unlock()
	// Announcing after the unlock keeps a spinning lane from running into the lock.
	if first {
		l.news.Store(true)
		if parked {
			l.wake.Signal()
		}
	}
}

// close makes serve return once the queue is empty.
func (l *lane) close() {
	l.mu.Lock()
	l.closed = true
	l.mu.Unlock()
	l.news.Store(true)
	l.wake.Signal()
}

func (l *lane) serve() {
	for batch := l.take(nil); len(batch) > 0; batch = l.take(batch[:0]) {
		for _, next := range batch {
			if next.system {
				next.to.InvokeSystemMessage(next.message)
			} else {
				next.to.InvokeUserMessage(next.message)
			}
		}
		clear(batch)
	}
}

// take waits for letters and trades an empty buffer for them. It returns none
// only if the lane is closed.
func (l *lane) take(empty []letter) []letter {
	l.watch()
	l.mu.Lock()
	defer l.mu.Unlock()
	for len(l.queue) == 0 && !l.closed {
		l.parked = true
		l.wake.Wait()
		l.parked = false
	}
	batch := l.queue
	l.queue = empty
	l.news.Store(l.closed)
	return batch
}

// watch spins until there is news or the lane's spin time is up.
func (l *lane) watch() {
	if l.news.Load() {
		return
	}
	start, yielded := time.Now(), time.Duration(0)
	for waited := yielded; waited < l.spin && !l.news.Load(); waited = time.Since(start) {
		if waited-yielded >= yieldTime {
			runtime.Gosched()
			yielded = waited
		}
	}
}

// mailbox is an actor's door to its lane. System messages wait their turn like
// any other, and nothing is ever suspended, since no panic reaches a supervisor.
type mailbox struct {
	lane  *lane
	owner actor.MessageInvoker
}

func (b *mailbox) PostUserMessage(m any)   { b.lane.post(letter{b.owner, m, false}) }
func (b *mailbox) PostSystemMessage(m any) { b.lane.post(letter{b.owner, m, true}) }
func (b *mailbox) Start()                  {}

func (b *mailbox) RegisterHandlers(owner actor.MessageInvoker, _ actor.Dispatcher) { b.owner = owner }

func (b *mailbox) UserMessageCount() (count int) {
	b.lane.mu.Lock()
	defer b.lane.mu.Unlock()
	for _, waiting := range b.lane.queue {
		if waiting.to == b.owner && !waiting.system {
			count++
		}
	}
	return count
}

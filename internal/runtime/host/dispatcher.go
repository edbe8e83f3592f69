package host

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// A dispatcher is one goroutine and one run queue, which holds the
// messages of all its actors in order of arrival. An actor never changes dispatchers,
// so its data stays in one core's cache, and its mailbox needs no queue, lock or
// state of its own.
type dispatcher struct {
	mu      sync.Mutex
	queue   []envelope
	parked  bool
	closed  bool
	wake    sync.Cond
	changed atomic.Bool // says, without the lock, that queue or closed has changed
	spin    time.Duration
	_       [cacheLine]byte
}

// envelope is a queued message with its receiver.
type envelope struct {
	to      actor.MessageInvoker
	message any
	system  bool
}

func newDispatcher(spin time.Duration) *dispatcher {
	d := &dispatcher{spin: spin}
	d.wake.L = &d.mu
	return d
}

func (d *dispatcher) post(next envelope) {
	d.mu.Lock()
	d.queue = append(d.queue, next)
	first := len(d.queue) == 1
	parked := d.parked
	d.mu.Unlock()
	// Announcing after the unlock keeps a spinning dispatcher from running into the lock.
	if first {
		d.changed.Store(true)
		if parked {
			d.wake.Signal()
		}
	}
}

// close makes serve return once the queue is empty.
func (d *dispatcher) close() {
	d.mu.Lock()
	d.closed = true
	d.mu.Unlock()
	d.changed.Store(true)
	d.wake.Signal()
}

// serve runs the actors until the dispatcher is closed. Waiting is counted between their own messages.
func (d *dispatcher) serve(m *meter, overNATS bool) {
	var connection *poller
	if overNATS {
		connection = newPoller()
	}
	if connection != nil {
		defer connection.close()
	}
	var ended, polled time.Time
	for batch := d.take(nil); len(batch) > 0; batch = d.take(batch[:0]) {
		began := time.Now()
		load := transport.Load{Messages: run(batch)}
		if load.Messages == 0 {
			continue
		}
		if !ended.IsZero() {
			load.Wait = began.Sub(ended)
		}
		ended = time.Now()
		load.Work = ended.Sub(began)
		m.add(load)
		if connection != nil && d.changed.Load() && ended.Sub(polled) > pollEvery {
			connection.poll()
			polled = ended
		}
	}
}

// run hands out a batch, empties it, and returns how many of its messages were the actors' own.
func run(batch []envelope) (own int64) {
	for _, next := range batch {
		if next.system {
			next.to.InvokeSystemMessage(next.message)
		} else {
			next.to.InvokeUserMessage(next.message)
			own++
		}
	}
	clear(batch)
	return own
}

// take waits for messages, and swaps the queue for an empty buffer. It returns none
// only if the dispatcher is closed.
func (d *dispatcher) take(empty []envelope) []envelope {
	d.spinWait()
	d.mu.Lock()
	defer d.mu.Unlock()
	for len(d.queue) == 0 && !d.closed {
		d.parked = true
		d.wake.Wait()
		d.parked = false
	}
	batch := d.queue
	d.queue = empty
	d.changed.Store(d.closed)
	return batch
}

// spinWait spins until the queue has changed or the dispatcher's spin time is up.
func (d *dispatcher) spinWait() {
	if d.changed.Load() {
		return
	}
	start := time.Now()
	var yielded time.Duration
	for waited := yielded; waited < d.spin && !d.changed.Load(); waited = time.Since(start) {
		if waited-yielded >= yieldTime {
			runtime.Gosched()
			yielded = waited
		}
	}
}

// mailbox queues an actor's messages with its dispatcher. System messages wait their turn like
// any other, and nothing is ever suspended, since no panic reaches a supervisor.
type mailbox struct {
	dispatcher *dispatcher
	owner      actor.MessageInvoker
}

func (b *mailbox) PostUserMessage(m any)   { b.dispatcher.post(envelope{b.owner, m, false}) }
func (b *mailbox) PostSystemMessage(m any) { b.dispatcher.post(envelope{b.owner, m, true}) }
func (b *mailbox) Start()                  {}

func (b *mailbox) RegisterHandlers(owner actor.MessageInvoker, _ actor.Dispatcher) { b.owner = owner }

func (b *mailbox) UserMessageCount() (count int) {
	b.dispatcher.mu.Lock()
	defer b.dispatcher.mu.Unlock()
	for _, waiting := range b.dispatcher.queue {
		if waiting.to == b.owner && !waiting.system {
			count++
		}
	}
	return count
}

package host

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// PanicError reports a part that panicked. Its message is one line, fit for a
// result; the stack is for the log.
type PanicError struct {
	Part  string
	Value any
	Stack []byte
}

func (e *PanicError) Error() string { return fmt.Sprintf("actor %s panicked: %v", e.Part, e.Value) }

// partActor is the actor of one part, and that part's outbox.
type partActor struct {
	host *Host
	part mesh.Part
	id   mesh.ID
}

func (a *partActor) Receive(ctx actor.Context) {
	switch m := ctx.Message().(type) {
	case mesh.Message:
		if !a.host.ended.Load() {
			a.receive(m)
		}
	case *actor.Started:
		alive.Add(1)
	case *actor.Stopped:
		alive.Add(-1)
	}
}

func (a *partActor) receive(m mesh.Message) {
	// A supervisor would restart the actor, but a part's state is beyond repair.
	defer func() {
		if value := recover(); value != nil {
			a.host.end(&PanicError{Part: a.part.Name(), Value: value, Stack: debug.Stack()})
		}
	}()
	a.part.Receive(m, a)
}

func (a *partActor) Send(to mesh.ID, m mesh.Message) {
	pids := a.host.routes
	if to == a.id {
		pids = a.host.local
	}
	a.host.root.Send(pids[to], m)
}

// Remind uses a new PID, which does not keep the part's memory from being freed once its run has ended.
func (a *partActor) Remind(m mesh.Message, after time.Duration) {
	root, own := a.host.root, a.host.local[a.id]
	pid := actor.NewPID(own.Address, own.Id)
	time.AfterFunc(after, func() { root.Send(pid, m) })
}

func (a *partActor) Done() { a.host.done <- struct{}{} }

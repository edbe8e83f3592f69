package host

import (
	"fmt"
	"runtime/debug"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/flowd-engine/flowd/internal/mesh"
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
	run  *run
	part mesh.Part
	id   mesh.ID
}

func (a *partActor) Receive(ctx actor.Context) {
	m, ok := ctx.Message().(*mesh.Message)
	if !ok || a.run.ended.Load() {
		return
	}
	// A supervisor would restart the actor, but a part's state is beyond repair.
	defer func() {
		if value := recover(); value != nil {
			a.run.end(&PanicError{Part: a.part.Name(), Value: value, Stack: debug.Stack()})
		}
	}()
	a.part.Receive(m, a)
}

func (a *partActor) Send(to mesh.ID, m *mesh.Message) {
	pids := a.run.routes
	if to == a.id {
		pids = a.run.local
	}
	a.run.root.Send(pids[to], m)
}

func (a *partActor) Done() {
	if a.id != mesh.Coordinator {
		a.run.end(fmt.Errorf("actor %s ended the run, but is not the coordinator", a.part.Name()))
		return
	}
	a.run.end(nil)
}

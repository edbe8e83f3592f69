package parallel

import (
	"fmt"
	"runtime/debug"
)

// Panic is a panic together with the stack on which it began. A panic that is
// passed from one goroutine to another would otherwise lose that stack.
type Panic struct {
	Value any
	Stack []byte
}

// Recovered wraps what recover returned, unless it is wrapped already. It must be
// called from the deferred function, while the stack is still in place.
func Recovered(value any) *Panic {
	if p, wrapped := value.(*Panic); wrapped {
		return p
	}
	return &Panic{Value: value, Stack: debug.Stack()}
}

// Error returns the panic's value as one line, without the stack.
func (p *Panic) Error() string { return fmt.Sprint(p.Value) }

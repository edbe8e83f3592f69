// Package mesh is the vocabulary that methods share with the actors that run
// them. A method is a set of parts: state machines that take a message and say
// what to send, with no goroutine, clock or I/O. Package host gives each part
// an actor; tests drive the same parts with [Simulate].
package mesh

import "time"

// ID numbers the parts of one job from zero.
type ID int32

// Coordinator is the part that starts and ends a run.
const Coordinator ID = 0

// CoordinatorName is its name.
const CoordinatorName = "coordinator"

// PartID returns the ID of a part, given its index among the parts besides the coordinator.
func PartID(index int) ID { return Coordinator + 1 + ID(index) }

// Index is the inverse of [PartID].
func (id ID) Index() int { return int(id - Coordinator - 1) }

// Part is the state of one actor. Messages from one sender arrive once each and
// in order, and Receive is never called concurrently.
type Part interface {
	// Name is one NATS subject token that says what the part is, such as
	// "node-7" or "shard-1".
	Name() string
	Receive(m Message, out Outbox)
	// Unpack returns the message that a packet from another process holds, or nil if
	// the packet is malformed or of an unknown kind. It may run during Receive, so it
	// must not use the part's state.
	Unpack(p Packet) Message
}

// Outbox takes what a part has to say. It is valid during Receive only.
type Outbox interface {
	// Send never blocks. A part may send to itself.
	Send(to ID, m Message)
	// Done ends the run. Only the coordinator calls it.
	Done()
}

// Timer is an [Outbox] that has a clock.
type Timer interface {
	// Remind sends a message to the part itself, after a while.
	Remind(m Message, after time.Duration)
}

// Spec describes a part before it is built and given to an actor, here or in another process.
type Spec struct {
	Name string
	// Position runs from 0 up to 1. Parts that talk much have close positions, and so share a process.
	Position float64
	Builder  Builder
}

// Builder is all the data of a part, in a type that gob can encode and that is registered with it.
type Builder interface{ Part() Part }

// Parts returns a coordinator, and after it the part of each spec.
func Parts(coordinator Part, specs []Spec) []Part {
	parts := []Part{coordinator}
	for _, spec := range specs {
		parts = append(parts, spec.Builder.Part())
	}
	return parts
}

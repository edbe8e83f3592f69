// Package mesh is the vocabulary that methods share with the actors that run
// them. A method is a set of parts: state machines that take a message and say
// what to send, with no goroutine, clock or I/O. Package host gives each part
// an actor; tests drive the same parts with [Simulate].
package mesh

// ID numbers the parts of one job from zero.
type ID int32

// Coordinator is the part that starts and ends a run.
const Coordinator ID = 0

// Start is the kind of the one message that no part sends: it opens a run, and
// goes to the coordinator.
const Start = "start"

// Message is everything that one part can tell another. Each kind gives the
// vectors its own meaning.
//
// Inside a process a message is passed by reference. The receiver must not
// change it, and the sender may reuse it only once the protocol shows that
// every receiver is finished with it.
type Message struct {
	Kind    string
	From    ID
	Round   int64
	Ints    []int32
	Singles []float32
	Values  []float64
}

// Part is the state of one actor. Messages from one sender arrive once each and
// in order, and Receive is never called concurrently.
type Part interface {
	// Name is one NATS subject token that says what the part is, such as
	// "node-7" or "shard-1".
	Name() string
	Receive(m *Message, out Outbox)
}

// Outbox takes what a part has to say. It is valid during Receive only.
type Outbox interface {
	// Send never blocks. A part may send to itself.
	Send(to ID, m *Message)
	// Done ends the run. Only the coordinator calls it.
	Done()
}

// Role is a part before it is given to an actor, here or in another process.
type Role struct {
	Name string
	// Where, from 0 up to 1, is near for parts that talk much.
	Where float64
	Seed  Seed
}

// Seed is all the data of a part, in a type that gob can encode and that is registered with it.
type Seed interface{ Part() Part }

// Parts returns a coordinator, and after it the part of each role.
func Parts(coordinator Part, roles []Role) []Part {
	parts := []Part{coordinator}
	for _, role := range roles {
		parts = append(parts, role.Seed.Part())
	}
	return parts
}

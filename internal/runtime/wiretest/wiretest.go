// Package wiretest lets a method's tests pin the bytes that its messages have on NATS.
package wiretest

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// Check sends a message to part 2 over a link. It checks that the
// frame's body is want, and that the receiver unpacks an equal message.
func Check(t *testing.T, receiver mesh.Part, m mesh.Message, want string) {
	t.Helper()
	var frame transport.Frame
	sender := transport.Link{Chunk: 1 << 20, Emit: func(f transport.Frame) { frame = f }}
	sender.Receive(transport.Frame{}, nil) // a link waits for a first heartbeat
	sender.Send(2, "receiver", m.Pack())
	if string(frame.Body) != want {
		t.Errorf("%T is sent as %s, not %s", m, frame.Body, want)
	}

	var got mesh.Message
	other := transport.Link{Emit: func(transport.Frame) {}}
	other.Receive(frame, func(_ mesh.ID, p mesh.Packet) bool {
		got = receiver.Unpack(p)
		return true
	})
	if !reflect.DeepEqual(got, m) {
		t.Errorf("%T was sent as %+v, and arrived as %+v", m, m, got)
	}
}

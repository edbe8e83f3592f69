package transport

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

const (
	// The window keeps a link far below the limits at which NATS drops messages.
	windowFrames, windowBytes = 4096, 8 << 20
	// resendTicks is how long a link waits for an acknowledgement before it sends
	// its window again. The wait doubles up to longestWait.
	resendTicks, longestWait = 4, 32
)

// Frame is one NATS message. One with no Seq only acknowledges, and is the heartbeat.
type Frame struct {
	Seq, Ack uint64
	Part     string // the name of the receiver
	More     bool   // the next frame continues this message
	Body     []byte
}

// Link is one end of a go-back-N channel. It sends nothing but heartbeats until
// it has heard the other end, since a subscription takes time to reach a cluster.
type Link struct {
	// Chunk is the most bytes in a frame's body, and Emit sends a frame.
	Chunk int
	Emit  func(Frame)

	unacked        []Frame // from sequence number acked+1
	acked          uint64
	flying, weight int // how many of unacked are sent, and their bytes
	waited, wait   int

	heard              bool
	silence            int
	received           uint64
	untold, untoldSize int // frames and bytes received since the last acknowledgement
	partial            []byte
}

// Send queues a message, of which it keeps no part.
func (l *Link) Send(to mesh.ID, part string, m *mesh.Message) {
	for body := encode(to, m); len(body) > 0; {
		size := min(len(body), l.Chunk)
		l.unacked = append(l.unacked, Frame{Seq: l.acked + uint64(len(l.unacked)) + 1, Part: part, More: size < len(body), Body: body[:size]})
		body = body[size:]
	}
	l.flush()
}

func (l *Link) flush() {
	for l.heard && l.flying < min(len(l.unacked), windowFrames) && l.weight < windowBytes {
		f := l.unacked[l.flying]
		l.flying, l.weight = l.flying+1, l.weight+len(f.Body)
		l.emit(f)
	}
}

func (l *Link) emit(f Frame) {
	f.Ack, l.untold, l.untoldSize = l.received, 0, 0
	l.Emit(f)
}

// Receive takes a frame, and passes deliver the message that it completes, if any.
// It reports false, and leaves the frame to be sent again, if the frame is
// malformed or deliver refuses it.
func (l *Link) Receive(f Frame, deliver func(to mesh.ID, m *mesh.Message) bool) bool {
	if f.Ack > l.acked+uint64(len(l.unacked)) {
		return false
	}
	if f.Seq == l.received+1 {
		body := f.Body
		if f.More || l.partial != nil {
			body = append(l.partial, f.Body...) //nolint:gocritic // partial must not grow if the frame is refused
		}
		if !f.More {
			if to, m, err := decode(body); err != nil || !deliver(to, m) {
				return false
			}
			body = nil
		}
		l.partial, l.received, l.untold, l.untoldSize = body, f.Seq, l.untold+1, l.untoldSize+len(f.Body)
	}
	first := !l.heard
	l.heard, l.silence = true, 0
	l.acknowledged(f.Ack)
	if first || l.untold >= windowFrames/4 || l.untoldSize >= windowBytes/4 {
		l.emit(Frame{})
	}
	return true
}

func (l *Link) acknowledged(ack uint64) {
	for ; l.acked < ack; l.acked++ {
		if l.flying > 0 {
			l.flying, l.weight = l.flying-1, l.weight-len(l.unacked[0].Body)
		}
		l.unacked[0] = Frame{}
		l.unacked, l.waited, l.wait = l.unacked[1:], 0, 0
	}
	l.flush()
}

// Tick sends a heartbeat, and resends what is overdue. It returns the ticks since
// the other end was last heard.
func (l *Link) Tick() (silence int) {
	l.emit(Frame{})
	if l.flying > 0 {
		if l.waited++; l.waited > max(l.wait, resendTicks) {
			l.flying, l.weight, l.waited, l.wait = 0, 0, 0, min(2*l.waited, longestWait)
			l.flush()
		}
	}
	l.silence++
	return l.silence
}

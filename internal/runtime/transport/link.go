package transport

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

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

	// The sending side.
	unacked               []Frame // from sequence number acked+1
	acked                 uint64
	sentFrames, sentBytes int // how much of unacked is on its way
	waited                int // ticks since the last acknowledgement or resend
	backoff               int // ticks to wait before the next resend, if over resendTicks

	// The receiving side.
	heard                 bool
	silence               int // ticks since the last frame
	received              uint64
	owedFrames, owedBytes int    // received, and not yet acknowledged
	partial               []byte // the frames so far of an unfinished message
}

// Deliver takes a packet for a part, and reports whether it accepts it. It must not block.
type Deliver func(to mesh.ID, p mesh.Packet) bool

// Send queues a packet. It keeps no reference to the packet's slices.
func (l *Link) Send(to mesh.ID, part string, p mesh.Packet) {
	for body := encode(to, p); len(body) > 0; {
		size := min(len(body), l.Chunk)
		seq := l.acked + uint64(len(l.unacked)) + 1
		l.unacked = append(l.unacked, Frame{Seq: seq, Part: part, More: size < len(body), Body: body[:size]})
		body = body[size:]
	}
	l.flush()
}

// flush sends as many queued frames as the window allows.
func (l *Link) flush() {
	for l.heard && l.sentFrames < min(len(l.unacked), windowFrames) && l.sentBytes < windowBytes {
		f := l.unacked[l.sentFrames]
		l.sentFrames++
		l.sentBytes += len(f.Body)
		l.emit(f)
	}
}

// emit sends a frame, which also acknowledges all that was received.
func (l *Link) emit(f Frame) {
	f.Ack = l.received
	l.owedFrames, l.owedBytes = 0, 0
	l.Emit(f)
}

// Receive takes a frame, and passes deliver the packet that it completes, if any.
// It reports false, and leaves the frame to be sent again, if the frame is
// malformed or deliver refuses it.
func (l *Link) Receive(f Frame, deliver Deliver) bool {
	if f.Ack > l.acked+uint64(len(l.unacked)) {
		return false
	}
	if f.Seq == l.received+1 {
		accepted := l.accept(f, deliver)
		if !accepted {
			return false
		}
	}
	first := !l.heard
	l.heard = true
	l.silence = 0
	l.acknowledged(f.Ack)
	if first || l.owedFrames >= ackFrames || l.owedBytes >= ackBytes {
		l.emit(Frame{})
	}
	return true
}

// accept takes the next frame in sequence. If it reports false, the link is unchanged.
func (l *Link) accept(f Frame, deliver Deliver) bool {
	body := f.Body
	if f.More || l.partial != nil {
		body = append(l.partial, f.Body...) //nolint:gocritic // partial must not grow if the frame is refused
	}
	if !f.More {
		to, p, err := decode(body)
		if err != nil {
			return false
		}
		delivered := deliver(to, p)
		if !delivered {
			return false
		}
		body = nil
	}
	l.partial = body
	l.received = f.Seq
	l.owedFrames++
	l.owedBytes += len(f.Body)
	return true
}

// acknowledged forgets the frames up to ack, which makes room in the window.
func (l *Link) acknowledged(ack uint64) {
	for ; l.acked < ack; l.acked++ {
		if l.sentFrames > 0 {
			l.sentFrames--
			l.sentBytes -= len(l.unacked[0].Body)
		}
		l.unacked[0] = Frame{}
		l.unacked = l.unacked[1:]
		l.waited, l.backoff = 0, 0
	}
	l.flush()
}

// Tick sends a heartbeat, and resends what is overdue. It returns the ticks since
// the other end was last heard.
func (l *Link) Tick() (silence int) {
	l.emit(Frame{})
	if l.sentFrames > 0 {
		l.waited++
		if l.waited > max(l.backoff, resendTicks) {
			l.resend()
		}
	}
	l.silence++
	return l.silence
}

func (l *Link) resend() {
	l.backoff = min(2*l.waited, longestWait)
	l.waited = 0
	l.sentFrames, l.sentBytes = 0, 0
	l.flush()
}

package transport

import (
	"fmt"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

const (
	// frameHeader holds the version, the sending endpoint, Seq, Ack and More.
	frameHeader = "Flow-Frame"
	version     = "2"
	// heartbeat is the subject's last token where a frame has no receiver.
	heartbeat = "heartbeat"
	// goodbye is the last token of the frame that an endpoint sends as it closes.
	goodbye = "goodbye"
)

var dropped atomic.Int64

// Dropped returns how many malformed or foreign messages this process has dropped.
func Dropped() int64 { return dropped.Load() }

// SilenceError says that a peer has closed, or has not been heard for the whole timeout.
type SilenceError struct {
	Peer string
	// Closed says that the peer said goodbye, and LostPeer that it did so only because it had lost another.
	Closed, LostPeer bool
}

func (e *SilenceError) Error() string {
	if e.Closed {
		return fmt.Sprintf("the actors at %s stopped", e.Peer)
	}
	return fmt.Sprintf("the actors at %s fell silent", e.Peer)
}

// Settings say where an endpoint is, and with whom it talks.
type Settings struct {
	Conn *nats.Conn
	// Subject is shared by the endpoints of one run, and by no other run.
	Subject string
	// Name and Peers are subject tokens. An endpoint may be its own peer.
	Name  string
	Peers []string
	// Timeout is the silence after which a peer is lost.
	Timeout time.Duration
	// Load, if set, returns that of the actors here, for the peers to hear. Sent, if set, is told the size of each frame.
	Load func() Load
	Sent func(bytes int)
}

// Endpoint is one process's share of a run.
type Endpoint struct {
	settings Settings
	sub      *nats.Subscription
	stop     chan struct{}
	ticking  sync.WaitGroup

	mu    sync.Mutex
	links map[string]*Link
	loads map[string]string // as each peer last told it
}

// Open starts to listen. deliver gets each packet, and lost hears of a peer that is silent or has closed.
func Open(s Settings, deliver Deliver, lost func(error)) (*Endpoint, error) {
	e := &Endpoint{settings: s, stop: make(chan struct{}), links: map[string]*Link{}, loads: map[string]string{}}
	chunk := min(int(s.Conn.MaxPayload())-headerRoom, largestBody)
	for _, peer := range s.Peers {
		e.links[peer] = &Link{Chunk: chunk, Emit: func(f Frame) { e.publish(peer, f) }}
	}
	sub, err := s.Conn.Subscribe(s.Subject+"."+s.Name+".*", func(msg *nats.Msg) {
		accepted := e.receive(msg, deliver, lost)
		if !accepted {
			dropped.Add(1)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("subscribing to the actors' messages: %w", err)
	}
	e.sub = sub
	e.ticking.Go(func() { e.keepTime(lost) })
	return e, nil
}

// receive passes a NATS message to its sender's link. It reports false if the message is malformed or foreign.
func (e *Endpoint) receive(msg *nats.Msg, deliver Deliver, lost func(error)) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	peer, f, ok := parseFrame(msg)
	if !ok || e.links[peer] == nil {
		return false
	}
	if load := msg.Header.Get(loadHeader); load != "" {
		e.loads[peer] = load
	}
	if strings.HasSuffix(msg.Subject, "."+goodbye) {
		lost(&SilenceError{Peer: peer, Closed: true, LostPeer: f.More})
		return true
	}
	return e.links[peer].Receive(f, deliver)
}

// Send sends a message to a part at a peer. It never blocks for the peer.
func (e *Endpoint) Send(peer string, to mesh.ID, part string, p mesh.Packet) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.links[peer].Send(to, part, p)
}

// Close stops the endpoint, and drops what is still on its way.
// Its goodbye says whether that is for the loss of a peer.
func (e *Endpoint) Close(lostPeer bool) {
	close(e.stop)
	e.ticking.Wait()
	_ = e.sub.Unsubscribe() // fails only where the connection is gone
	for peer := range e.links {
		e.publish(peer, Frame{Part: goodbye, More: lostPeer})
	}
}

// keepTime counts ticks, not time, so a process that was itself suspended does not blame its peers.
func (e *Endpoint) keepTime(lost func(error)) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		e.mu.Lock()
		for peer, l := range e.links {
			silence := time.Duration(l.Tick()) * tick
			allowed := e.settings.Timeout
			if !l.heard {
				allowed *= firstContact
			}
			if silence > allowed {
				lost(&SilenceError{Peer: peer})
			}
		}
		e.mu.Unlock()
		select {
		case <-ticker.C:
		case <-e.stop:
			return
		}
	}
}

func (e *Endpoint) publish(peer string, f Frame) {
	if f.Part == "" {
		f.Part = heartbeat
	}
	header := nats.Header{frameHeader: {fmt.Sprintf("%s %s %d %d %t", version, e.settings.Name, f.Seq, f.Ack, f.More)}}
	if e.settings.Sent != nil {
		e.settings.Sent(len(f.Body))
	}
	if e.settings.Load != nil && (f.Part == heartbeat || f.Part == mesh.CoordinatorName) {
		header.Set(loadHeader, e.settings.Load().format())
	}
	// A frame that cannot be sent is one more loss, which the link mends.
	subject := e.settings.Subject + "." + peer + "." + f.Part
	_ = e.settings.Conn.PublishMsg(&nats.Msg{Subject: subject, Data: f.Body, Header: header})
}

func parseFrame(msg *nats.Msg) (peer string, f Frame, ok bool) {
	fields := strings.Fields(msg.Header.Get(frameHeader))
	if len(fields) != 5 || fields[0] != version {
		return "", f, false
	}
	seq, seqErr := strconv.ParseUint(fields[2], 10, 64)
	ack, ackErr := strconv.ParseUint(fields[3], 10, 64)
	more, moreErr := strconv.ParseBool(fields[4])
	f = Frame{Seq: seq, Ack: ack, More: more, Body: msg.Data}
	return fields[1], f, seqErr == nil && ackErr == nil && moreErr == nil
}

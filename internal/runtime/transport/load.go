package transport

import (
	"fmt"
	"time"
)

// loadHeader carries the sender's [Load], on heartbeats and on frames for the coordinator.
const loadHeader = "Flow-Load"

// Load is what the actors of one process have done so far.
type Load struct {
	Work, Wait      time.Duration
	Messages, Bytes int64
}

// Peer is what an endpoint knows of another.
type Peer struct {
	Load
	// Silence is the time since it was last heard.
	Silence time.Duration
}

func (l Load) format() string { return fmt.Sprintf("%d %d %d %d", l.Work, l.Wait, l.Messages, l.Bytes) }

// Peer returns the latest of a peer.
func (e *Endpoint) Peer(name string) Peer {
	e.mu.Lock()
	defer e.mu.Unlock()
	var peer Peer
	// The load is zero until the peer has told it.
	_, _ = fmt.Sscanf(e.loads[name], "%d %d %d %d", &peer.Work, &peer.Wait, &peer.Messages, &peer.Bytes)
	if link := e.links[name]; link != nil {
		peer.Silence = time.Duration(link.silence) * tick
	}
	return peer
}

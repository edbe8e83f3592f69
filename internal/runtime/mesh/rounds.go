package mesh

import "slices"

// Rounds is a part's lockstep exchange with its peers. In each round it sends one
// message to each and waits for one from each, so none is more than a round ahead,
// and two buffers for each direction are enough.
type Rounds struct {
	id      ID
	peers   []ID
	round   int64
	waiting bool // for the peers' messages of this round

	// These go by the parity of the round, and then by peer.
	incoming [2][]RoundMessage
	arrived  [2]int
}

// Stamp says who sent a message, and in which round. [Rounds.Send] fills it in.
type Stamp struct {
	From  ID
	Round int64
}

func (s *Stamp) stamp() *Stamp { return s }

// RoundMessage is a message that embeds a [Stamp].
type RoundMessage interface {
	Message
	stamp() *Stamp
}

// NewRounds takes the peers in ascending order. A part with none should name itself,
// so that it can be stopped between rounds.
func NewRounds(id ID, peers []ID) Rounds {
	r := Rounds{id: id, peers: peers}
	for parity := range r.incoming {
		r.incoming[parity] = make([]RoundMessage, len(peers))
	}
	return r
}

// Send opens a round, and sends each peer the message that compose returns for its position among the peers.
func (r *Rounds) Send(out Outbox, compose func(peer int) RoundMessage) {
	for i, peer := range r.peers {
		m := compose(i)
		*m.stamp() = Stamp{From: r.id, Round: r.round}
		out.Send(peer, m)
	}
	r.waiting = true
}

// Put holds a peer's message until its round is complete.
func (r *Rounds) Put(m RoundMessage) {
	stamp := m.stamp()
	i, _ := slices.BinarySearch(r.peers, stamp.From)
	r.incoming[stamp.Round&1][i] = m
	r.arrived[stamp.Round&1]++
}

// Complete reports whether a round is open, and every peer's message for it is here.
func (r *Rounds) Complete() bool { return r.waiting && r.arrived[r.round&1] == len(r.peers) }

// Take closes a complete round, and returns its messages in order of peer.
func (r *Rounds) Take() []RoundMessage {
	parity := r.round & 1
	r.round++
	r.waiting = false
	r.arrived[parity] = 0
	return r.incoming[parity]
}

// Buffers holds a part's outgoing messages of one type, so that a round allocates nothing.
// The zero value is ready to use.
type Buffers[M any] [2][]M

// For returns the message to fill for a peer in the round that is being opened. It
// was last sent two rounds ago or more, so the peer is finished with it.
func (b *Buffers[M]) For(r *Rounds, peer int) *M {
	parity := r.round & 1
	if b[parity] == nil {
		b[parity] = make([]M, len(r.peers))
	}
	return &b[parity][peer]
}

// Gather appends the values at some indices.
func Gather[T any](buffer, values []T, indices []int32) []T {
	buffer = slices.Grow(buffer, len(indices))
	added := buffer[len(buffer):][:len(indices)]
	for i, v := range indices {
		added[i] = values[v]
	}
	return buffer[:len(buffer)+len(indices)]
}

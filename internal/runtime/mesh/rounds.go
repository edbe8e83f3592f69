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
	outgoing [2][]Message
	incoming [2][]*Message
	arrived  [2]int
}

// NewRounds takes the peers in ascending order. A part with none should name itself,
// so that it can be stopped between rounds.
func NewRounds(id ID, peers []ID) Rounds {
	r := Rounds{id: id, peers: peers}
	for parity := range r.outgoing {
		r.outgoing[parity], r.incoming[parity] = make([]Message, len(peers)), make([]*Message, len(peers))
	}
	return r
}

// Send opens a round. fill completes the message for each peer, whose vectors are empty.
func (r *Rounds) Send(kind string, out Outbox, fill func(peer int, m *Message)) {
	for i, peer := range r.peers {
		m := &r.outgoing[r.round&1][i]
		*m = Message{Kind: kind, From: r.id, Round: r.round, Ints: m.Ints[:0], Singles: m.Singles[:0], Values: m.Values[:0]}
		fill(i, m)
		out.Send(peer, m)
	}
	r.waiting = true
}

// Put holds a peer's message until its round is complete.
func (r *Rounds) Put(m *Message) {
	i, _ := slices.BinarySearch(r.peers, m.From)
	r.incoming[m.Round&1][i] = m
	r.arrived[m.Round&1]++
}

// Take closes the round and returns its messages, or nil if it is not complete.
func (r *Rounds) Take() []*Message {
	parity := r.round & 1
	if !r.waiting || r.arrived[parity] < len(r.peers) {
		return nil
	}
	r.round, r.waiting, r.arrived[parity] = r.round+1, false, 0
	return r.incoming[parity]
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

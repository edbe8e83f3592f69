package mesh

import (
	"slices"
	"testing"
)

type count struct {
	Stamp
	value int64
}

func (*count) Pack() Packet { return Packet{Kind: "count"} }

type local struct{}

func (local) Name() string          { return "part" }
func (local) Unpack(Packet) Message { return nil }

// adder replaces its value by the sum of its peers', round after round, and then reports it.
type adder struct {
	local
	id      ID
	rounds  Rounds
	buffers Buffers[count]
	value   int64
	left    int
}

func (a *adder) Receive(m Message, out Outbox) {
	switch m := m.(type) {
	case Start:
		a.send(out)
	case *count:
		a.rounds.Put(m)
	}
	for a.rounds.Complete() {
		a.value = 0
		for _, m := range a.rounds.Take() {
			a.value += m.(*count).value
		}
		a.left--
		a.send(out)
	}
}

func (a *adder) send(out Outbox) {
	if a.left == 0 {
		out.Send(Coordinator, &count{Stamp{From: a.id}, a.value})
		return
	}
	a.rounds.Send(out, func(peer int) RoundMessage {
		m := a.buffers.For(&a.rounds, peer)
		m.value = a.value
		return m
	})
}

type collector struct {
	local
	replies Replies[*count]
}

func (c *collector) Receive(m Message, out Outbox) {
	switch m := m.(type) {
	case Start:
		Broadcast(m, len(c.replies.All), out)
	case *count:
		c.replies.Add(m.From, m)
		if c.replies.Complete() {
			out.Done()
		}
	}
}

func TestRoundsStayInStepInAnyOrderOfDelivery(t *testing.T) {
	for seed := range uint64(100) {
		c := &collector{replies: NewReplies[*count](4)}
		parts := []Part{c}
		for i, peers := range [][]ID{{2}, {1, 3}, {2, 4}, {3}} { // a path, whose powers give Fibonacci's numbers
			parts = append(parts, &adder{id: PartID(i), rounds: NewRounds(PartID(i), peers), left: 10})
		}
		parts[1].(*adder).value = 1
		if !Simulate(parts, seed) {
			t.Fatalf("seed %d: the parts fell silent", seed)
		}
		var got []int64
		for _, m := range c.replies.All {
			got = append(got, m.value)
		}
		if want := []int64{34, 0, 55, 0}; !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestRepliesBeginAgainAfterACompleteSet(t *testing.T) {
	r := NewReplies[*count](2)
	for i, from := range []ID{2, 1, 1, 2} {
		r.Add(from, &count{value: int64(i)})
		if r.Complete() != (i%2 == 1) {
			t.Errorf("after answer %d, Complete is %v", i, r.Complete())
		}
	}
	if r.All[0].value != 2 || r.All[1].value != 3 {
		t.Errorf("kept %v and %v", r.All[0], r.All[1])
	}
}

func TestSimulateReportsSilence(t *testing.T) {
	if Simulate([]Part{&collector{}}, 0) {
		t.Error("a coordinator that never finished was called done")
	}
}

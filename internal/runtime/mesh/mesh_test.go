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
		out.Send(Coordinator, &Point{From: a.id, Primal: []float64{float64(a.value)}})
		return
	}
	a.rounds.Send(out, func(peer int) RoundMessage {
		m := a.buffers.For(&a.rounds, peer)
		m.value = a.value
		return m
	})
}

// collector starts the parts, and keeps what they answer.
type collector struct{ whole *Point }

func (*collector) Begin() Message           { return Start{} }
func (*collector) Summed([]float64) Message { return nil }

func (c *collector) Collected(whole *Point) Message {
	c.whole = whole
	return nil
}

func TestRoundsStayInStepInAnyOrderOfDelivery(t *testing.T) {
	for seed := range uint64(100) {
		c := new(collector)
		parts := []Part{NewCoordinator(c, 4, Totals{})}
		for i, peers := range [][]ID{{2}, {1, 3}, {2, 4}, {3}} { // a path, whose powers give Fibonacci's numbers
			parts = append(parts, &adder{id: PartID(i), rounds: NewRounds(PartID(i), peers), left: 10})
		}
		parts[1].(*adder).value = 1
		if !Simulate(parts, seed) {
			t.Fatalf("seed %d: the parts fell silent", seed)
		}
		if got, want := c.whole.Primal, []float64{34, 0, 55, 0}; !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestSimulateReportsSilence(t *testing.T) {
	if Simulate([]Part{NewCoordinator(new(collector), 0, Totals{})}, 0) {
		t.Error("a coordinator that never finished was called done")
	}
}

package altstep

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

const daemons = 3

// wires runs parts on simulated daemons, between which frames are lost, repeated and delayed.
type wires struct {
	rng    *rand.Rand
	parts  []mesh.Part
	links  [daemons][daemons]transport.Link
	flying []flight
	done   bool
}

type flight struct {
	from, to int
	frame    transport.Frame
}

func newWires(run *Run, rng *rand.Rand) *wires {
	w := &wires{rng: rng, parts: mesh.Parts(run.Coordinator, run.Specs)}
	for i := range daemons * daemons {
		from, to := i/daemons, i%daemons
		w.links[from][to] = transport.Link{Chunk: 200, Emit: func(f transport.Frame) {
			for range []int{0, 2, 1}[min(rng.IntN(20), 2)] {
				w.flying = append(w.flying, flight{from, to, f})
			}
		}}
	}
	return w
}

func (w *wires) Done() { w.done = true }

func (w *wires) Send(to mesh.ID, m mesh.Message) {
	p := m.Pack()
	w.links[p.From%daemons][to%daemons].Send(to, "", p)
}

// run reports false if a daemon crashes first, which loses all that is in memory.
func (w *wires) run(crashOdds int) bool {
	w.done = false
	w.parts[0].Receive(mesh.Start{}, w)
	for !w.done {
		if crashOdds > 0 && w.rng.IntN(crashOdds) == 0 {
			return false
		}
		if len(w.flying) == 0 {
			for i := range daemons * daemons {
				w.links[i/daemons][i%daemons].Tick()
			}
			continue
		}
		i := w.rng.IntN(len(w.flying)) * (w.rng.IntN(20) / 19)
		next := w.flying[i]
		w.flying = slices.Delete(w.flying, i, i+1)
		var deliveries []func()
		w.links[next.to][next.from].Receive(next.frame, func(to mesh.ID, p mesh.Packet) bool {
			deliveries = append(deliveries, func() { w.parts[to].Receive(w.parts[to].Unpack(p), w) })
			return true
		})
		for _, deliver := range deliveries {
			deliver()
		}
	}
	return true
}

func TestFaultyWiresChangeNoIterate(t *testing.T) {
	for seed := range uint64(12) {
		n := sample.Network(seed, sample.Shape{Nodes: 8, CostDigits: 2, FlowDigits: 2, Solvable: true})
		settings := Settings{Classic: []*Classic{nil, {}}[seed%2], Shards: int(seed % 3 * 2), MaxIterations: 25}
		settings.Proceed = func(Status) bool { return true }
		run := New(n, settings)
		newWires(run, rand.New(rand.NewPCG(seed, 0))).run(0)
		if !slices.Equal(run.Iterate().Prices, simulate(t, n, settings, -1, 0).Iterate().Prices) {
			t.Errorf("seed %d: the prices differ", seed)
		}
	}
}

func TestCrashesLoseOnlyTheWorkSinceTheCheckpoint(t *testing.T) {
	var resumed int
	for seed := range uint64(12) {
		n, rng := assignment(seed, 5, 12), rand.New(rand.NewPCG(seed, 0))
		settings := Settings{Classic: []*Classic{nil, {}}[seed%2], Shards: int(seed % 3 * 2), Daemons: daemons}
		settings.Proceed = func(Status) bool { return false }
		var last Status
		for last.Iterations == 0 || last.Error > 1e-7 {
			run := New(n, settings)
			w := newWires(run, rng)
			for first := true; last.Iterations == 0 || last.Error > 1e-7; first = false {
				survived := w.run(12_000 / (1 + 8*settings.Shards))
				if !survived {
					break
				}
				s := run.Status()
				if d := s.Objective - last.Objective; first && settings.From != nil {
					resumed++
					if s.Iterations != last.Iterations || d*d > 1e-18 {
						t.Fatalf("seed %d: stood at %+v, but resumed at %+v", seed, last, s)
					}
				}
				last, settings.From = s, run.Checkpoint()
			}
		}
		it := intflow.Iterate{Prices: settings.From.Dual, Arcs: settings.From.Indices, Flows: settings.From.Primal}
		if _, r := n.Measure(new(flowsOf(n, it)), new(network.Floats(it.Prices))); !(r.Max() < 1e-6) {
			t.Errorf("seed %d: %+v", seed, r)
		}
	}
	if resumed < 12 {
		t.Errorf("only %d runs resumed", resumed)
	}
}

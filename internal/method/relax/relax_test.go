package relax

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/netgen"
)

// chaos delivers the messages among blocks late, out of order and twice.
type chaos struct {
	rng     *rand.Rand
	pending []envelope
	done    bool
}

type envelope struct {
	to mesh.ID
	m  mesh.Message
}

func (c *chaos) Done() { c.done = true }

func (c *chaos) Send(to mesh.ID, m mesh.Message) {
	c.pending = append(c.pending, envelope{to, m})
	if kind := m.Pack().Kind; (kind == kindValues || kind == kindFrozen) && c.rng.IntN(4) == 0 {
		c.Send(to, m)
	}
}

// simulate calls updated after each update of a block.
func simulate(t *testing.T, parts []mesh.Part, seed uint64, updated func(*block)) {
	simulateWithPauses(t, parts, seed, 0, updated)
}

// simulateWithPauses also has one part after another take nothing for so many deliveries, while any other has work.
func simulateWithPauses(t *testing.T, parts []mesh.Part, seed uint64, pause int, updated func(*block)) {
	c := &chaos{rng: rand.New(rand.NewPCG(seed, 0))}
	parts[0].Receive(mesh.Start{}, c)
	for delivered := 0; !c.done; delivered++ {
		if len(c.pending) == 0 {
			t.Fatalf("seed %d: the blocks are stuck", seed)
		}
		i := c.rng.IntN(len(c.pending))
		if pause > 0 {
			paused := mesh.ID(delivered / pause % len(parts))
			other := slices.IndexFunc(c.pending, func(e envelope) bool { return e.to != paused })
			if c.pending[i].to == paused && other >= 0 {
				i = other
			}
		}
		next := c.pending[i]
		c.pending = slices.Delete(c.pending, i, i+1)
		parts[next.to].Receive(next.m, c)
		if next.m.Pack().Kind == kindTick && parts[next.to].(*block).running {
			updated(parts[next.to].(*block))
		}
	}
}

func partsOf(r *Run) []mesh.Part { return mesh.Parts(r.Coordinator, r.Specs) }

func until(tolerance float64, s Settings) Settings {
	s.Target, s.Proceed = &tolerance, func(s Status) bool { return s.ErrorBound() > tolerance }
	return s
}

func distance(x, y []float64) (most float64) {
	for i := range x {
		most = max(most, math.Abs(x[i]-y[i]))
	}
	return most
}

func (b *block) errorAgainst(optimal []float64) float64 {
	return distance(b.x[:b.states()], optimal[b.FirstState:])
}

// With R blocks that all read each other and a delay of at most D, the paper's
// synchronisation parameter is at most L = 2R(D+1) computations.
func TestErrorStaysUnderProposition9(t *testing.T) {
	const blocks, discount = 3, 0.9
	for seed := range uint64(24) {
		m, delay := netgen.RandomMDP(9, 3, 4, int64(seed)), int(seed%4)
		optimal := sample.Values(m, discount)
		run := New(m, until(1e-9, Settings{Discount: discount, Blocks: blocks, MaxDelay: delay, Plain: true}))
		start, errors, computations := slices.Max(optimal), make([]float64, blocks), 0
		simulate(t, partsOf(run), seed, func(b *block) {
			computations, errors[b.Index] = computations+1, b.errorAgainst(optimal)
			whole := math.Pow(discount, float64(computations/(2*blocks*(delay+1))))
			own := math.Pow(discount, math.Ceil(float64(b.updates)/float64(delay+1)))
			if slices.Max(errors) > whole*start+1e-12 || errors[b.Index] > own*start+1e-12 || len(b.Neighbours) != blocks-1 {
				t.Fatalf("seed %d, computation %d: errors %v, bounds %v and %v",
					seed, computations, errors, whole*start, own*start)
			}
		})
		if s := run.Status(); s.ObservedDelay != delay || distance(run.Point().Values, optimal) > s.ErrorBound()+1e-12 {
			t.Errorf("seed %d, delay %d: %+v", seed, delay, s)
		}
	}
}

// Proposition 6, from the start that contracts least: the optimum plus a constant.
func TestLargerBlocksContractNoSlower(t *testing.T) {
	for seed := range uint64(10) {
		m := netgen.RandomMDP(12, 2, 3, int64(seed))
		optimal, start := sample.Values(m, 0.9), sample.Values(m, 0.9)
		for s := range start {
			start[s]++
		}
		var moduli []float64
		for _, blocks := range []int{0, 4, 2, 1} {
			settings := Settings{Discount: 0.9, Blocks: blocks, Plain: true, From: &mesh.Checkpoint{Primal: start}}
			parts := partsOf(New(m, until(1e-3, settings)))
			for _, part := range parts[1:] { // solve each subproblem to the end
				part.(*block).mostSweeps, part.(*block).Coupling = 1000, 0
			}
			var modulus float64
			simulate(t, parts, seed, func(b *block) {
				if b.updates == 1 {
					modulus = max(modulus, b.errorAgainst(optimal))
				}
			})
			moduli = append(moduli, math.Round(-modulus*1e9))
		}
		if !slices.IsSorted(moduli) || moduli[0] < -0.9e9 || moduli[3] != 0 {
			t.Errorf("seed %d: the moduli, times −1e9, are %v", seed, moduli)
		}
	}
}

func TestNoDelayIsSynchronous(t *testing.T) {
	m := netgen.GridMDP(6, 2, 1)
	trace := func(seed uint64) map[[2]int64]float64 {
		values := map[[2]int64]float64{}
		simulate(t, partsOf(New(m, until(1e-6, Settings{Discount: 0.9, Blocks: 4, Plain: true}))), seed, func(b *block) {
			values[[2]int64{int64(b.Index), b.updates}] = b.x[0]
		})
		return values
	}
	second := trace(2)
	for key, value := range trace(1) {
		if other, ok := second[key]; ok && other != value || !ok && key[1] < 5 {
			t.Fatalf("block %d, update %d: %v and %v", key[0], key[1], value, other)
		}
	}
}

func TestBoundHoldsWithTheDeparturesInAnyOrder(t *testing.T) {
	for seed := range uint64(60) {
		m := sample.MDP(seed, 10)
		settings := Settings{Discount: 0.99, Blocks: int(seed % 4), MaxDelay: int(seed % 5), Daemons: int(seed % 3)}
		settings.MaxUpdates = 1e6
		run := New(m, until(1e-7, settings))
		simulate(t, partsOf(run), seed, func(*block) {})
		s, e := run.Status(), distance(run.Point().Values, sample.Values(m, 0.99))
		if !(e <= s.ErrorBound()+1e-11 && e <= 1e-7) || s.ObservedDelay > int(seed%5) {
			t.Errorf("seed %d: the error is %g: %+v", seed, e, s)
		}
	}
}

func TestAnAdaptiveDelayKeepsItsBoundThroughPauses(t *testing.T) {
	const bound = 6
	var longest int
	for seed := range uint64(60) {
		m := sample.MDP(seed, 10)
		settings := Settings{Discount: 0.99, Blocks: int(seed % 4), MaxDelay: bound, Adaptive: true, MaxUpdates: 1e6}
		run := New(m, until(1e-7, settings))
		simulateWithPauses(t, partsOf(run), seed, 40, func(b *block) {
			if b.delay > bound {
				t.Fatalf("seed %d: %s ran %d ahead", seed, b.Name(), b.delay)
			}
		})
		s, e := run.Status(), distance(run.Point().Values, sample.Values(m, 0.99))
		if !(e <= s.ErrorBound()+1e-11 && e <= 1e-7) || s.ObservedDelay > bound {
			t.Errorf("seed %d: the error is %g: %+v", seed, e, s)
		}
		longest = max(longest, s.ObservedDelay)
	}
	if longest != bound {
		t.Errorf("no block ran further ahead than %d, so the bound was not tried", longest)
	}
}

// hindered delays a block's values by up to jitter, and makes its updates take slowdown times as long.
type hindered struct {
	mesh.Part
	mesh.Outbox
	jitter   time.Duration
	slowdown time.Duration
}

func (h *hindered) Receive(m mesh.Message, out mesh.Outbox) {
	h.Outbox = out
	began := time.Now()
	h.Part.Receive(m, h)
	_, updated := m.(*tickMessage)
	for took := time.Since(began); updated && time.Since(began) < h.slowdown*took; { //nolint:revive // a slow core is busy
	}
}

func (h *hindered) Send(to mesh.ID, m mesh.Message) {
	if out := h.Outbox; m.Pack().Kind == kindValues && h.jitter > 0 {
		time.AfterFunc(rand.N(h.jitter), func() { out.Send(to, m) })
	} else {
		out.Send(to, m)
	}
}

// BenchmarkDelay times two blocks to an error of 1e-6 at discount 0.99.
func BenchmarkDelay(b *testing.B) {
	for _, family := range []string{"random", "grid"} {
		m := netgen.GridMDP(320, 4, 1)
		if family == "random" {
			m = netgen.RandomMDP(320*320, 4, 5, 1)
		}
		for _, hindrance := range []string{"none", "jitter", "slow", "both"} {
			for _, delay := range []int{0, 1, 2, 4, 16} {
				b.Run(fmt.Sprintf("%s/%s/%d", family, hindrance, delay), func(b *testing.B) {
					for b.Loop() {
						parts := partsOf(New(m, until(1e-6, Settings{Discount: 0.99, Blocks: 2, MaxDelay: delay})))
						for i := 1; i <= 2; i++ {
							h := &hindered{Part: parts[i]}
							parts[i] = h
							if hindrance == "jitter" || hindrance == "both" {
								h.jitter = 5 * time.Millisecond
							}
							if i == 1 && (hindrance == "slow" || hindrance == "both") {
								h.slowdown = 3
							}
						}
						h, _ := host.Open(parts, nil)
						if err := h.Run(b.Context()); err != nil {
							b.Fatal(err)
						}
						h.Close()
					}
				})
			}
		}
	}
}

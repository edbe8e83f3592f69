//go:build linux || darwin

package mincost_test

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// hindrance is a cluster in simulated time, with a core for each part. Work takes the CPU time that it really took.
type hindrance struct {
	name            string
	latency, jitter time.Duration // Jitter is the mean of an exponential wait.
	slowdown        time.Duration // of the first shard
}

type delivery struct {
	at      time.Duration
	to      mesh.ID
	message mesh.Message
}

type timeline struct {
	hindrance
	rng     *rand.Rand
	due     []delivery // in order of time
	last    map[[2]mesh.ID]time.Duration
	running mesh.ID
	// The running part took its message at simulated time now, and at the thread's time began.
	now, began time.Duration
	done       bool
}

func threadTime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t)
	return time.Duration(t.Nano())
}

func (l *timeline) clock() time.Duration {
	spent := threadTime() - l.began
	if l.running == mesh.PartID(0) {
		spent *= max(l.slowdown, 1)
	}
	return l.now + spent
}

func (l *timeline) post(d delivery) {
	i, _ := slices.BinarySearchFunc(l.due, d.at+1, func(e delivery, at time.Duration) int { return int(e.at - at) })
	l.due = slices.Insert(l.due, i, d)
}

// Send keeps each link in order, as the transport does.
func (l *timeline) Send(to mesh.ID, m mesh.Message) {
	at, link := l.clock(), [2]mesh.ID{l.running, to}
	if to != l.running {
		at += l.latency + time.Duration(l.rng.ExpFloat64()*float64(l.jitter))
	}
	l.last[link] = max(l.last[link], at)
	l.post(delivery{l.last[link], to, m})
}

func (l *timeline) Remind(m mesh.Message, after time.Duration) {
	l.post(delivery{l.clock() + after, l.running, m})
}

func (l *timeline) Done() { l.done = true }

func (h hindrance) run(parts []mesh.Part) time.Duration {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	l := &timeline{hindrance: h, rng: rand.New(rand.NewPCG(1, 1)), last: map[[2]mesh.ID]time.Duration{}}
	free := make([]time.Duration, len(parts))
	for l.post(delivery{message: mesh.Start{}}); !l.done; {
		next := l.due[0]
		l.due = l.due[1:]
		l.running, l.now, l.began = next.to, max(next.at, free[next.to]), threadTime()
		parts[next.to].Receive(next.message, l)
		free[next.to] = l.clock()
	}
	return free[mesh.Coordinator]
}

// BenchmarkHindrance gives the simulated seconds in which four shards reach
// the optimum by ε-relaxation, or a tolerance by the alternating step.
func BenchmarkHindrance(b *testing.B) {
	const shards, tolerance, latency = 4, 1e-4, 50 * time.Microsecond
	methods := map[string]func(*network.Network) []mesh.Part{
		"epsilon": func(n *network.Network) []mesh.Part {
			w := epsilon.NewWhole(exact.Instance(n), nil)
			specs := w.Specs(shards, -1)
			settings := epsilon.Settings{Nodes: w.Nodes(), Shards: len(specs), Error: w.Error}
			return mesh.Parts(epsilon.NewCoordinator(settings), specs)
		},
		"altstep": func(n *network.Network) []mesh.Part {
			proceed := func(s altstep.Status) bool { return s.Error > tolerance }
			run := altstep.New(n, altstep.Settings{Shards: shards, Daemons: shards, Proceed: proceed})
			return mesh.Parts(run.Coordinator, run.Specs)
		},
	}
	for family, n := range map[string]*network.Network{
		"sparse":  enginetest.Generated(b, "1 1 8192 90 90 65536 1 10000 90000 0 0 100 100 1 1000"),
		"streets": netgen.Streets(128, 1),
	} {
		for _, h := range []hindrance{
			{name: "even", latency: latency},
			{name: "jitter", latency: latency, jitter: 500 * time.Microsecond},
			{name: "slow", latency: latency, slowdown: 10},
		} {
			for method, parts := range methods {
				b.Run(family+"/"+h.name+"/"+method, func(b *testing.B) {
					var total time.Duration
					for b.Loop() {
						total += h.run(parts(n))
					}
					b.ReportMetric(total.Seconds()/float64(b.N), "simulated-s")
				})
			}
		}
	}
}

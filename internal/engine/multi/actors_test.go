package multi_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// town returns trips on a grid of narrow streets. Beside each is a dear one with no limit.
func town(side, origins, tripsEach int) *network.Multiflow {
	streets, rng := netgen.Streets(side, 1), rand.New(rand.NewPCG(1, 1))
	m := &network.Multiflow{Nodes: streets.Nodes()}
	for a, tail := range streets.Tail {
		arc := network.SharedArc{
			Tail:     int(tail),
			Head:     int(streets.Head[a]),
			Cost:     streets.Cost.Float(a),
			Capacity: 20,
			Yield:    1,
			B:        0.15,
			Power:    4,
		}
		m.Arcs = append(m.Arcs, arc)
		arc.Cost, arc.Capacity = 20*arc.Cost, math.Inf(1)
		m.Arcs = append(m.Arcs, arc)
	}
	for i := range origins * tripsEach {
		m.Trips = append(
			m.Trips,
			network.Trip{Origin: i % origins * m.Nodes / origins, Destination: rng.IntN(m.Nodes), Amount: 1 + 9*rng.Float64()},
		)
	}
	return m
}

// forms returns a problem for each method, with the options that it needs.
func forms() map[*network.Multiflow]config.Options {
	lossy := town(6, 9, 3)
	lossy.Arcs[0].Yield = 0.99
	return map[*network.Multiflow]config.Options{
		town(6, 9, 3): {Shards: 3}, lossy: {Shards: 3}, town(6, 9, 9): {Congestion: network.CongestionEquilibrium},
	}
}

func TestMessagesOverNATSChangeNoFlow(t *testing.T) {
	for m, options := range forms() {
		if options.Congestion != "" {
			continue
		}
		want := enginetest.Solved(t, m, options)
		options.Transport = config.TransportNATS
		got := enginetest.Solved(t, m, options)
		if got.Status != network.StatusOptimal || got.Iterations != want.Iterations ||
			!reflect.DeepEqual(got.Shared, want.Shared) {
			t.Errorf(
				"%s after %d iterations, and in one process after %d. %s",
				got.Status,
				got.Iterations,
				want.Iterations,
				got.Choice,
			)
		}
	}
}

func TestEveryFormResumesFromItsCheckpoint(t *testing.T) {
	for m, options := range forms() {
		store := &enginetest.Store{}
		want := enginetest.Solved(t, m, options, store.Attach)
		if len(store.Saved) < 2 {
			t.Fatalf("%d checkpoints in %d iterations. %s", len(store.Saved), want.Iterations, want.Choice)
		}
		last := store.Saved[len(store.Saved)-1]
		got := enginetest.Solved(t, m, options, func(e *job.Env) { e.Cluster, e.CheckpointEvery = store, time.Hour })
		missed := math.Abs(got.Objective.Float64()/want.Objective.Float64() - 1)
		if got.ResumedFrom != last.Iterations || got.Iterations <= last.Iterations || missed > 1e-5 {
			t.Errorf(
				"resumed from %d of %d, and found %v and not %v. %s",
				got.ResumedFrom,
				last.Iterations,
				got.Objective,
				want.Objective,
				got.Choice,
			)
		}
		other := town(5, 4, 2)
		other.Arcs[0].Yield = m.Arcs[0].Yield
		if r := enginetest.Solved(t, other, options, store.Attach); r.Status != network.StatusOptimal {
			t.Errorf("another problem's checkpoint left it %s", r.Status)
		}
	}
}

func TestTripsThatStallOnPathsGoOnArcs(t *testing.T) {
	r := enginetest.Solved(t, town(12, 16, 40), config.Options{})
	if r.Status != network.StatusOptimal || !strings.Contains(r.Choice, "stalled") {
		t.Errorf("%s after %d iterations. %s", r.Status, r.Iterations, r.Choice)
	}
}

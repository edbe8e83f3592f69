package mincost_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/network"
)

// reference is the thesis's iteration on an assignment problem, written out plainly.
func reference(n *network.Network, tolerance float64) (iterations int64, price []float64) {
	x, cost := make([]float64, n.Arcs()), make([]float64, n.Arcs())
	price, surplus, degree := make([]float64, n.Nodes()), make([]float64, n.Nodes()), make([]float64, n.Nodes())
	var lambda float64
	for a := range x {
		cost[a] = n.Cost.Float(a)
		lambda = max(lambda, 0.1*cost[a])
		degree[n.Tail[a]]++
		degree[n.Head[a]]++
	}
	for v := range surplus {
		surplus[v] = n.Supply.Float(v)
	}
	for {
		// The first steps magnify rounding, so λ must be right to the last bit.
		lx, lp := lambda*min(1, math.Pow(1.05, float64(iterations/10))/10), lambda*max(1, 10*math.Pow(0.9, float64(iterations/5)))
		alpha := make([]float64, n.Nodes())
		for v := range alpha {
			alpha[v], surplus[v] = surplus[v]/degree[v]+price[v]/lx, n.Supply.Float(v)
		}
		for a := range x {
			x[a] = min(max(x[a]+(alpha[n.Tail[a]]-alpha[n.Head[a]]-cost[a]/lx)/2, 0), 1)
			surplus[n.Tail[a]], surplus[n.Head[a]] = surplus[n.Tail[a]]-x[a], surplus[n.Head[a]]+x[a]
		}
		var worst float64
		for v := range price {
			price[v], worst = price[v]+lp*surplus[v]/degree[v], max(worst, math.Abs(surplus[v]))
		}

		for a := range x {
			if reduced := cost[a] - price[n.Tail[a]] + price[n.Head[a]]; reduced > 0 && x[a] > 0 || reduced < 0 && x[a] < 1 {
				worst = max(worst, math.Abs(reduced))
			}
		}
		if iterations++; iterations%10 == 0 && worst <= tolerance {
			return iterations, price
		}
	}
}

func TestClassicIsTheSameAtEveryGrainAndAsTheReference(t *testing.T) {
	n := enginetest.Generated(t, "7 1 40 20 20 100 1 100 20 0 0 0 0 1 1")
	iterations, price := reference(n, 1e-3)
	for a := range n.Arcs() { // as flowd does, make the prices hold without the bound of 1 too
		price[n.Tail[a]] = min(price[n.Tail[a]], n.Cost.Float(a)+price[n.Head[a]])
	}
	for _, o := range []config.Options{
		{Grain: config.GrainElement, Transport: config.TransportNATS},
		{Grain: config.GrainElement},
		{Shards: 1},
		{Shards: 3, Transport: config.TransportNATS},
	} {
		o.Method, o.Finish, o.Tolerance = config.MethodAltstepClassic, config.FinishNone, 1e-3
		r := solved(t, n, o)
		if r.Iterations != iterations {
			t.Errorf("%+v: %d iterations, but the reference takes %d", o, r.Iterations, iterations)
		}
		for v, want := range price {
			if got := r.Prices.Float(v); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%+v: price %d is %v, but the reference has %v", o, v, got, want)
			}
		}
	}
}

// The thesis reports about 180 iterations for this size.
func TestClassicOnThePapersAssignmentRow(t *testing.T) {
	var counts []int64
	for seed := 1; seed <= 15; seed++ {
		n := enginetest.Generated(t, fmt.Sprint(seed, " 1 400 200 200 1000 1 100 200 0 0 0 0 1 1"))
		counts = append(
			counts,
			solved(
				t,
				n,
				config.Options{Method: config.MethodAltstepClassic, Finish: config.FinishNone, Tolerance: 1e-3},
			).Iterations,
		)
	}
	slices.Sort(counts)
	if median := counts[len(counts)/2]; median < 120 || median > 270 {
		t.Errorf("iterations: %v", counts)
	}
	t.Log(counts)
}

package main

import (
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/method/papers/transportation"
	"github.com/flowd-engine/flowd/network"
)

// The thesis stops once the largest surplus and slackness violation are within 0.001, or gives up at 5,000 iterations.
const thesisTolerance, thesisLimit = 1e-3, 5000

// pool is the 22 assignment problems of Table 5, with the iterations that Tables 5 and 6 give.
var pool = []struct{ side, arcs, cost, step, transportation int }{
	{4, 16, 982, 60, 10}, {32, 100, 100, 60, 20}, {32, 400, 100, 110, 50}, {32, 600, 100, 1020, 280}, {32, 800, 100, 770, 420},
	{32, 900, 100, 350, 220}, {32, 1024, 100, 60, 40}, {32, 1024, 100, 50, 30}, {32, 1024, 100, 60, 40},
	{1024, 5120, 100, 440, 230}, {1024, 5120, 100, 770, 280}, {1024, 5120, 100, 930, 400}, {1024, 5120, 100, 800, 260},
	{200, 1000, 100, 180, 120}, {400, 2000, 100, 390, 250}, {600, 3000, 100, 430, 220},
	{100, 500, 100, 490, 0}, {105, 525, 200, 140, 0}, {110, 550, 400, 160, 0}, {115, 575, 800, 140, 0},
	{129, 600, 1600, 140, 0}, {125, 625, 3200, 150, 0},
}

func bipartite(seed, side, arcs, cost, supply int) *network.Network {
	return generate(fmt.Sprint(seed, 1, 2*side, side, side, arcs, 1, cost, supply, 0, 0, 0, 0, 1, 1))
}

func pooled(i int) *network.Network {
	return bipartite(i+1, pool[i].side, pool[i].arcs, pool[i].cost, pool[i].side)
}

func classic(n *network.Network, settings altstep.Classic) int64 {
	return iterate(n, &settings, thesisLimit, func(s altstep.Status) bool { return s.Error > thesisTolerance })
}

func restarted(n *network.Network) int64 {
	return solve(n, config.Options{Finish: config.FinishNone, Shards: 1, Tolerance: 1e-6}).Iterations
}

func alternatingDirection(n *network.Network) (iterations int64) {
	for m, worst := transportation.New(n), math.Inf(1); worst > thesisTolerance && iterations < thesisLimit; iterations += 10 {
		for range 10 {
			m.Step()
		}
		flows, prices := m.Point()
		surplus := append([]float64(nil), n.Supply.Floats()...)
		worst = 0
		for a, flow := range flows {
			surplus[n.Tail[a]], surplus[n.Head[a]] = surplus[n.Tail[a]]-flow, surplus[n.Head[a]]+flow
			reduced := n.Cost.Float(a) - prices[n.Tail[a]] + prices[n.Head[a]]
			if reduced > 0 && flow > 0 || reduced < 0 && flow < n.Upper.Float(a) {
				worst = max(worst, math.Abs(reduced))
			}
		}
		for _, left := range surplus {
			worst = max(worst, math.Abs(left))
		}
	}
	return iterations
}

func mean(from int, settings altstep.Classic) (iterations int64) {
	for i := from; i < len(pool); i++ {
		iterations += classic(pooled(i), settings)
	}
	return iterations / int64(len(pool)-from)
}

func thesis() {
	heading("Table 2: θ", "Thesis", "flowd")
	for _, r := range [][2]float64{
		{0.025, 758}, {0.05, 438}, {0.075, 342}, {0.1, 302}, {0.15, 257}, {0.2, 268}, {0.3, 285}, {0.5, 338}, {1, 508},
	} {
		row(r[0], int(r[1]), mean(16, altstep.Classic{Theta: r[0], SingleLambda: true}))
	}
	heading("Table 3: ρ", "Thesis", "flowd")
	for _, r := range [][2]float64{{0.5, 1040}, {0.75, 703}, {1, 556}, {1.25, 485}, {1.5, 469}, {1.75, 563}} {
		row(r[0], int(r[1]), mean(0, altstep.Classic{Theta: 0.15, Rho: r[0], SingleLambda: true}))
	}
	heading("Tables 5 and 6: sources", "Arcs", "Largest cost",
		"Thesis, step", "`altstep-classic`", "Thesis, transportation", "`transportation`", "`altstep`")
	for i, p := range pool {
		var theirs any = p.transportation
		if p.transportation == 0 {
			theirs = ""
		}
		row(p.side, p.arcs, p.cost, p.step,
			classic(pooled(i), altstep.Classic{}), theirs, alternatingDirection(pooled(i)), restarted(pooled(i)))
	}
	heading("Table 7: mean supply",
		"Thesis, step", "`altstep-classic`", "Thesis, transportation", "`transportation`", "`altstep`")
	for i, r := range [][3]int{
		{100, 120, 100}, {150, 180, 200}, {200, 1140, 770}, {300, 1930, 1140},
		{500, 4710, 2690}, {800, 5000, 3420}, {1000, 5000, 2590}, {2000, 5000, 4270},
	} {
		n := bipartite(i+1, 100, 750, 100, r[0])
		row(float64(r[0])/100, r[1], classic(n, altstep.Classic{}), r[2], alternatingDirection(n), restarted(n))
	}
}

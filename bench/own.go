package main

import (
	"math/rand/v2"
	"os"
	"runtime"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/method/altstep"
	"github.com/flowd-engine/flowd/internal/report/chart"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// changes each alter a hundredth of something.
var changes = []struct {
	name   string
	change func(n *network.Network, a int, draw func(most float64) network.Decimal)
}{
	{"Costs by ±10%", func(n *network.Network, a int, draw func(float64) network.Decimal) {
		n.Cost.Set(a, n.Cost.At(a).Add(draw(n.Cost.Float(a)/10)).Sub(draw(n.Cost.Float(a)/10)))
	}},
	{"Costs drawn again", func(n *network.Network, a int, draw func(float64) network.Decimal) { n.Cost.Set(a, draw(10000)) }},
	{"Capacities raised", func(n *network.Network, a int, draw func(float64) network.Decimal) {
		n.Upper.Set(a, n.Upper.At(a).Add(draw(500)))
	}},
	{"Supplies moved", func(n *network.Network, a int, draw func(float64) network.Decimal) {
		if v := a / 8; n.Supply.Float(v) > 0 && n.Supply.Float(v+1) > 0 && a%8 == 0 {
			amount := draw(n.Supply.Float(v) / 10)
			n.Supply.Set(v, n.Supply.At(v).Sub(amount))
			n.Supply.Set(v+1, n.Supply.At(v+1).Add(amount))
		}
	}},
	{"Arcs added", func(n *network.Network, a int, draw func(float64) network.Decimal) {
		n.AddArc(network.Arc{Tail: int(n.Tail[a]), Head: int(n.Head[a/2]), Upper: draw(1000), Cost: draw(10000)})
	}},
}

func warm() {
	heading("Network", "Change to 1%", "Cold, s", "Warm, s", "Ratio")
	for _, family := range [][2]string{{"sparse 16", sparse(16, 1000)}, {"transport 16", transport(16, 100)}} {
		earlier := solve(generate(family[1]), config.Options{})
		for _, c := range changes {
			n, rng := generate(family[1]), rand.New(rand.NewPCG(1, 1))
			for _, a := range rng.Perm(n.Arcs())[:n.Arcs()/100] {
				c.change(n, a, func(most float64) network.Decimal { return network.NewDecimal(int64(most*rng.Float64()), 0) })
			}
			cold := median(func() float64 { return solve(n, config.Options{}).SolveSeconds })
			warm := median(func() float64 { return solve(n, config.Options{}, actors.WithWarmStart(earlier)).SolveSeconds })
			row(family[0], c.name, cold, warm, cold/warm)
		}
	}
}

// cores times 500 iterations with their eleven rebuilds, less the layout.
func cores() {
	heading("Network", "One core, s", "Two cores, s", "Ratio")
	for _, family := range [][2]string{{"sparse 18", sparse(18, 1000)}, {"transport 17", transport(17, 100)}} {
		n := generate(family[1])
		on := func(cores int) float64 {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			seconds := func(iterations int64) float64 {
				return median(func() float64 {
					return solve(n, config.Options{Finish: config.FinishNone, MaxIterations: iterations}).SolveSeconds
				})
			}
			return seconds(502) - seconds(2)
		}
		one, two := on(1), on(2)
		row(family[0], one, two, one/two)
	}
}

// iterate runs the alternating step in this goroutine, and returns its iterations.
func iterate(n *network.Network, classic *altstep.Classic, most int64, proceed func(altstep.Status) bool) int64 {
	run := altstep.New(n, altstep.Settings{Classic: classic, Shards: 1, MaxIterations: most, Proceed: proceed})
	mesh.Simulate(mesh.Parts(run.Coordinator, run.Specs), 0)
	return run.Status().Iterations
}

func picture() {
	n, lines := generate(sparse(12, 1000)), []chart.Line{{Name: "altstep-classic"}, {Name: "altstep"}}
	for i, classic := range []*altstep.Classic{{}, nil} {
		iterate(n, classic, 8000, func(s altstep.Status) bool {
			if classic == nil || s.Iterations%50 == 0 {
				lines[i].Add(float64(s.Iterations), s.Residuals.Max())
			}
			return s.Residuals.Max() > 1e-7
		})
	}
	file := must(os.Create("docs/convergence.svg"))
	must(0, chart.Write(file, "svg", chart.Labels{X: "iterations"}, lines))
	must(0, file.Close())
}

// Package sample draws small, awkward problems for property tests.
package sample

import (
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// Shape says what kind of network to draw.
type Shape struct {
	Nodes int // at most
	// CostDigits and FlowDigits are the most digits in a number, and Places the
	// most of them after the point.
	CostDigits, FlowDigits, Places int
	// Solvable rules out infeasible and unbounded networks.
	Solvable bool
}

// Network draws a minimum-cost network with self-loops, parallel arcs, negative
// costs, and every kind of bound.
func Network(seed uint64, shape Shape) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 1))
	nodes := 1 + rng.IntN(shape.Nodes)
	n := &network.Network{Supply: network.Zeros(nodes)}
	amount := func() network.Decimal { return number(rng, shape.FlowDigits, shape.Places) }
	move := func(from, to int, flow network.Decimal) {
		n.Supply.Set(from, n.Supply.At(from).Add(flow))
		n.Supply.Set(to, n.Supply.At(to).Sub(flow))
	}
	var zero network.Decimal
	lowerBounds := rng.IntN(2) == 0
	unbounded := !shape.Solvable && rng.IntN(3) == 0
	for range rng.IntN(5 * nodes) {
		arc := network.Arc{Tail: rng.IntN(nodes), Head: rng.IntN(nodes), Uncapacitated: rng.IntN(4) == 0}
		arc.Cost = number(rng, shape.CostDigits, shape.Places)
		if rng.IntN(4) == 0 && (unbounded || !arc.Uncapacitated) {
			arc.Cost = zero.Sub(arc.Cost)
		}
		if lowerBounds && rng.IntN(3) == 0 {
			arc.Lower = amount().Sub(amount())
		}
		flow := arc.Lower.Add(amount())
		arc.Upper = flow.Add(amount())
		n.AddArc(arc)
		move(arc.Tail, arc.Head, flow)
	}
	if !shape.Solvable && rng.IntN(3) == 0 {
		move(rng.IntN(nodes), rng.IntN(nodes), amount().Add(amount()))
	}
	return n
}

// MaxFlow draws a maximum flow problem, which may be unbounded.
func MaxFlow(seed uint64, nodes int) *network.Network {
	rng := rand.New(rand.NewPCG(seed, 2))
	nodes = 2 + rng.IntN(nodes-1)
	n := &network.Network{Kind: network.MaxFlow, Supply: network.Zeros(nodes), Sink: nodes - 1}
	for range rng.IntN(4 * nodes) {
		n.AddArc(network.Arc{
			Tail: rng.IntN(nodes), Head: rng.IntN(nodes), Upper: number(rng, 2, 1), Uncapacitated: rng.IntN(5) == 0,
		})
	}
	return n
}

// number is often zero, and its size is spread over all that digits allows.
func number(rng *rand.Rand, digits, places int) network.Decimal {
	var text strings.Builder
	text.WriteString("0")
	for range rng.IntN(digits + 1) {
		text.WriteString(strconv.Itoa(rng.IntN(10)))
	}
	d, _ := network.ParseDecimal(text.String() + "e-" + strconv.Itoa(rng.IntN(places+1)))
	return d
}

package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/internal/sample/shape"
	"github.com/flowd-engine/flowd/network"
)

// awkwardCosts are ways in which people set costs, and generators do not.
var awkwardCosts = []struct {
	name   string
	change func(cost network.Decimal, rng *rand.Rand) network.Decimal
}{
	{"forbidden", func(cost network.Decimal, rng *rand.Rand) network.Decimal {
		if rng.IntN(10) == 0 {
			return network.NewDecimal(1e9, 0)
		}
		return cost
	}},
	{"unit", func(cost network.Decimal, _ *rand.Rand) network.Decimal {
		return network.NewDecimal(int64(cost.Sign()), 0)
	}},
}

// raceCosts races the held-out shapes with each kind of awkward cost.
func raceCosts(size int) {
	c := newContest()
	defer c.end()
	for _, costs := range awkwardCosts {
		for _, s := range shape.All {
			if !s.HeldOut {
				continue
			}
			n, rng := s.Network(size, 1), rand.New(rand.NewPCG(1, 0))
			for a := range n.Arcs() {
				n.Cost.Set(a, costs.change(n.Cost.At(a), rng))
			}
			c.compareNetwork(fmt.Sprint(s.Name, " ", size, ", ", costs.name), n)
		}
	}
}

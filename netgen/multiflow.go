package netgen

import (
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/network"
)

// Products makes a supply chain whose products share lanes from plants to depots, and from there to shops.
// Each product is made at one plant, and has its own cost on that plant's lanes. A dear direct lane to each shop has no limit.
func Products(shops, products int, seed int64) *network.Multiflow {
	const shopsPerPlant, shopsPerDepot, depotsPerShop, mostDemand = 20, 5, 3, 20
	rng := newRandom(seed)
	shops, products = max(shops, 1), max(products, 1)
	plants, depots := min(1+shops/shopsPerPlant, products), depotsPerShop+shops/shopsPerDepot
	m := &network.Multiflow{Nodes: plants + depots + shops}
	m.Names = append(append(numbered("plant", plants), numbered("depot", depots)...), numbered("shop", shops)...)
	m.Commodities = numbered("product", products)
	lane := func(tail, head int, cost int64, capacity float64) {
		m.Arcs = append(m.Arcs, network.SharedArc{Tail: tail, Head: head, Cost: float64(cost), Capacity: capacity, Yield: 1})
	}
	made := make([]int64, plants)
	for shop := plants + depots; shop < m.Nodes; shop++ {
		var wanted int64
		for k := range products {
			amount := rng.between(1, mostDemand)
			wanted, made[k%plants] = wanted+amount, made[k%plants]+amount
			m.Supplies = append(m.Supplies,
				network.Supply{Node: k % plants, Commodity: k, Amount: float64(amount)},
				network.Supply{Node: shop, Commodity: k, Amount: float64(-amount)})
		}
		first := int(rng.below(int64(depots)))
		for i := range depotsPerShop {
			lane(plants+(first+i)%depots, shop, rng.between(5, 40), float64(rng.between(wanted/4, wanted)))
		}
		for plant := range plants {
			lane(plant, shop, rng.between(150, 250), math.Inf(1))
		}
	}
	for plant := range plants {
		for depot := range depots {
			for k := plant; k < products; k += plants {
				own := network.Terms{Arc: len(m.Arcs), Commodity: k, Cost: float64(rng.between(10, 60)), Capacity: math.Inf(1)}
				m.Terms = append(m.Terms, own)
			}
			fair := 1 + made[plant]/int64(depots)
			lane(plant, plants+depot, rng.between(10, 60), float64(rng.between(fair, 2*fair)))
		}
	}
	return m
}

func numbered(noun string, count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprint(noun, i+1))
	}
	return names
}

// Trips makes trips between random corners of a square grid of two-way streets. It may be solved with or without congestion.
// Each street has room for the trips that would use it if all went first along their row, and then along their column.
func Trips(side, trips int, seed int64) *network.Multiflow {
	const mostAmount = 20
	rng := newRandom(seed)
	side = max(side, 2)
	m, loads := &network.Multiflow{Nodes: side * side}, map[[2]int]int64{}
	for range max(trips, 1) {
		origin, amount := int(rng.below(int64(m.Nodes))), rng.between(1, mostAmount)
		destination := (origin + int(rng.between(1, int64(m.Nodes-1)))) % m.Nodes
		m.Trips = append(m.Trips, network.Trip{Origin: origin, Destination: destination, Amount: float64(amount)})
		for v := origin; v != destination; {
			next := v + towards(v, destination, side)
			loads[[2]int{v, next}] += amount
			v = next
		}
	}
	street := func(v, w int) {
		cost := float64(rng.between(1, 100))
		for _, ends := range [][2]int{{v, w}, {w, v}} {
			m.Arcs = append(m.Arcs, network.SharedArc{
				Tail: ends[0], Head: ends[1], Cost: cost, Capacity: float64(loads[ends] + rng.between(1, 2*mostAmount)),
				Yield: 1, B: network.DefaultB, Power: network.DefaultPower,
			})
		}
	}
	for v := range m.Nodes {
		if v%side < side-1 {
			street(v, v+1)
		}
		if v+side < m.Nodes {
			street(v, v+side)
		}
	}
	return m
}

// towards returns the step from a corner of a grid to the next on the way to another.
func towards(v, destination, side int) int {
	switch {
	case v%side < destination%side:
		return 1
	case v%side > destination%side:
		return -1
	case v < destination:
		return side
	}
	return -side
}

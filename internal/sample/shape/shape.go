// Package shape makes networks shaped like those of applications, for benchmarks and tests.
//
// Some shapes are held out. No constant of any solver may be chosen by them, so
// that they show how flowd does on networks that it was not tuned on.
package shape

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Shape is a family of feasible networks.
type Shape struct {
	Name    string
	HeldOut bool
	build   func(b *builder, arcs int)
}

// All lists the shapes.
var All = []Shape{
	{Name: "evacuation", build: evacuation},
	{Name: "adverts", build: adverts},
	{Name: "retiming", build: retiming},
	{Name: "cache", build: cache},
	{Name: "reservoirs", build: reservoirs},
	{Name: "traffic", build: traffic},
	{Name: "roster", build: roster},
	{Name: "containers", build: containers},
	{Name: "denoise", build: denoise},
	{Name: "clusters", build: clusters},
	{Name: "payments", build: payments},
	{Name: "buses", build: buses},
	{Name: "rentals", HeldOut: true, build: rentals},
	{Name: "schools", HeldOut: true, build: schools},
	{Name: "crashing", HeldOut: true, build: crashing},
	{Name: "rounding", HeldOut: true, build: rounding},
	{Name: "pipelines", HeldOut: true, build: pipelines},
	{Name: "colours", HeldOut: true, build: colours},
}

// Network returns the shape's network with about 2^size arcs, for a size of at least 10.
func (s Shape) Network(size int, seed uint64) *network.Network {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 0))}
	s.build(b, 1<<size)
	return &network.Network{
		Supply: network.Ints(b.supply, 0), Tail: b.tail, Head: b.head,
		Lower: network.Zeros(len(b.tail)), Upper: network.Ints(b.capacity, 0), Cost: network.Ints(b.cost, 0),
	}
}

// builder collects a network. Its numbers stay within int32, so that other solvers can read them.
type builder struct {
	*rand.Rand
	supply, capacity, cost []int64
	tail, head             []int32
}

// nodes adds some nodes, and returns the first.
func (b *builder) nodes(count int) int {
	b.supply = append(b.supply, make([]int64, count)...)
	return len(b.supply) - count
}

func (b *builder) arc(tail, head, capacity, cost int) {
	b.tail, b.head = append(b.tail, int32(tail)), append(b.head, int32(head))
	b.capacity, b.cost = append(b.capacity, int64(capacity)), append(b.cost, int64(cost))
}

// ship adds a supply at one node and as much demand at another.
func (b *builder) ship(from, to, amount int) {
	b.supply[from] += int64(amount)
	b.supply[to] -= int64(amount)
}

func (b *builder) between(low, high int) int { return low + b.IntN(high-low+1) }

// spread draws a number whose logarithm is uniform.
func (b *builder) spread(low, high int) int {
	return int(float64(low) * math.Pow(float64(high)/float64(low), b.Float64()))
}

// popular draws one of count things, the first far more often than the last.
func (b *builder) popular(count int) int { return int(float64(count) * math.Pow(b.Float64(), 3)) }

// point is in the unit square.
type point struct{ x, y float64 }

func (b *builder) points(count int) []point {
	points := make([]point, count)
	for i := range points {
		points[i] = point{b.Float64(), b.Float64()}
	}
	return points
}

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

// nearest returns the indices of the points nearest to p, in order.
func (p point) nearest(among []point, count int) []int {
	order := make([]int, len(among))
	distance := make([]float64, len(among))
	for i, q := range among {
		order[i], distance[i] = i, p.distance(q)
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(distance[i], distance[j]) })
	return order[:min(count, len(order))]
}

// eachStreet calls link for each pair of neighbours in a square grid.
func eachStreet(side int, link func(u, v int)) {
	for v := range side * side {
		if v%side+1 < side {
			link(v, v+1)
		}
		if v+side < side*side {
			link(v, v+side)
		}
	}
}

func root(x int, degree float64) int { return int(math.Pow(float64(x), 1/degree)) }

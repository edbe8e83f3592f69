// Package cuts generates large maximum flow problems in the shapes that applications give them.
package cuts

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// Family is one shape of problem, at any size.
type Family struct {
	Name string
	// HeldOut marks a family that only judges the solver. No constant or rule may be chosen by it.
	HeldOut bool
	draw    func(b *builder, arcs int)
}

// Families lists them all.
var Families = []Family{
	{Name: "volume", draw: volume},
	{Name: "photo", draw: photo},
	{Name: "scribbles", draw: scribbles},
	{Name: "stereo", draw: stereo},
	{Name: "pit", draw: pit},
	{Name: "community", draw: community},
	{Name: "levels", draw: levels},
	{Name: "pipeline", draw: pipeline},
	{Name: "roads", draw: roads},
	{Name: "deadlines", draw: deadlines},
	{Name: "disjoint", draw: disjoint},
	{Name: "seam", HeldOut: true, draw: seam},
	{Name: "surface", HeldOut: true, draw: surface},
	{Name: "projects", HeldOut: true, draw: projects},
	{Name: "evacuation", HeldOut: true, draw: evacuation},
	{Name: "rotations", HeldOut: true, draw: rotations},
}

// Generate draws a problem with roughly so many arcs, which must be at least 256.
func (f Family) Generate(arcs int, seed uint64) *network.Network {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 3)), count: 2}
	f.draw(b, arcs)
	return &network.Network{
		Kind: network.MaxFlow, Source: source, Sink: sink, Supply: network.Zeros(b.count), Tail: b.tail, Head: b.head,
		Lower: network.Zeros(len(b.tail)), Upper: network.Ints(b.capacity, 0), Cost: network.Zeros(len(b.tail)),
	}
}

const (
	source, sink = 0, 1
	// uncuttable stands for no limit, in a way that solvers with 32-bit capacities can read.
	uncuttable = 1 << 20
)

type builder struct {
	*rand.Rand
	count      int
	tail, head []int32
	capacity   []int64
}

// nodes adds some nodes, and returns the first.
func (b *builder) nodes(count int) int {
	b.count += count
	return b.count - count
}

func (b *builder) arc(tail, head, capacity int) {
	b.tail = append(b.tail, int32(tail))
	b.head = append(b.head, int32(head))
	b.capacity = append(b.capacity, int64(capacity))
}

// edge adds an arc each way.
func (b *builder) edge(u, v, capacity int) {
	b.arc(u, v, capacity)
	b.arc(v, u, capacity)
}

// weigh joins a node to the source if its weight is positive, or to the sink if it is negative.
func (b *builder) weigh(v, weight int) {
	if weight > 0 {
		b.arc(source, v, weight)
	} else if weight < 0 {
		b.arc(v, sink, -weight)
	}
}

func (b *builder) between(low, high int) int { return low + b.IntN(high-low+1) }

// popular draws from [0, count), favouring the small numbers heavily.
func (b *builder) popular(count int) int { return int(float64(count) * math.Pow(b.Float64(), 2.5)) }

// landscape returns a smooth random function, mostly within ±1, whose hills are about so wide.
func (b *builder) landscape(width float64) func(x, y, z int) float64 {
	var waves [6][4]float64
	for i := range waves {
		waves[i] = [4]float64{b.NormFloat64(), b.NormFloat64(), b.NormFloat64(), 2 * math.Pi * b.Float64()}
	}
	return func(x, y, z int) (height float64) {
		for _, w := range waves {
			height += math.Sin((w[0]*float64(x)+w[1]*float64(y)+w[2]*float64(z))*2/width+w[3]) / 3
		}
		return height
	}
}

// root returns the side of a square or a cube of so many cells.
func root(cells, dimensions int) int {
	return max(2, int(math.Pow(float64(cells), 1/float64(dimensions))))
}

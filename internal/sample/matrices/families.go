package matrices

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Family is a kind of large matrix.
type Family struct {
	Name string
	// HeldOut families are only for judging. No constant of the solver may be chosen by them.
	HeldOut bool
	draw    func(rng *rand.Rand, side int) *network.Matrix
}

// Draw returns a matrix of about side × side cells, with whole costs.
func (f Family) Draw(side int, seed uint64) *network.Matrix {
	return f.draw(rand.New(rand.NewPCG(seed, 4)), side)
}

// Families lists them all.
var Families = []Family{
	{Name: "uniform", draw: uniform},
	{Name: "plane", draw: plane},
	{Name: "grades", draw: grades},
	{Name: "product", draw: product},
	{Name: "clouds", draw: clouds},
	{Name: "plume", draw: plume},
	{Name: "line", draw: line},
	{Name: "depots", draw: depots},
	{Name: "spare", draw: spare},
	{Name: "windows", draw: windows},
	{Name: "tariffs", draw: tariffs},
	{Name: "skills", draw: skills},
	{Name: "tracks", draw: tracks},
	{Name: "embeddings", HeldOut: true, draw: embeddings},
	{Name: "towns", HeldOut: true, draw: towns},
	{Name: "images", HeldOut: true, draw: images},
	{Name: "tardiness", HeldOut: true, draw: tardiness},
	{Name: "schools", HeldOut: true, draw: schools},
}

func assignment(side int, cost func(i, j int) int64) *network.Matrix {
	return &network.Matrix{
		Rows: side, Columns: side, Supply: unitSupplies(side), Cost: network.Ints(fill(side, side, cost), 0),
		Capacity: new(network.NewDecimal(1, 0)),
	}
}

// transport gives the last column whatever the others leave of the supplies.
func transport(supply, demand []int64, cost func(i, j int) int64) *network.Matrix {
	amounts := slices.Clone(supply)
	var left, total int64
	for _, amount := range supply {
		left, total = left+amount, total+amount
	}
	for _, amount := range demand {
		amounts, left = append(amounts, -amount), left-amount
	}
	amounts[len(amounts)-1] -= left
	return &network.Matrix{
		Rows: len(supply), Columns: len(demand), Supply: network.Ints(amounts, 0),
		Cost: network.Ints(fill(len(supply), len(demand), cost), 0), Capacity: new(network.NewDecimal(total, 0)),
	}
}

// dealt returns a total, dealt out at random.
func dealt(rng *rand.Rand, count, total int) []int64 {
	amounts := make([]int64, count)
	for range total {
		amounts[rng.IntN(count)]++
	}
	return amounts
}

func ones(count int) []int64 { return slices.Repeat([]int64{1}, count) }

type point []float64

func points(count, dimensions int, coordinate func() float64) []point {
	return fill(1, count, func(_, _ int) point { return fill(1, dimensions, func(_, _ int) float64 { return coordinate() }) })
}

func (p point) squaredDistance(q point) (sum float64) {
	for k := range p {
		sum += (p[k] - q[k]) * (p[k] - q[k])
	}
	return sum
}

func distances(from, to []point) func(i, j int) int64 {
	return func(i, j int) int64 { return int64(1e6 * math.Sqrt(from[i].squaredDistance(to[j]))) }
}

func squaredDistances(from, to []point) func(i, j int) int64 {
	return func(i, j int) int64 { return int64(1e6 * from[i].squaredDistance(to[j])) }
}

// uniform has independent costs.
func uniform(rng *rand.Rand, side int) *network.Matrix {
	return assignment(side, func(_, _ int) int64 { return rng.Int64N(1e6) })
}

// plane matches points in a square by distance.
func plane(rng *rand.Rand, side int) *network.Matrix {
	return assignment(side, distances(points(side, 2, rng.Float64), points(side, 2, rng.Float64)))
}

// grades has a few distinct costs, which depend on both sides.
func grades(rng *rand.Rand, side int) *network.Matrix {
	level := points(2, side, rng.Float64)
	return assignment(side, func(i, j int) int64 { return int64(8*level[0][i]*level[1][j] + 2*rng.Float64()) })
}

// product is Machol and Wien's matrix, which is the worst case of shortest paths.
func product(_ *rand.Rand, side int) *network.Matrix {
	return assignment(side, func(i, j int) int64 { return int64(i * j) })
}

// clouds is transport between weighted points, by squared distance.
func clouds(rng *rand.Rand, side int) *network.Matrix {
	cost := squaredDistances(points(side, 2, rng.Float64), points(side, 2, rng.Float64))
	return transport(dealt(rng, side, 50*side), dealt(rng, side, 50*side), cost)
}

// plume is clouds with the supplies crowded into a corner.
func plume(rng *rand.Rand, side int) *network.Matrix {
	cost := squaredDistances(points(side, 2, func() float64 { return rng.Float64() / 2 }), points(side, 2, rng.Float64))
	return transport(dealt(rng, side, 50*side), dealt(rng, side, 50*side), cost)
}

// line is transport along a line, where very many plans tie.
func line(rng *rand.Rand, side int) *network.Matrix {
	at := fill(1, 2*side, func(_, _ int) int64 { return rng.Int64N(1e5) })
	cost := func(i, j int) int64 { return max(at[i]-at[side+j], at[side+j]-at[i]) }
	return transport(dealt(rng, side, 20*side), dealt(rng, side, 20*side), cost)
}

// depots serves many customers from a few depots.
func depots(rng *rand.Rand, side int) *network.Matrix {
	rows, columns := max(side/16, 1), 16*side
	cost := distances(points(rows, 2, rng.Float64), points(columns, 2, rng.Float64))
	return transport(dealt(rng, rows, 10*columns), dealt(rng, columns, 10*columns), cost)
}

// spare is a rectangular assignment. A last row takes the columns that are left over, at no cost.
func spare(rng *rand.Rand, side int) *network.Matrix {
	rows, columns := side*4/5, side*5/4
	cost := distances(points(rows, 2, rng.Float64), points(columns, 2, rng.Float64))
	return transport(append(ones(rows), int64(columns-rows)), ones(columns), func(i, j int) int64 {
		if i == rows {
			return 0
		}
		return cost(i, j)
	})
}

// windows forbids the pairs whose times are far apart.
func windows(rng *rand.Rand, side int) *network.Matrix {
	m := plane(rng, side)
	m.Forbidden = fill(side, side, func(i, j int) bool { return 5*max(i-j, j-i) > 3*side })
	return m
}

// tariffs is transport with a hundred distinct costs.
func tariffs(rng *rand.Rand, side int) *network.Matrix {
	cost := func(_, _ int) int64 { return 1 + rng.Int64N(100) }
	return transport(dealt(rng, side, 500*side), dealt(rng, side*3/4, 500*side), cost)
}

// skills gives jobs to workers of five trades. A huge cost stands for a job outside the worker's trade.
func skills(rng *rand.Rand, side int) *network.Matrix {
	trade := fill(1, 2*side, func(_, _ int) int { return rng.IntN(5) })
	return assignment(side, func(i, j int) int64 {
		if trade[i] != trade[side+j] {
			return 1e8
		}
		return rng.Int64N(1e4)
	})
}

// tracks matches objects with their sightings. A huge cost stands for a pair that is too far apart.
func tracks(rng *rand.Rand, side int) *network.Matrix {
	objects := points(side, 2, rng.Float64)
	sightings := fill(1, side, func(_, k int) point {
		if rng.IntN(10) == 0 {
			return point{rng.Float64(), rng.Float64()}
		}
		return point{objects[k][0] + rng.NormFloat64()/100, objects[k][1] + rng.NormFloat64()/100}
	})
	cost := distances(objects, sightings)
	return assignment(side, func(i, j int) int64 {
		if c := cost(i, j); c < 3e4 {
			return c
		}
		return 1e9
	})
}

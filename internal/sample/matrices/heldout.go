package matrices

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/network"
)

// embeddings matches vectors of many dimensions, a few of which are near to all.
func embeddings(rng *rand.Rand, side int) *network.Matrix {
	return assignment(side, squaredDistances(points(side, 32, rng.NormFloat64), points(side, 32, rng.NormFloat64)))
}

// towns matches points that lie in clusters of unequal sizes, so that some must travel far.
func towns(rng *rand.Rand, side int) *network.Matrix {
	centres := points(12, 2, rng.Float64)
	settle := func(_, _ int) point {
		centre := centres[rng.IntN(len(centres))]
		return point{centre[0] + rng.NormFloat64()/100, centre[1] + rng.NormFloat64()/100}
	}
	return assignment(side, distances(fill(1, side, settle), fill(1, side, settle)))
}

// images is the earth mover's distance between two pictures of blobs, by squared distance on their grid.
func images(rng *rand.Rand, side int) *network.Matrix {
	width := int(math.Sqrt(float64(side)))
	picture := func() []int64 {
		ink, centres := make([]int64, width*width), points(4, 2, rng.Float64)
		near := func(x float64) int { return min(max(int((x+rng.NormFloat64()/6)*float64(width)), 0), width-1) }
		for k := range 100 * side {
			centre := centres[k%len(centres)]
			ink[near(centre[0])*width+near(centre[1])]++
		}
		return ink
	}
	return transport(picture(), picture(), func(i, j int) int64 {
		dx, dy := i%width-j%width, i/width-j/width
		return int64(dx*dx + dy*dy)
	})
}

// tardiness gives jobs their turns on a machine, at a cost for each turn past the due one.
func tardiness(rng *rand.Rand, side int) *network.Matrix {
	job := points(side, 2, rng.Float64)
	return assignment(side, func(i, j int) int64 {
		weight, due := 1+int(20*job[i][0]), int(0.7*job[i][1]*float64(side))
		return int64(weight * max(j-due, 0))
	})
}

// schools places pupils by their marks, from 1 to 10, for schools that differ in renown.
func schools(rng *rand.Rand, side int) *network.Matrix {
	pupils, count := 8*side, max(side/8, 1)
	renown := points(1, count, rng.Float64)[0]
	mark := func(_, j int) int64 { return 1 + int64(6*renown[j]+4*rng.Float64()) }
	return transport(ones(pupils), dealt(rng, count, pupils), mark)
}

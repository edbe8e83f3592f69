package netgen

import "github.com/flowd-engine/flowd/network"

// grid calls link for each pair of neighbours in a square, with the row or column that they share.
func grid(side int64, link func(a, b, line int64)) {
	for v := range side * side {
		if x := v % side; x+1 < side {
			link(v, v+1, v/side)
		}
		if v+side < side*side {
			link(v, v+side, v%side)
		}
	}
}

// Streets makes a square grid of two-way streets, every sixteenth of them fast and
// wide, with a few scattered depots and customers. Its paths are long.
func Streets(side int, seed int64) *network.Network {
	const load = 40 // the narrowest street's capacity
	s, rng := int64(max(side, 2)), newRandom(seed)
	b := newBuilder(s*s, 4*s*(s-1))
	grid(s, func(u, v, line int64) {
		upper, cost := load+20*rng.below(2), rng.between(100, 999)
		if line%16 == 0 {
			upper, cost = 100, cost/3
		}
		b.arc(u, v, upper, cost)
		b.arc(v, u, upper, cost)
	})
	// Each trip has a row and a column of its own, which makes the grid feasible.
	rows, columns := rng.shuffled(0, s), rng.shuffled(0, s)
	for trip := range (s + 3) / 4 {
		b.supply[rows[trip]*s+rng.below(s)] += load
		b.supply[rng.below(s)*s+columns[trip]] -= load
	}
	return b.network()
}

// Pixels makes the earth mover's distance between two smooth pictures on a square
// grid. Nearly every node has a supply or a demand.
func Pixels(side int, seed int64) *network.Network {
	const blobs = 8 // in each picture
	s, rng := int64(max(side, 2)), newRandom(seed)
	b := newBuilder(s*s, 4*s*(s-1))
	near := func(centre int64) int64 {
		for range 4 {
			centre += rng.between(-s/8, s/8)
		}
		return (centre + s) % s
	}
	for blob := range int64(2 * blobs) {
		x, y := rng.below(s), rng.below(s)
		for range s * s {
			b.supply[near(y)*s+near(x)] += 1 - blob%2*2
		}
	}
	grid(s, func(u, v, _ int64) {
		cost := rng.between(90, 110)
		b.arc(u, v, blobs*s*s, cost)
		b.arc(v, u, blobs*s*s, cost)
	})
	return b.network()
}

// Clouds makes optimal transport between two random clouds, each of so many points
// in the plane. Every pair has an arc that costs the square of its length.
func Clouds(points int, seed int64) *network.Network { return clouds(points, seed, 1) }

// Plume is [Clouds] with the supplies crowded into one corner, so that most goods
// must pass the nearest demands by.
func Plume(points int, seed int64) *network.Network { return clouds(points, seed, 2) }

func clouds(points int, seed, crowding int64) *network.Network {
	const extent, mass = 1000, 50
	k, rng := int64(max(points, 1)), newRandom(seed)
	b := newBuilder(2*k, k*k)
	x, y := make([]int64, 2*k), make([]int64, 2*k)
	for v := range x {
		x[v], y[v] = rng.below(extent), rng.below(extent)
	}
	for u := range k {
		x[u], y[u] = x[u]/crowding, y[u]/crowding
	}
	for range mass * k {
		b.supply[rng.below(k)]++
		b.supply[k+rng.below(k)]--
	}
	for u := range k {
		for v := k; v < 2*k; v++ {
			b.arc(u, v, mass*k, (x[u]-x[v])*(x[u]-x[v])+(y[u]-y[v])*(y[u]-y[v]))
		}
	}
	return b.network()
}

package netgen

import (
	"math/bits"
	"math/rand/v2"
)

// random draws from PCG's own stream, which no Go release changes.
type random struct{ pcg *rand.PCG }

func newRandom(seed int64) random { return random{rand.NewPCG(uint64(seed), 0x666c6f7764)} }

func (r random) below(n int64) int64 {
	high, _ := bits.Mul64(r.pcg.Uint64(), uint64(n))
	return int64(high)
}

func (r random) between(low, high int64) int64 { return low + r.below(high-low+1) }

func (r random) percent(chance int64) bool { return r.below(100) < chance }

// shuffled returns the numbers from first, count of them, in random order.
func (r random) shuffled(first, count int64) []int64 {
	values := make([]int64, count)
	for i := range count {
		j := r.below(i + 1)
		values[i], values[j] = values[j], first+i
	}
	return values
}

// split returns count positive numbers that add up to total.
func (r random) split(total, count int64) []int64 {
	parts, share := make([]int64, count), (total-count)/count
	for i := range parts {
		own := r.below(share + 1)
		parts[i] += 1 + own
		parts[r.below(count)] += share - own
	}
	parts[r.below(count)] += (total - count) % count
	return parts
}

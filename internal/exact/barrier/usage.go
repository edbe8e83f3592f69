package barrier

import "math"

// usage counts variables by how many times their value a whole step would take from them.
// A class is a float32's sign, its exponent and three more bits.
type usage [1 << 12]int32

const classShift = 20

func (u *usage) add(used float32) { u[math.Float32bits(used)>>classShift]++ }

// takeBoth returns the sum of two counts, and clears them.
func takeBoth(u, v *usage) (sum usage) {
	for class := range sum {
		sum[class], u[class], v[class] = u[class]+v[class], 0, 0
	}
	return sum
}

// longestStep returns the largest share of the step at which the squares of the overshoots sum to no more than allowed.
// Each square is capped, so that a few wild arcs cannot hold back all the others.
func (u *usage) longestStep(allowed float64) float64 {
	least := func(class uint32) float64 { return float64(math.Float32frombits(class << classShift)) }
	one, huge := math.Float32bits(1)>>classShift, math.Float32bits(1e6)>>classShift
	var beyond int32
	for _, count := range u[huge : len(u)/2] {
		beyond += count
	}
	end := huge
	for end > one && u[end-1] == 0 {
		end--
	}
	for limit := one; limit < huge; limit++ {
		overshoot := float64(beyond) * mostSquare
		for class := limit; class < end; class++ {
			over := least(class+1)/least(limit) - 1
			overshoot += float64(float64(u[class]) * min(over*over, mostSquare))
		}
		if overshoot <= allowed {
			return 1 / least(limit)
		}
	}
	return 1 / least(huge)
}

// between counts the variables of which a whole step would use a share from low to high.
func (u *usage) between(low, high float32) (count int32) {
	for _, inClass := range u[math.Float32bits(low)>>classShift : math.Float32bits(high)>>classShift] {
		count += inClass
	}
	return count
}

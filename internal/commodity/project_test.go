package commodity

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAProjectionMeetsItsBoundsAtTheLeastToll(t *testing.T) {
	signs := map[float64]int{}
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var p Projection
		var inside float64 // the total of some flows within their own bounds
		for range 1 + rng.IntN(12) {
			lower, room := rng.Float64(), []float64{0, rng.Float64(), math.Inf(1)}[rng.IntN(3)]
			p.Wanted, p.Step = append(p.Wanted, 5*rng.NormFloat64()), append(p.Step, math.Exp(3*rng.NormFloat64()))
			p.Lower, p.Upper, inside = append(
				p.Lower,
				lower,
			), append(
				p.Upper,
				lower+room,
			), inside+lower+min(
				room,
				2,
			)*rng.Float64()
		}
		least, most, flows := inside-rng.Float64(), inside+rng.Float64(), make([]float64, len(p.Step))
		toll, total := p.Onto(flows, least, most, 10*rng.NormFloat64()), 0.0
		for k, flow := range flows {
			total += flow
			if want := min(max(p.Wanted[k]-p.Step[k]*toll, p.Lower[k]), p.Upper[k]); math.Abs(flow-want) > 1e-9 {
				t.Fatalf("seed %d: flow %d is %v, and not %v", seed, k, flow, want)
			}
		}
		const noise = 1e-9
		atMost, atLeast := math.Abs(total-most) < noise, math.Abs(total-least) < noise
		if total < least-noise || total > most+noise || toll > 0 && !atMost || toll < 0 && !atLeast {
			t.Fatalf("seed %d: the total is %v at the toll %v, within %v and %v", seed, total, toll, least, most)
		}
		signs[min(max(toll*math.MaxFloat64, -1), 1)]++
	}
	if min(signs[-1], signs[0], signs[1]) < 100 {
		t.Errorf("the tolls' signs were %v", signs)
	}
}

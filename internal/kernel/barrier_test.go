package kernel

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

// wholeStep runs the passes on some arcs with a guard arc after them, and returns all that they wrote.
func wholeStep(k interiorKernels, arcs int) (Interior, [4][]float32) {
	rng := rand.New(rand.NewPCG(uint64(arcs), 0))
	random := func() []float32 {
		values := make([]float32, arcs+1)
		for i := range values {
			values[i] = float32(math.Exp(3 * rng.NormFloat64()))
		}
		return values
	}
	var all Interior
	for _, column := range all.Columns() {
		*column = random()
	}
	c, drop := all.Slice(0, arcs), random()[:arcs]
	out := [4][]float32{random(), random(), random(), random()}
	k.weigh(&c, out[0][:arcs], out[1][:arcs], 100)
	k.direct(&c, drop, out[2][:arcs], out[3][:arcs])
	k.centre(&c, out[0][:arcs], 0.3, 0.7, 9)
	k.direct(&c, drop, out[2][:arcs], out[3][:arcs])
	k.advance(&c, 0.8, 0.6, 0.05, 9, 4)
	return all, out
}

func TestInteriorKernelsMatchTheirTwins(t *testing.T) {
	for _, arcs := range []int{0, 1, 7, 8, 9, 1003} {
		wantArcs, wantOut := wholeStep(interiorGo, arcs)
		for _, set := range available {
			gotArcs, gotOut := wholeStep(set.interior, arcs)
			if !reflect.DeepEqual(gotArcs, wantArcs) || !reflect.DeepEqual(gotOut, wantOut) {
				t.Errorf("%s differs on %d arcs", set.name, arcs)
			}
		}
		for a := range arcs {
			if least := min(wantArcs.X[a], wantArcs.S[a], wantArcs.Z[a], wantArcs.W[a]); !(least > 0) {
				t.Errorf("arc %d of %d left the interior", a, arcs)
			}
		}
	}
}

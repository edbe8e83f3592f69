package chart

import (
	"bytes"
	"image/png"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestTheScaleHoldsEveryResidualInOrderWithFewTicks(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		line, spread := Line{Points: [][2]float64{{0, 0}}}, 300*rng.Float64()
		for i := range rng.IntN(4) {
			line.Add(float64(i), math.Pow(10, spread*(2*rng.Float64()-1)))
		}
		s := scaleOf([]Line{line})
		for _, point := range line.Points[1:] {
			if h := s.height(point[1]); h <= s.height(0) || h > s.high {
				t.Fatalf("seed %d: %v is at %v on %+v", seed, point[1], h, s)
			}
		}
		if ticks := len(s.ticks()); ticks < 3 || ticks > mostTicks+2 { // The zero and the lowest power come besides.
			t.Fatalf("seed %d: %+v has %d ticks", seed, s, ticks)
		}
	}
}

func TestResidualsThatOverflowSpoilNoChart(t *testing.T) {
	line := Line{Name: "gap"}
	for i, residual := range []float64{1, math.NaN(), math.Inf(1), 0} {
		line.Add(float64(i), residual)
	}
	var vector, raster bytes.Buffer
	for format, out := range map[string]*bytes.Buffer{"svg": &vector, "png": &raster} {
		if err := Write(out, format, Labels{X: "seconds"}, []Line{line}); err != nil {
			t.Fatal(err)
		}
	}
	if text := vector.String(); !strings.Contains(text, ">gap<") || strings.Contains(text, "NaN") {
		t.Errorf("the SVG is %.500s", text)
	}
	if _, err := png.Decode(&raster); err != nil {
		t.Error(err)
	}
}

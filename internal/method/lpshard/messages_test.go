package lpshard

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

func TestMessagesKeepTheirBytes(t *testing.T) {
	stamp := mesh.Stamp{From: 3, Round: 7}
	wiretest.Check(t, new(part), &epochMessage{length: 40, parameters: []float64{1, 2}},
		`{"kind":"epoch","from":0,"to":2,"round":40,"values":[1,2]}`)
	wiretest.Check(t, new(part), &linesMessage{Stamp: stamp, columns: []float64{1, 2}, rows: []float64{3}},
		`{"kind":"lines","from":3,"to":2,"round":7,"ints":[2],"values":[1,2,3]}`)
	wiretest.Check(t, new(part), &sumsMessage{from: 3, sums: []float64{1, 2}},
		`{"kind":"sums","from":3,"to":2,"round":0,"values":[1,2]}`)
	wiretest.Check(t, new(part), &totalsMessage{totals: []float64{1, 2}},
		`{"kind":"totals","from":0,"to":2,"round":0,"values":[1,2]}`)
	wiretest.Check(t, new(part), &pointMessage{from: 3, x: []float64{1, 2}, y: []float64{3}, sums: []float64{4}},
		`{"kind":"point","from":3,"to":2,"round":0,"ints":[2,1],"values":[1,2,3,4]}`)
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	for _, p := range []mesh.Packet{
		{Kind: "unknown"},
		{Kind: "lines"},
		{Kind: "lines", Ints: []int32{-1}},
		{Kind: "point", Ints: []int32{1, 1}, Values: []float64{1}},
	} {
		if m := new(part).Unpack(p); m != nil {
			t.Errorf("%+v was read as %+v", p, m)
		}
	}
}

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
		`{"kind":"lines","from":3,"to":2,"round":7,"values":[1,2,3],"longs":[2]}`)
	wiretest.Check(t, new(part), &totalsMessage{totals: []float64{1, 2}},
		`{"kind":"totals","from":0,"to":2,"round":0,"values":[1,2]}`)
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	for _, p := range []mesh.Packet{
		{Kind: "unknown"},
		{Kind: "lines"},
		{Kind: "lines", Longs: []int64{-1}},
		{Kind: "lines", Longs: []int64{2}, Values: []float64{1}},
	} {
		if m := new(part).Unpack(p); m != nil {
			t.Errorf("%+v was read as %+v", p, m)
		}
	}
}

package altstep

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

func TestMessagesKeepTheirBytes(t *testing.T) {
	stamp := mesh.Stamp{From: 3, Round: 7}
	wiretest.Check(t, new(plainShard),
		&epochMessage{iterations: 40, epoch: epoch{length: 5, lambdaFlow: 1, lambdaPrice: 2, rho: 3, unit: 4}},
		`{"kind":"epoch","from":0,"to":2,"round":40,"values":[5,1,2,3,4]}`)
	wiretest.Check(t, new(plainShard), mesh.Collect{}, `{"kind":"collect","from":0,"to":2,"round":0}`)
	wiretest.Check(t, new(plainShard), &priceMessage{from: 3, step: 4, price: 1.5, perArc: -2},
		`{"kind":"price","from":3,"to":2,"round":4,"values":[1.5,-2]}`)
	wiretest.Check(t, new(plainShard), &flowMessage{from: 9, step: 4, flow: 12.5},
		`{"kind":"flow","from":9,"to":2,"round":4,"values":[12.5]}`)
	wiretest.Check(t, new(slicedShard), &picksMessage{Stamp: stamp, halves: []int32{4, 5}},
		`{"kind":"picks","from":3,"to":2,"round":7,"ints":[4,5]}`)
	wiretest.Check(t, new(plainShard), &alphaMessage{Stamp: stamp, alpha: []float64{0.1}},
		`{"kind":"alpha","from":3,"to":2,"round":7,"values":[0.1]}`)
	wiretest.Check(t, new(slicedShard), &alpha32Message{Stamp: stamp, alpha: []float32{0.1}},
		`{"kind":"alpha","from":3,"to":2,"round":7,"singles":[0.1]}`)
	wiretest.Check(t, new(slicedShard), &alpha32Message{Stamp: stamp},
		`{"kind":"alpha","from":3,"to":2,"round":7}`)
	wiretest.Check(t, new(plainShard), &pricesMessage{Stamp: stamp, prices: []float64{1, 2}},
		`{"kind":"prices","from":3,"to":2,"round":7,"values":[1,2]}`)
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	for _, p := range []mesh.Packet{
		{Kind: "unknown"},
		{Kind: "epoch", Values: []float64{1}},
		{Kind: "price", Values: []float64{1}},
		{Kind: "flow"},
	} {
		if m := new(plainShard).Unpack(p); m != nil {
			t.Errorf("%+v was read as %+v", p, m)
		}
	}
}

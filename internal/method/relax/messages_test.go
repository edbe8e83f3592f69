package relax

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

func TestMessagesKeepTheirBytes(t *testing.T) {
	wiretest.Check(t, new(block), &valuesMessage{from: 3, version: 7, values: []float64{1, 2}},
		`{"kind":"values","from":3,"to":2,"round":7,"values":[1,2]}`)
	wiretest.Check(t, new(block), &tickMessage{from: 2},
		`{"kind":"tick","from":2,"to":2,"round":0}`)
	wiretest.Check(t, new(block), &orderMessage{snapshot: 4, order: order{freezeAt: 9, shift: 1, damping: 0.5}},
		`{"kind":"order","from":0,"to":2,"round":4,"values":[9,1,0.5]}`)
	wiretest.Check(t, new(block), &orderMessage{snapshot: 4, order: order{freezeAt: 9, shift: 1, full: true, margin: 2}},
		`{"kind":"order","from":0,"to":2,"round":4,"values":[9,1,0,2]}`)
	wiretest.Check(t, new(block), &frozenMessage{from: 3, snapshot: 4, values: []float64{1}},
		`{"kind":"frozen","from":3,"to":2,"round":4,"values":[1]}`)
	wiretest.Check(t, new(block), mesh.Collect{}, `{"kind":"collect","from":0,"to":2,"round":0}`)
}

func TestMalformedPacketsAreRefused(t *testing.T) {
	for _, p := range []mesh.Packet{
		{Kind: "unknown"},
		{Kind: "order", Values: []float64{1}},
	} {
		if m := new(block).Unpack(p); m != nil {
			t.Errorf("%+v was read as %+v", p, m)
		}
	}
}

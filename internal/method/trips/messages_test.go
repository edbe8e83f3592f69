package trips

import (
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

func TestMessagesKeepTheirBytes(t *testing.T) {
	wiretest.Check(t, new(shard), &epochMessage{epoch{length: 40, step: 0.5, flowUnit: 2, costUnit: 1}},
		`{"kind":"epoch","from":0,"to":2,"round":40,"values":[0.5,2,1]}`)
	wiretest.Check(t, new(shard), &vectorMessage{mesh.Stamp{From: 3, Round: 7}, []float64{1, 2}},
		`{"kind":"loads","from":3,"to":2,"round":7,"values":[1,2]}`)
	if m := new(shard).Unpack(mesh.Packet{Kind: kindEpoch}); m != nil {
		t.Errorf("an empty epoch was read as %+v", m)
	}
}

package mesh_test

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/wiretest"
)

// holder answers with its one number.
type holder struct {
	mesh.Part
	id    mesh.ID
	value float64
}

func (h *holder) Receive(m mesh.Message, out mesh.Outbox) {
	if m == (mesh.Collect{}) {
		out.Send(mesh.Coordinator, &mesh.Point{From: h.id, Indices: []int32{int32(h.id)}, Primal: []float64{h.value}})
	} else {
		out.Send(mesh.Coordinator, &mesh.Sums{From: h.id, Values: []float64{h.value, h.value}})
	}
}

// script asks for sums twice, and then for the points.
type script struct {
	totals [][]float64
	whole  *mesh.Point
}

func (*script) Begin() mesh.Message { return mesh.Start{} }

func (s *script) Summed(total []float64) mesh.Message {
	s.totals = append(s.totals, total)
	if len(s.totals) < 2 {
		return s.Begin()
	}
	return mesh.Collect{}
}

func (s *script) Collected(whole *mesh.Point) mesh.Message {
	s.whole = whole
	return nil
}

func TestAnswersAreCombinedInOrderOfPart(t *testing.T) {
	values := []float64{1e30, -1e30, 3} // Rounding loses the 3 unless it is added last.
	want := &script{
		totals: [][]float64{{3, 2e30}, {3, 2e30}},
		whole:  &mesh.Point{Indices: []int32{1, 2, 3}, Primal: values, Sums: []float64{}},
	}
	for seed := range uint64(50) {
		got := new(script)
		parts := []mesh.Part{mesh.NewCoordinator(got, len(values), mesh.Totals{Start: []float64{0, 2e30}, Largest: 1})}
		for i, value := range values {
			parts = append(parts, &holder{id: mesh.PartID(i), value: value})
		}
		if done := mesh.Simulate(parts, seed); !done || !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: got %v and %+v", seed, got.totals, got.whole)
		}
	}
}

func TestAnswersKeepTheirBytes(t *testing.T) {
	c := mesh.NewCoordinator(new(script), 3, mesh.Totals{Start: make([]float64, 2)})
	wiretest.Check(t, c, &mesh.Sums{From: 3, Values: []float64{1, 2}}, `{"kind":"sums","from":3,"to":2,"round":0,"values":[1,2]}`)
	wiretest.Check(t, c,
		&mesh.Point{From: 3, Indices: []int32{8}, Primal: []float64{9}, Dual: []float64{1, 2}, Sums: []float64{4}},
		`{"kind":"point","from":3,"to":2,"round":0,"ints":[8],"values":[9,1,2,4],"longs":[1,2]}`)
	for _, p := range []mesh.Packet{
		{From: 1, Kind: "unknown"},
		{From: 1, Kind: "sums", Values: []float64{1}},
		{From: mesh.Coordinator, Kind: "sums", Values: []float64{1, 2}},
		{From: 1, Kind: "point"},
		{From: 1, Kind: "point", Longs: []int64{1, 1}, Values: []float64{1}},
		{From: 1, Kind: "point", Longs: []int64{0, 0}, Ints: []int32{1}},
	} {
		if m := c.Unpack(p); m != nil {
			t.Errorf("%+v was read as %+v", p, m)
		}
	}
}

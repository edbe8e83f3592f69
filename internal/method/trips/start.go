package trips

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// CheckpointAt returns a point of a plain form as a checkpoint. It parts each origin's flows into paths.
func CheckpointAt(m *network.Multiflow, point network.Shared) *mesh.Checkpoint {
	origins := originsOf(m)
	w := walker{problem: m, left: make([]float64, len(m.Arcs)), entering: make([][]int32, m.Nodes)}
	for k, o := range origins {
		w.take(&point.Commodities[k])
		for i := range o.Trips {
			w.part(o.Node, &o.Trips[i])
		}
	}
	tolls := make([]float64, len(m.Arcs))
	for a, toll := range point.Tolls {
		if !math.IsInf(m.Arcs[a].Capacity, 1) {
			tolls[a] = max(toll, 0)
		}
	}
	return &mesh.Checkpoint{Primal: packPaths(origins), Dual: tolls}
}

// walker finds paths in the flows of one origin.
type walker struct {
	problem *network.Multiflow
	// left has, by arc, the flow that no path has yet. entering lists the origin's arcs by their heads.
	left     []float64
	entering [][]int32
}

func (w *walker) take(own *network.CommodityFlow) {
	clear(w.left)
	clear(w.entering)
	for i, number := range own.Arcs {
		head := w.problem.Arcs[number-1].Head
		w.left[number-1], w.entering[head] = own.Flows[i], append(w.entering[head], int32(number-1))
	}
}

// part gives a trip paths that add up to its amount, or none if no flow reaches it.
func (w *walker) part(from int32, t *trip) {
	var found float64
	for found < t.Amount*(1-leastSaving) {
		p := w.fullestPath(from, t.Destination, t.Amount-found)
		if p.Flow == 0 {
			break
		}
		for _, a := range p.Arcs {
			w.left[a] -= p.Flow
		}
		t.Paths, found = append(t.Paths, p), found+p.Flow
	}
	for i := range t.Paths {
		t.Paths[i].Flow *= t.Amount / found
	}
}

// fullestPath walks back by the arcs with the most flow left. It has no flow if it is stuck, goes round, or crosses a zone.
func (w *walker) fullestPath(from, to int32, most float64) path {
	p := path{Flow: most}
	for v := int(to); v != int(from); v = w.problem.Arcs[p.Arcs[len(p.Arcs)-1]].Tail {
		best := int32(-1)
		for _, a := range w.entering[v] {
			if w.left[a] > 0 && (best < 0 || w.left[a] > w.left[best]) {
				best = a
			}
		}
		crossesZone := v != int(to) && slices.Contains(w.problem.Zones, v)
		if best < 0 || len(p.Arcs) == w.problem.Nodes || crossesZone {
			return path{}
		}
		p.Arcs, p.Flow = append(p.Arcs, best), min(p.Flow, w.left[best])
	}
	return p
}

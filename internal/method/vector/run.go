package vector

import (
	"math"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Run is the method on one problem. Running its parts iterates until the settings say stop, and running them again goes on.
type Run struct {
	problem  *network.Multiflow
	settings commodity.Settings
	number   []int32 // the nodes' new numbers, if any

	schedule *commodity.Schedule
	epoch    epoch
	last     *sums // nil before the first epoch
	status   commodity.Status
	point    *mesh.Point
}

// ShardsWorth returns how many shards a problem's work would repay.
func ShardsWorth(m *network.Multiflow) int {
	return (m.Nodes + len(m.Arcs)) * widthOf(len(m.Commodities)) / lanesPerShard
}

// New prepares a run on the plain form of a problem that has a node.
func New(m *network.Multiflow, settings commodity.Settings) *Run {
	if settings.From != nil && !fits(m, settings.From) {
		settings.From = nil
	}
	r := &Run{problem: m, settings: settings, schedule: commodity.NewSchedule(m, settings, pace)}
	if settings.Daemons > 1 {
		r.number = partition.Order(m.Nodes, settings.Daemons, func(yield func(u, v int32) bool) {
			for _, arc := range m.Arcs {
				if !yield(int32(arc.Tail), int32(arc.Head)) {
					return
				}
			}
		})
	}
	if from := settings.From; from != nil {
		r.status.Iterations = from.Iterations
	}
	return r
}

// Parts returns the coordinator, and the others.
func (r *Run) Parts() (mesh.Part, []mesh.Spec) {
	specs := r.cut()
	return mesh.NewCoordinator(
		r,
		len(specs),
		mesh.Totals{Start: make([]float64, sumCount), Largest: sumCount - largestSurplus},
	), specs
}

// Begin is part of [mesh.Director], as are Summed and Collected. The first epoch has no steps: it measures the start.
func (r *Run) Begin() mesh.Message {
	if last := r.last; last != nil {
		r.epoch.length = r.schedule.Next(r.status.Iterations, last[sumFlowMoved], last[sumPriceMoved], last[sumStep])
		r.epoch.accuracy = tollAccuracy * math.Sqrt(last[sumSurplus]/float64(r.problem.Nodes*len(r.problem.Commodities)))
	}
	r.epoch.step, r.epoch.flowUnit = r.schedule.Step, r.schedule.FlowUnit
	return &epochMessage{r.epoch}
}

// Summed ends an epoch, and either begins another or asks for the iterate.
func (r *Run) Summed(total []float64) mesh.Message {
	r.last = new(sums(total))
	s, status := r.last, &r.status
	status.Iterations += int64(r.epoch.length)
	status.Work += int64(s[sumWork])
	status.Objective, status.Bound = s[sumCost], s[sumCost]-s[sumGap]
	gap := commodity.Gap(status.Objective, status.Bound)
	status.Residuals = network.Residuals{Primal: s[largestSurplus], Dual: s[largestViolation], Gap: gap}
	proceed := r.settings.Proceed(*status)
	if most := r.settings.MaxIterations; proceed && (most == 0 || status.Iterations < most) {
		return r.Begin()
	}
	return mesh.Collect{}
}

// Collected keeps the iterate.
func (r *Run) Collected(whole *mesh.Point) mesh.Message {
	r.point = whole
	if r.number != nil {
		commodities, moved := len(r.problem.Commodities), whole.Dual
		whole.Dual = make([]float64, 0, len(moved))
		for _, v := range r.number {
			whole.Dual = append(whole.Dual, moved[int(v)*commodities:][:commodities]...)
		}
	}
	return nil
}

// An iterate has an entry for each commodity on each arc, and after them one for the arc's toll.
func entriesPerArc(m *network.Multiflow) int { return len(m.Commodities) + 1 }

// Checkpoint returns what a later run needs to go on from where this one stopped.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{
		Iterations: r.status.Iterations, Step: r.epoch.step, Indices: r.point.Indices, Primal: r.point.Primal, Dual: r.point.Dual,
	}
}

// CheckpointAt returns a point of a plain form as a checkpoint. It is the inverse of [Run.Iterate].
func CheckpointAt(m *network.Multiflow, point network.Shared) *mesh.Checkpoint {
	c := &mesh.Checkpoint{Dual: make([]float64, m.Nodes*len(m.Commodities))}
	add := func(a, entry int, value float64) {
		c.Indices, c.Primal = append(c.Indices, int32(a*entriesPerArc(m)+entry)), append(c.Primal, value)
	}
	for k, own := range point.Commodities {
		for i, number := range own.Arcs {
			add(number-1, k, own.Flows[i])
		}
		for v, price := range own.Prices {
			c.Dual[v*len(m.Commodities)+k] = price
		}
	}
	for a, toll := range point.Tolls {
		add(a, len(m.Commodities), toll)
	}
	return c
}

// fits reports whether a checkpoint could be of a run on a problem.
func fits(m *network.Multiflow, c *mesh.Checkpoint) bool {
	for _, i := range c.Indices {
		if i < 0 || int(i) >= len(m.Arcs)*entriesPerArc(m) {
			return false
		}
	}
	return len(c.Indices) == len(c.Primal) && len(c.Dual) == m.Nodes*len(m.Commodities)
}

// Iterate returns the flows, prices and tolls at which the run stopped.
func (r *Run) Iterate() network.Shared {
	m := r.problem
	it, entries := commodity.Empty(m), denseEntries(m, r.point.Indices, r.point.Primal)
	for a := range m.Arcs {
		own := entries[a*entriesPerArc(m):][:entriesPerArc(m)]
		for k := range it.Commodities {
			if c := &it.Commodities[k]; own[k] != 0 {
				c.Arcs, c.Flows = append(c.Arcs, a+1), append(c.Flows, own[k])
			}
		}
		it.Tolls[a] = own[len(m.Commodities)]
	}
	for k := range it.Commodities {
		prices := make([]float64, m.Nodes)
		for v := range prices {
			prices[v] = r.point.Dual[v*len(m.Commodities)+k]
		}
		it.Commodities[k].Prices = prices
	}
	return it
}

func denseEntries(m *network.Multiflow, indices []int32, values []float64) []float64 {
	entries := make([]float64, len(m.Arcs)*entriesPerArc(m))
	for i, index := range indices {
		entries[index] = values[i]
	}
	return entries
}

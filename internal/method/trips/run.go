package trips

import (
	"cmp"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/network"
)

// Run is the alternating step on one problem.
// Running its parts iterates until the settings say stop, and running them again goes on.
type Run struct {
	problem  *network.Multiflow
	settings commodity.Settings
	specs    []mesh.Spec

	schedule *commodity.Schedule
	epoch    epoch
	last     *sums // nil before the first epoch
	status   commodity.Status
	point    *mesh.Point
}

// ShardsWorth returns how many shards a problem's work would repay.
func ShardsWorth(m *network.Multiflow) int {
	origins := len(m.CommodityNames())
	return min(origins, origins*len(m.Arcs)/scansPerShard)
}

// New prepares a run on a plain form that has trips. With no shards in the settings, each origin has one, up to a limit.
func New(m *network.Multiflow, settings commodity.Settings) *Run {
	r := &Run{problem: m, settings: settings, schedule: commodity.NewSchedule(m, settings, pace)}
	common := piece{Roads: roadsOf(m), Tolls: make([]float64, len(m.Arcs))}
	for _, arc := range m.Arcs {
		common.Cost, common.Capacity = append(common.Cost, arc.Cost), append(common.Capacity, arc.Capacity)
	}
	origins := originsOf(m)
	if from := settings.From; from != nil && len(from.Dual) == len(m.Arcs) {
		if resumed, fits := unpackPaths(m, from.Primal); fits {
			origins, common.Tolls = resumed, from.Dual
			r.status.Iterations = from.Iterations
		}
	}
	common.Shards = min(cmp.Or(settings.Shards, mostElements), len(origins))
	for i := range common.Shards {
		p := common
		p.Index = i
		for k := i; k < len(origins); k += p.Shards { // Origins that are near in a file tend to be alike in work.
			p.Origins = append(p.Origins, origins[k])
		}
		r.specs = append(r.specs, mesh.Spec{Name: p.Name(), Position: float64(i) / float64(p.Shards), Builder: &p})
	}
	return r
}

// Parts returns the coordinator, and the others.
func (r *Run) Parts() (mesh.Part, []mesh.Spec) {
	return mesh.NewCoordinator(r, len(r.specs), mesh.Totals{Start: make([]float64, sumCount), Largest: 1}), r.specs
}

// Begin is part of [mesh.Director], as are Summed and Collected. The first epoch has no steps: it finds the first paths.
func (r *Run) Begin() mesh.Message {
	if last := r.last; last != nil {
		r.epoch.length = r.schedule.Next(r.status.Iterations, last[sumFlowMoved], last[sumTollMoved], last[sumStep])
	}
	r.epoch.step, r.epoch.flowUnit, r.epoch.costUnit = r.schedule.Step, r.schedule.FlowUnit, r.schedule.CostUnit
	return &epochMessage{r.epoch}
}

// Summed ends an epoch, and either begins another or asks for the iterate.
func (r *Run) Summed(total []float64) mesh.Message {
	r.last = new(sums(total))
	s, status := r.last, &r.status
	status.Iterations += int64(r.epoch.length)
	status.Work += int64(s[sumPricingWork] + float64(r.epoch.length)*s[sumStepWork])
	status.Objective, status.Bound = s[sumCost], s[sumBound]
	status.Residuals = network.Residuals{Primal: s[largestOverload], Gap: commodity.Gap(s[sumCost], s[sumBound])}
	proceed := r.settings.Proceed(*status)
	if most := r.settings.MaxIterations; proceed && (most == 0 || status.Iterations < most) {
		return r.Begin()
	}
	return mesh.Collect{}
}

// Collected keeps the iterate.
func (r *Run) Collected(whole *mesh.Point) mesh.Message {
	r.point = whole
	return nil
}

// Checkpoint returns what a later run needs to go on from where this one stopped.
func (r *Run) Checkpoint() *mesh.Checkpoint {
	return &mesh.Checkpoint{Iterations: r.status.Iterations, Step: r.epoch.step, Primal: r.point.Primal, Dual: r.point.Dual}
}

// Iterate returns the flows and tolls at which the run stopped.
func (r *Run) Iterate() network.Shared {
	origins, _ := unpackPaths(r.problem, r.point.Primal)
	it := flowsOf(r.problem, origins)
	it.Tolls = r.point.Dual
	return it
}

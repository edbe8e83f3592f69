package trips

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
)

// master is the problem of one epoch, on the trips that have a choice and the arcs that are tight.
//
// Each trip's fullest path is its base. A variable is the flow that another path takes from the base.
// So its column has only the tight arcs that are on one of the two: 1 on its own, and −1 on the base's.
type master struct {
	choices []choice
	// These go by variable.
	cost, step, flow, anchor, reflected, reduced []float64
	byVariable, byArc                            sparse

	// tight lists the arcs, and place has the index of each among them, or −1. The others go by that index.
	tight, place                     []int32
	toll, tollAnchor, tollStep, most []float64
	// room is the capacity, less the load that the variables do not move.
	room []float64

	sign       []int8 // by arc, while a column is made
	projection commodity.Projection
}

// choice is a trip with its variables, which stand for its paths after the first.
type choice struct {
	*trip
	first, end int
}

// sparse is a matrix in the form that [kernel.Dots] takes.
type sparse struct {
	first, index []int32
	value        []float64
}

func (s *sparse) times(x, out []float64) { kernel.Dots(s.first, s.index, s.value, x, out) }

// layArcs takes as tight the arcs that have a toll, or that a share of the flow that could come to them would fill.
func (m *master) layArcs(s *shard) {
	m.tight, m.place = m.tight[:0], memory.Resize(m.place, len(s.Links))
	for a, capacity := range s.Capacity {
		m.place[a] = -1
		if s.Tolls[a] > 0 || s.load[a]+comingShare*s.coming[a] > capacity {
			m.place[a], m.tight = int32(len(m.tight)), append(m.tight, int32(a))
		}
	}
	m.toll, m.tollAnchor = memory.Pick(s.Tolls, m.tight), memory.Pick(s.Tolls, m.tight)
	m.room, m.most = memory.Resize(m.room, len(m.tight)), memory.Resize(m.most, len(m.tight))
	for i, a := range m.tight {
		m.room[i] = s.Capacity[a] - s.load[a]
		// The paths so far may be unable to relieve an arc. Its toll then must not run off before new ones are found.
		m.most[i] = tollGrowth*m.toll[i] + tollRise*s.epoch.costUnit
	}
}

// layVariables returns, by tight arc, the sum of the steps that bear on it, and then the load that the variables have now.
func (m *master) layVariables(s *shard) []float64 {
	m.choices, m.cost, m.step, m.flow = m.choices[:0], m.cost[:0], m.step[:0], m.flow[:0]
	m.byVariable = sparse{append(m.byVariable.first[:0], 0), m.byVariable.index[:0], m.byVariable.value[:0]}
	m.sign = memory.Resize(m.sign, len(s.Links))
	clear(m.sign)
	sums := make([]float64, 2*len(m.tight))
	for _, o := range s.Origins {
		for i := range o.Trips {
			if t := &o.Trips[i]; len(t.Paths) > 1 {
				m.layTrip(s, t, sums[:len(m.tight)])
			}
		}
	}
	m.anchor = append(m.anchor[:0], m.flow...)
	m.reflected, m.reduced = memory.Resize(m.reflected, len(m.flow)), memory.Resize(m.reduced, len(m.flow))
	m.transpose()
	m.byArc.times(m.flow, sums[len(m.tight):])
	return sums
}

func (m *master) layTrip(s *shard, t *trip, weights []float64) {
	for i := range t.Paths {
		if t.Paths[i].Flow > t.Paths[0].Flow {
			t.Paths[0], t.Paths[i] = t.Paths[i], t.Paths[0]
		}
	}
	base, columns := &t.Paths[0], &m.byVariable
	size := s.epoch.step * t.Amount / s.epoch.flowUnit
	m.choices = append(m.choices, choice{t, len(m.flow), len(m.flow) + len(t.Paths) - 1})
	for _, p := range t.Paths[1:] {
		for _, a := range base.Arcs {
			m.sign[a]--
		}
		for _, a := range p.Arcs {
			m.sign[a]++
		}
		var cost float64
		before := len(columns.index)
		for _, arcs := range [][]int32{base.Arcs, p.Arcs} {
			for _, a := range arcs {
				sign := float64(m.sign[a])
				if i := m.place[a]; sign != 0 && i >= 0 {
					columns.index, columns.value = append(columns.index, i), append(columns.value, sign)
					weights[i] += size
				}
				cost += sign * s.Cost[a]
				m.sign[a] = 0
			}
		}
		entries := max(len(columns.index)-before, 1)
		columns.first = append(columns.first, int32(len(columns.index)))
		m.cost, m.step, m.flow = append(m.cost, cost), append(m.step, size/float64(entries)), append(m.flow, p.Flow)
	}
}

func (m *master) transpose() {
	from, to := &m.byVariable, &m.byArc
	to.first = make([]int32, len(m.tight)+2)
	to.index, to.value = memory.Resize(to.index, len(from.index)), memory.Resize(to.value, len(from.index))
	for _, i := range from.index {
		to.first[i+2]++
	}
	for i := range m.tight {
		to.first[i+2] += to.first[i+1]
	}
	for j := range m.flow {
		for e := from.first[j]; e < from.first[j+1]; e++ {
			at := &to.first[from.index[e]+1]
			to.index[*at], to.value[*at] = int32(j), from.value[e]
			*at++
		}
	}
}

// setTollSteps takes the totals of what each shard's [master.layVariables] returned.
func (m *master) setTollSteps(sums []float64, leastWeight float64) {
	m.tollStep = memory.Resize(m.tollStep, len(m.tight))
	for i := range m.tight {
		m.tollStep[i] = 1 / max(sums[i], leastWeight)
		m.room[i] += sums[len(m.tight)+i]
	}
}

// stepFlows moves the flows down their reduced costs, and writes the load of their reflection. With a
// weight it takes Halpern's step, and with none it stays at the new flows. It returns the plain step's size.
func (m *master) stepFlows(weight float64, load []float64) (size float64) {
	next := m.reduced
	m.byVariable.times(m.toll, next)
	for j, toll := range next {
		next[j] = m.flow[j] - m.step[j]*(m.cost[j]+toll)
	}
	for _, c := range m.choices {
		if c.end == c.first+1 {
			next[c.first] = clamp(next[c.first], 0, c.Amount)
		} else {
			m.project(c, next[c.first:c.end])
		}
	}
	for j, flow := range next {
		move := flow - m.flow[j]
		m.reflected[j] = flow + move
		m.flow[j] = m.anchor[j] + weight*(flow+move-m.anchor[j])
		if weight == 0 {
			m.flow[j], size = flow, size+move*move/m.step[j]
		}
	}
	m.byArc.times(m.reflected, load)
	return size
}

// clamp is quicker than the built-in functions, which must see to NaN and to the sign of zero.
func clamp(x, least, most float64) float64 {
	if x < least {
		x = least
	}
	if x > most {
		x = most
	}
	return x
}

// project leaves the base path a flow that is not negative.
func (m *master) project(c choice, flows []float64) {
	var total float64
	for j, flow := range flows {
		flows[j] = clamp(flow, 0, math.MaxFloat64)
		total += flows[j]
	}
	if total <= c.Amount {
		return
	}
	p := &m.projection
	if len(p.Lower) < len(flows) {
		p.Lower, p.Upper = make([]float64, len(flows)), slices.Repeat([]float64{math.Inf(1)}, len(flows))
	}
	p.Wanted, p.Step = append(p.Wanted[:0], flows...), m.step[c.first:c.end]
	p.Onto(flows, 0, c.Amount, 0)
}

// stepTolls moves the tolls by the overload at the reflected flows of all shards. Its weight and its result are as for the flows.
func (m *master) stepTolls(weight float64, load []float64) (size float64) {
	for i, toll := range m.toll {
		next := clamp(toll+m.tollStep[i]*(load[i]-m.room[i]), 0, m.most[i])
		m.toll[i] = m.tollAnchor[i] + weight*(2*next-toll-m.tollAnchor[i])
		if weight == 0 {
			m.toll[i], size = next, size+(next-toll)*(next-toll)/m.tollStep[i]
		}
	}
	return size
}

// keep gives the paths their flows, and the arcs their tolls. It returns how far each have moved, in the measure of their steps.
func (m *master) keep(tolls []float64) (flowsMoved, tollsMoved float64) {
	for _, c := range m.choices {
		left := c.Amount
		for j := c.first; j < c.end; j++ {
			c.Paths[1+j-c.first].Flow, left = m.flow[j], left-m.flow[j]
			flowsMoved += (m.flow[j] - m.anchor[j]) * (m.flow[j] - m.anchor[j]) / m.step[j]
		}
		c.Paths[0].Flow = left
		if left < leastSaving*c.Amount {
			c.Paths[0].Flow = 0
		}
	}
	for i, a := range m.tight {
		tolls[a] = m.toll[i]
		tollsMoved += (m.toll[i] - m.tollAnchor[i]) * (m.toll[i] - m.tollAnchor[i]) / m.tollStep[i]
	}
	return flowsMoved, tollsMoved
}

package trips

import (
	"encoding/gob"
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func init() { gob.Register(&piece{}) }

// piece is the data of one shard: the whole network, and some of the origins.
type piece struct {
	Index, Shards         int
	Roads                 roads
	Cost, Capacity, Tolls []float64
	Origins               []origin
}

// shard is the part that routes a piece's trips. In each round every shard sends a vector to all, and adds up what it gets.
// They add in the same order, so all have the same tolls. An epoch is these rounds:
//
//	steps   lay the master out, and find the tolls' steps
//	load    one for each step, on the tight arcs
//	loads   price the paths, add up the load on all arcs, and report
type shard struct {
	*piece
	*pricer
	id      mesh.ID
	rounds  mesh.Rounds
	buffers mesh.Buffers[vectorMessage]
	// then takes the total of the round that is open, once it is complete.
	then func(total []float64, out mesh.Outbox)
	// own is the shard's term of a round, and total the sum of all.
	own, total []float64

	// load is all shards' flow by arc, and coming the flow of the trips that have an idle path there.
	load, coming []float64
	master       master

	epoch epoch
	steps int // taken in the epoch
	sums  sums
}

func (p *piece) Name() string { return "origins-" + strconv.Itoa(p.Index+1) }

func (p *piece) Part() mesh.Part {
	peers := make([]mesh.ID, p.Shards)
	for i := range peers {
		peers[i] = mesh.PartID(i)
	}
	own := *p
	own.Tolls = slices.Clone(p.Tolls)
	return &shard{piece: &own, pricer: newPricer(&p.Roads), id: peers[p.Index], rounds: mesh.NewRounds(peers[p.Index], peers)}
}

func (s *shard) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case *epochMessage:
		s.begin(m.epoch, out)
	case mesh.Collect:
		out.Send(mesh.Coordinator, s.point())
	case mesh.RoundMessage:
		s.rounds.Put(m)
	}
	for s.rounds.Complete() {
		s.then(s.addUp(s.rounds.Take()), out)
	}
}

// send opens a round. One copy of the vector serves all peers.
func (s *shard) send(own []float64, out mesh.Outbox) {
	first := s.buffers.For(&s.rounds, 0)
	first.values = append(first.values[:0], own...)
	s.rounds.Send(out, func(i int) mesh.RoundMessage {
		m := s.buffers.For(&s.rounds, i)
		m.values = first.values
		return m
	})
}

func (s *shard) addUp(round []mesh.RoundMessage) []float64 {
	s.total = append(s.total[:0], round[0].(*vectorMessage).values...)
	for _, m := range round[1:] {
		for i, value := range m.(*vectorMessage).values {
			s.total[i] += value
		}
	}
	return s.total
}

func (s *shard) begin(e epoch, out mesh.Outbox) {
	s.epoch, s.steps, s.sums = e, 0, sums{}
	if e.length == 0 {
		s.renewPaths(out)
		return
	}
	s.master.layArcs(s)
	s.then = s.firstStep
	s.send(s.master.layVariables(s), out)
}

func (s *shard) firstStep(sums []float64, out mesh.Outbox) {
	m := &s.master
	m.setTollSteps(sums, s.epoch.step*leastWeight)
	s.sums[sumStepWork] = float64(2*len(m.byArc.index) + workPerVariable*len(m.flow) + workPerToll*len(m.tight))
	s.own, s.then = memory.Resize(s.own, len(m.tight)), s.nextStep
	s.stepFlows(out)
}

// weight is Halpern's for the present step, or none for the epoch's last, which is a plain one.
func (s *shard) weight() float64 {
	if s.steps == s.epoch.length {
		return 0
	}
	return float64(s.steps) / float64(s.steps+1)
}

func (s *shard) stepFlows(out mesh.Outbox) {
	s.steps++
	s.sums[sumStep] = s.master.stepFlows(s.weight(), s.own)
	s.send(s.own, out)
}

func (s *shard) nextStep(load []float64, out mesh.Outbox) {
	tollStep := s.master.stepTolls(s.weight(), load)
	if s.steps < s.epoch.length {
		s.stepFlows(out)
		return
	}
	s.sums[sumFlowMoved], s.sums[sumTollMoved] = s.master.keep(s.Tolls)
	s.sums[sumStep] += tollStep / float64(s.Shards)
	s.sums[sumTollMoved] /= float64(s.Shards)
	s.renewPaths(out)
}

// renewPaths prices the paths, and sends the shard's load and what may be coming.
func (s *shard) renewPaths(out mesh.Outbox) {
	arcs := len(s.Cost)
	lengths := make([]float64, arcs)
	for a, cost := range s.Cost {
		lengths[a] = cost + s.Tolls[a]
		if s.Capacity[a] == 0 {
			lengths[a] = math.Inf(1)
		}
	}
	s.sums[sumBound] = s.price(s.Origins, lengths)
	s.sums[sumPricingWork] = float64(workToSearch * len(s.Origins) * arcs)
	loads := make([]float64, 2*arcs)
	addLoads(loads[:arcs], s.Origins)
	for _, o := range s.Origins {
		for _, t := range o.Trips {
			for _, p := range t.Paths {
				for i := 0; p.Flow == 0 && i < len(p.Arcs); i++ {
					loads[arcs+int(p.Arcs[i])] += t.Amount
				}
			}
		}
	}
	s.then = s.report
	s.send(loads, out)
}

// report has the first shard count what all have in common.
func (s *shard) report(loads []float64, out mesh.Outbox) {
	loads = slices.Clone(loads)
	s.load, s.coming = loads[:len(s.Cost)], loads[len(s.Cost):]
	for a := 0; s.Index == 0 && a < len(s.load); a++ {
		s.sums[sumCost] += s.Cost[a] * s.load[a]
		if capacity := s.Capacity[a]; !math.IsInf(capacity, 1) {
			s.sums[sumBound] -= s.Tolls[a] * capacity
			s.sums[largestOverload] = max(s.sums[largestOverload], (s.load[a]-capacity)/(1+capacity))
		}
	}
	out.Send(mesh.Coordinator, &mesh.Sums{From: s.id, Values: slices.Clone(s.sums[:])})
}

func (s *shard) point() *mesh.Point {
	p := &mesh.Point{From: s.id, Primal: packPaths(s.Origins)}
	if s.Index == 0 {
		p.Dual = slices.Clone(s.Tolls)
	}
	return p
}

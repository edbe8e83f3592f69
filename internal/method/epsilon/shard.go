package epsilon

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// shard is the actor of a part. Messages only change its state. It works, and speaks, in turns that it sends to itself.
type shard struct {
	unpacker
	graph
	boundary
	id       mesh.ID
	name     string
	maxDelay int64

	// A node's true price is whole + price/2^scale. Costs and ε are in the units of price.
	price, whole []int64
	scale        int
	epsilon      int64

	active    queue   // has every node with a surplus that is not stuck
	stuck     []int32 // these wait for a survey
	raised    []int32 // since the last update
	isRaised  []bool
	hasPushed bool // to a ghost, since the last update
	survey    survey

	order   order          // the latest
	held    []mesh.Message // from neighbours that have the next order already
	turnDue bool
	work    int // in this turn

	// These are for the coordinator.
	standing
	hasNews  [streams]bool
	mustTell bool
	reports  int64
	// toldEffort is the effort in the last report, and fixedCost what folding has taken out of the objective.
	toldEffort int64
	fixedCost  float64
}

func newShard(p *Part) *shard {
	s := &shard{graph: newGraph(p), id: mesh.PartID(p.Index), name: p.Name, maxDelay: int64(p.MaxDelay)}
	if p.MaxDelay < 0 {
		s.maxDelay = math.MaxInt64
	}
	s.boundary = newBoundary(&s.graph, p.Owners)
	s.price, s.isRaised = memory.Make[int64](len(s.nodes)), make([]bool, s.own)
	copy(s.price, p.Start.Price)
	return s
}

func (s *shard) Name() string { return s.name }

func (s *shard) Receive(m mesh.Message, out mesh.Outbox) {
	switch m := m.(type) {
	case turn:
		s.turnDue = false
		s.takeTurn(out)
		if !s.isSurveying() && !s.mayRoute() {
			return
		}
	case *order:
		if m.serial <= s.order.serial {
			return
		}
		s.obey(m, out)
	case *update:
		if l := s.open(m, &m.envelope, flowStream); l != nil {
			s.takeUpdate(l, m)
		}
	case *ranks:
		if l := s.open(m, &m.envelope, surveyStream); l != nil {
			s.takeRanks(l, m)
		}
	case alarm:
		if m.order != s.survey.began || !s.survey.still {
			return
		}
		s.survey.still = false
		if s.survey.stirred {
			s.waitForSurvey(out)
		}
	case *receipt:
		l := s.linkTo(m.from)
		l.acknowledged = max(l.acknowledged, m.received)
		if !s.mayRoute() {
			return
		}
	}
	if !s.turnDue {
		s.turnDue = true
		out.Send(s.id, turn{})
	}
}

// isRouting reports whether the shard has a surplus to move, or an update to send.
func (s *shard) isRouting() bool { return !s.active.empty() || len(s.raised) > 0 || s.hasPushed }

func (s *shard) mayRoute() bool { return s.isRouting() && !s.survey.still && s.delay() <= s.maxDelay }

// takeTurn puts a survey first, since the pushes that follow it are the better aimed.
func (s *shard) takeTurn(out mesh.Outbox) {
	s.work = 0
	s.scanRanks()
	if s.mayRoute() {
		s.observedDelay = max(s.observedDelay, s.delay())
		s.discharge()
		s.sendUpdates(out)
		s.effort += int64(s.own / nodesPerTurn)
		s.hasNews[flowStream] = true
	}
	s.sendRest(out)
	if s.reportIsDue() {
		out.Send(mesh.Coordinator, s.report())
	}
}

// reportIsDue reports whether the coordinator could act on what has changed.
func (s *shard) reportIsDue() bool {
	rested := s.hasNews[flowStream] && !s.isRouting() && !s.survey.open
	surveyed := s.hasNews[surveyStream] && !s.isSurveying()
	toiled := s.effort-s.toldEffort > int64(s.own)*effortPerSurvey/reportsPerSurvey
	return s.mustTell || rested || surveyed || toiled
}

func (s *shard) report() *report {
	s.reports++
	s.mustTell, s.toldEffort = false, s.effort
	r := &report{from: s.id, number: s.reports, order: s.order.serial, standing: s.standing, findings: s.survey.findings}
	r.busy = [streams]bool{flowStream: s.isRouting() || len(s.stuck) > 0, surveyStream: s.isSurveying()}
	r.isStuck = len(s.stuck) > 0
	s.hasNews = r.busy
	r.tallies = make([]tally, len(s.links))
	for i := range s.links {
		r.tallies[i].peer = s.links[i].peer
		for stream, c := range s.links[i].channels {
			r.tallies[i].sent[stream], r.tallies[i].received[stream] = c.sent, c.received
		}
	}
	return r
}

func (s *shard) obey(o *order, out mesh.Outbox) {
	s.order, s.mustTell = *o, true
	switch o.task {
	case taskPhase:
		s.beginPhase(int(o.value), int(o.scale))
	case taskSurvey:
		s.beginSurvey(o.value)
		s.waitForSurvey(out)
	case taskWiden:
		s.widen(o.value)
	case taskWeigh:
		s.weighCut()
	case taskLift:
		s.lift(o.value)
	case taskRefine:
		s.beginRefining(o.value)
	case taskCollect:
		s.mustTell = false
		out.Send(mesh.Coordinator, &Collected{From: s.id, order: o.serial, Point: s.point(Verdict(o.value))})
	}
	held := s.held
	s.held = nil
	for _, m := range held {
		s.Receive(m, out)
	}
}

// beginPhase takes the new ε, and fills each half of negative reduced cost.
func (s *shard) beginPhase(logEpsilon, scale int) {
	if logEpsilon < 0 && s.whole == nil {
		s.fold(scale)
	}
	s.epsilon = 1 << (logEpsilon + s.scale)
	s.measureCost()
	s.gap = 0
	for v := range s.own {
		for at := s.first[v]; at < s.first[v+1]; at++ {
			h := &s.halves[at]
			if needed := h.neededPrice(s.price); needed < s.price[v] {
				s.gap += float64(s.price[v]-needed) * float64(h.room)
				s.push(v, h, h.room)
			}
		}
	}
	s.gap = math.Ldexp(s.gap, -s.scale)
	s.active = queue{nodes: s.active.nodes[:0]}
	for v := range s.own {
		s.nodes[v].current = s.first[v]
		if s.nodes[v].surplus > 0 {
			s.active.push(v)
		}
	}
	s.measureDeficits()
}

// measureDeficits stands for measuring the surpluses, since much of those is in flight.
func (s *shard) measureDeficits() {
	s.unrouted = 0
	for _, n := range s.nodes[:s.own] {
		s.unrouted -= float64(min(n.surplus, 0))
	}
}

// fold moves the prices into the costs, and multiplies those by 2^scale. What the prices have still to rise
// is small, so a reduced cost that is too large to multiply can be cut down: its sign will not change again.
func (s *shard) fold(scale int) {
	most := int64(intflow.PriceLimit) >> scale
	for _, at := range s.backward {
		backward := &s.halves[at]
		forward := &s.halves[backward.twin]
		reduced := forward.cost - s.price[backward.to] + s.price[forward.to]
		kept := min(max(reduced, -most), most)
		if backward.to < s.own {
			s.fixedCost += float64(forward.cost-kept) * float64(backward.room)
		}
		forward.cost, backward.cost = kept<<scale, -kept<<scale
	}
	s.whole, s.price, s.scale = s.price, memory.Make[int64](len(s.price)), scale
}

// measureCost finds this shard's term of the objective.
func (s *shard) measureCost() {
	var cost float64
	for forward, backward := range s.ownArcs {
		cost += float64(forward.cost) * float64(backward.room)
	}
	s.cost = s.fixedCost + math.Ldexp(cost, -s.scale)
}

// point returns the shard's share of a verdict's proof, or with no verdict a place to start again.
func (s *shard) point(verdict Verdict) (p Point) {
	if verdict == Infeasible {
		for v := range s.own {
			if s.survey.rank[v] == closed {
				p.Cut = append(p.Cut, v)
			}
		}
		return p
	}
	p = Point{Flow: s.flows(), Price: make([]int64, len(s.price))}
	copy(p.Price, s.whole)
	for v, price := range s.price {
		p.Price[v] += price >> s.scale
		if verdict == Optimal {
			p.Price[v] += s.survey.rank[v]
		}
	}
	return p
}

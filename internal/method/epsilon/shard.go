package epsilon

import (
	"math"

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
	// receiptAfter is how many messages may come from a neighbour before it is told so.
	receiptAfter int64

	// A node's true price is whole + price/2^scale. Costs and ε are in the units of price.
	price, whole []int64
	scale        int
	epsilon      int64
	band         int64 // the reduced cost up to which a half is near

	active   queue   // has every node with a surplus that is not stuck
	stuck    []int32 // these wait for a survey
	raised   []int32 // since the last turn
	isRaised []bool
	waits    [streams]bool // something urgent is unsent, for want of an acknowledgement
	survey   survey

	order   order          // the latest
	held    []mesh.Message // from neighbours that have the next order already
	turnDue bool
	work    int // in this turn

	// These are for the coordinator.
	standing
	unreported [streams]bool
	mustTell   bool
	reports    int64
	// toldEffort is the effort in the last report, and fixedCost what folding has taken out of the objective.
	toldEffort int64
	fixedCost  float64
}

func newShard(p *Part) *shard {
	s := &shard{boundary: newBoundary(p), id: mesh.PartID(p.Index), name: p.Name}
	s.maxDelay, s.receiptAfter = int64(p.MaxDelay), 1
	if p.MaxDelay < 0 {
		s.maxDelay, s.receiptAfter = math.MaxInt64, window
	}
	s.graph = newGraph(p, &s.boundary)
	s.findCopies(&s.graph)
	for _, l := range s.loops {
		s.fixedCost += float64(l.cost) * float64(l.flow)
	}
	s.price, s.isRaised = memory.Make[int64](len(p.Supply)+len(p.Owners)), make([]bool, s.own)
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
		s.linkTo(m.from).acknowledge(m.received)
		if !s.mayRoute() && !s.waits[flowStream] && !s.waits[surveyStream] {
			return
		}
	}
	if !s.turnDue {
		s.turnDue = true
		out.Send(s.id, turn{})
	}
}

func (s *shard) mayRoute() bool {
	return !s.active.empty() && !s.survey.still && s.delay() <= s.maxDelay
}

// busy reports for each stream whether the shard has work to do, or something urgent to send.
func (s *shard) busy() [streams]bool {
	return [streams]bool{
		flowStream:   !s.active.empty() || s.waits[flowStream],
		surveyStream: s.isSurveying() || s.waits[surveyStream],
	}
}

// takeTurn puts a survey first, since the pushes that follow it are the better aimed.
func (s *shard) takeTurn(out mesh.Outbox) {
	s.work = 0
	s.scanRanks()
	if s.mayRoute() {
		s.observedDelay = max(s.observedDelay, s.delay())
		s.discharge()
		s.effort += int64(s.own / nodesPerTurn)
		s.unreported[flowStream] = true
	}
	s.noteRaised()
	s.waits = s.sendDue(out)
	if s.reportIsDue() {
		out.Send(mesh.Coordinator, s.report())
	}
}

// reportIsDue reports whether the coordinator could act on what has changed.
func (s *shard) reportIsDue() bool {
	busy := s.busy()
	rested := s.unreported[flowStream] && !busy[flowStream] && !s.survey.open
	surveyed := s.unreported[surveyStream] && !busy[surveyStream]
	toiled := s.effort-s.toldEffort > int64(s.own)*effortPerSurvey/reportsPerSurvey
	return s.mustTell || rested || surveyed || toiled
}

func (s *shard) report() *report {
	s.reports++
	s.mustTell, s.toldEffort = false, s.effort
	r := &report{from: s.id, number: s.reports, order: s.order.serial, standing: s.standing, findings: s.survey.findings}
	r.busy, r.isStuck = s.busy(), len(s.stuck) > 0
	r.busy[flowStream] = r.busy[flowStream] || r.isStuck
	s.unreported = r.busy
	r.tallies = make([]tally, len(s.links))
	for i := range s.links {
		r.unsent = r.unsent || s.links[i].unsent()[surveyStream] > 0
		r.tallies[i].peer = s.links[i].peer
		for stream, c := range s.links[i].channels {
			r.tallies[i].sent[stream], r.tallies[i].received[stream] = c.sent, c.received
		}
	}
	return r
}

func (s *shard) obey(o *order, out mesh.Outbox) {
	if o.task == taskSurvey {
		// The neighbours must start from the same prices, since each will lift its ghosts by itself.
		s.flush(flowStream, out)
	}
	s.order, s.mustTell = *o, true
	switch o.task {
	case taskPhase:
		s.beginPhase(int(o.value), int(o.scale))
	case taskSurvey:
		s.beginSurvey(o.value)
		s.waitForSurvey(out)
	case taskWiden:
		s.widen(o.value)
		s.flush(surveyStream, out)
	case taskShare:
		s.sharePrices(out)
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

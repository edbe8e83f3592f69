package commodity

import (
	"math"

	"github.com/flowd-engine/flowd/network"
)

// Pace is how one form of the alternating step sets its epochs and its step.
type Pace struct {
	// FirstStep is a share of a typical flow over a typical cost.
	FirstStep float64
	// After each epoch, the step corrects the power Correction of its error, by a factor of MostChange at most.
	// It aims to have the prices move as far as the flows, each in the measure of its steps.
	Correction, MostChange float64
	// An epoch is Share of the iterations so far, from Shortest to Longest. After a few
	// of the longest, that limit grows by Growth whenever an epoch fails to halve the size of a step.
	Share, Shortest, Longest, Growth float64
}

const (
	// epochsBeforeGrowth is how many are a few.
	epochsBeforeGrowth = 10
	// At the least step, a typical surplus moves a price by mostPriceMove times the highest cost in one iteration. On
	// an infeasible problem the prices run off, and a step that followed them down would freeze the flows short of a proof.
	mostPriceMove = 100
)

// Schedule restarts an iteration at every epoch, and balances its step.
type Schedule struct {
	// Step is that of a flow of FlowUnit. FlowUnit and CostUnit are a typical supply and a typical cost.
	Step, FlowUnit, CostUnit float64

	pace          Pace
	maxIterations int64
	leastStep     float64
	lastSize      float64 // of the step before the last restart
}

// NewSchedule takes the plain form of a problem.
func NewSchedule(m *network.Multiflow, settings Settings, pace Pace) *Schedule {
	var flows, costs Typical
	for _, s := range m.Supplies {
		flows.Add(s.Amount)
	}
	for _, t := range m.Trips {
		flows.Add(t.Amount)
	}
	for _, arc := range m.Arcs {
		costs.Add(arc.Cost)
	}
	for _, t := range m.Terms {
		costs.Add(t.Cost)
	}
	s := &Schedule{FlowUnit: flows.Size(), CostUnit: costs.Size(), pace: pace, maxIterations: settings.MaxIterations}
	s.Step, s.leastStep = pace.FirstStep*s.FlowUnit/s.CostUnit, s.FlowUnit/max(costs.largest, s.CostUnit)/mostPriceMove
	if settings.From != nil && settings.From.Step > 0 {
		s.Step = settings.From.Step
	}
	return s
}

// Next sets the step for another epoch, and returns its length. It takes the squares of how far the
// flows and the prices moved in the last, and of the size of its last step.
func (s *Schedule) Next(iterations int64, flowsMoved, pricesMoved, stepSquare float64) (length int) {
	p, done := &s.pace, float64(iterations)
	if ratio := math.Sqrt(flowsMoved / pricesMoved); ratio > 0 && !math.IsInf(ratio, 0) {
		change := min(max(math.Pow(ratio, p.Correction), 1/p.MostChange), p.MostChange)
		s.Step = max(s.Step*change, s.leastStep)
	}
	size := math.Sqrt(stepSquare)
	if done > epochsBeforeGrowth*p.Longest && size > s.lastSize/2 {
		p.Longest *= p.Growth
	}
	s.lastSize = size
	length = int(max(p.Shortest, min(p.Longest, p.Share*done)))
	if s.maxIterations > 0 {
		return int(min(int64(length), s.maxIterations-iterations))
	}
	return length
}

// Typical finds the geometric mean of the magnitudes that are not zero, or 1 if there are none.
type Typical struct{ logs, count, largest float64 }

// Add takes one more.
func (t *Typical) Add(x float64) {
	if x != 0 {
		t.logs, t.count, t.largest = t.logs+math.Log(math.Abs(x)), t.count+1, max(t.largest, math.Abs(x))
	}
}

// Size returns the mean so far.
func (t *Typical) Size() float64 { return math.Exp(t.logs / max(t.count, 1)) }

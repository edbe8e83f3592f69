package lpsimplex

import (
	"math"
	"math/rand/v2"

	"github.com/flowd-engine/flowd/internal/num/lu"
)

// fast is the stage that works in float64.
type fast struct {
	*solver
	lower, upper []float64 // perhaps widened
	phaseCost    []float64 // In phase 1 it is 1 above a bound and −1 below.
	broken       int       // basic variables outside their bounds
	phase1       bool
	reduced      []float64

	// weight is the squared length of each edge, among the variables that are marked in reference.
	weight    []float64
	reference []bool
	score     []float64 // reduced²/weight where a move would gain, or else zero

	pivotRow, scratch *lu.Vector
	crossings         []crossing

	stalled, relapses int
	mayWiden, widened bool
	random            *rand.Rand
}

// runFast pivots until its tolerances show no gain.
func (s *solver) runFast() {
	vector := func() []float64 { return make([]float64, len(s.x)) }
	f := &fast{
		solver: s, lower: vector(), upper: vector(), phaseCost: vector(), reduced: vector(), weight: vector(), score: vector(),
		reference: make([]bool, len(s.x)), pivotRow: lu.NewVector(len(s.x)), scratch: lu.NewVector(s.rows),
		mayWiden: true, phase1: true, random: rand.New(rand.NewPCG(1, 1)),
	}
	s.factors.Drop = dropped
	defer func() { s.factors.Drop = 0 }()
	f.restoreBounds()
	f.resetWeights()
	f.optimise()
	if f.widened && !s.halted {
		f.mayWiden = false
		f.restoreBounds()
		f.optimise()
	}
}

func (f *fast) optimise() {
	f.refresh()
	for left := pivotsPerVariable * len(f.x); left > 0 && f.relapses < mostRelapses && !f.halted; left-- {
		stepped := f.step()
		if !stepped && f.factors.Replaced() == 0 {
			return
		}
		if f.stalled > stallPivots && f.mayWiden {
			f.widenBounds()
		}
		if !stepped || f.factors.Worn() || f.phase1 && f.broken == 0 {
			f.refresh()
		}
	}
}

// step makes one pivot. It returns false if it finds none to trust, or an edge with no end.
func (f *fast) step() bool {
	entering := f.chooseEntering()
	if entering == none {
		return false
	}
	direction := math.Copysign(1, -f.reduced[entering])
	leaving, length := f.ratioTest(entering, direction)
	if math.IsInf(length, 0) {
		return false
	}
	if leaving != none {
		f.solvePivotRow(leaving)
		pivot := f.column.Value[leaving]
		if math.Abs(pivot-f.pivotRow.Value[entering]) > pivotAgreement*math.Abs(pivot) && f.factors.Replaced() > 0 {
			return false
		}
	}
	f.move(entering, direction*length)
	if leaving != none {
		f.pivot(entering, leaving)
	}
	if f.phase1 {
		f.updatePhaseCosts()
	}
	f.countPivot(pivotsPerWatch)
	return true
}

// move changes the entering variable, and the basic ones with it.
func (f *fast) move(entering int32, change float64) {
	for _, place := range f.column.Nonzeros() {
		f.x[f.basis[place]] -= change * f.column.Value[place]
	}
	f.x[entering] += change
	f.settle(entering, change)
	f.rescore(entering)
	f.stalled++
	if math.Abs(change) > primalTolerance {
		f.stalled = 0
	}
}

// settle puts a variable on the bound that a change has brought it to, which rounding may have missed.
func (f *fast) settle(j int32, change float64) {
	bound := f.lower[j]
	if change > 0 {
		bound = f.upper[j]
	}
	if math.Abs(f.x[j]-bound) <= lastBits*(math.Abs(change)+math.Abs(f.x[j])) {
		f.x[j] = bound
	}
}

func (f *fast) pivot(entering, place int32) {
	leaving := f.basis[place]
	// Harris's test lets a variable leave a little outside its bound. It stays there, so that the equations hold.
	if f.x[leaving]-f.lower[leaving] < f.upper[leaving]-f.x[leaving] {
		f.x[leaving] = min(f.x[leaving], f.lower[leaving])
	} else {
		f.x[leaving] = max(f.x[leaving], f.upper[leaving])
	}
	f.updatePrices(entering, place)
	f.exchange(place, entering)
	f.factors.Replace(place, f.byColumn[entering])
	if f.phase1 && f.phaseCost[leaving] != 0 {
		f.reduced[leaving] -= f.phaseCost[leaving]
		f.phaseCost[leaving] = 0
		f.broken--
	}
	f.rescore(entering)
	f.rescore(leaving)
}

// refresh factorises the basis, and computes the values, the phase and the reduced costs anew.
func (f *fast) refresh() {
	f.factorise(dependence)
	f.correctValues()
	f.broken = 0
	clear(f.phaseCost)
	for _, j := range f.basis {
		f.phaseCost[j] = f.side(j)
		f.broken += int(math.Abs(f.phaseCost[j]))
	}
	if f.broken > 0 && !f.phase1 {
		f.relapses++
	}
	f.phase1 = f.broken > 0
	if !f.phase1 {
		for j, cost := range f.cost {
			f.phaseCost[j] = cost.High
		}
	}
	f.computeReducedCosts()
}

// correctValues moves the basic variables so that the equations hold.
func (f *fast) correctValues() {
	f.scratch.Clear()
	for j, x := range f.x {
		if x != 0 {
			f.scratch.AddMultiple(f.byColumn[j], -x)
		}
	}
	f.factors.Solve(f.scratch)
	for place, j := range f.basis {
		f.x[j] += f.scratch.Value[place]
	}
}

// side is 1 if a variable is above its bounds, −1 if it is below, and otherwise 0.
func (f *fast) side(j int32) float64 {
	x := f.x[j]
	switch {
	case x-f.upper[j] > slack(x):
		return 1
	case f.lower[j]-x > slack(x):
		return -1
	}
	return 0
}

// slack is how far a value may be outside a bound.
func slack(x float64) float64 { return primalTolerance * (1 + math.Abs(x)) }

// widenBounds ends a stall, by moving the bounds that basic variables are on by random amounts.
func (f *fast) widenBounds() {
	f.stalled = 0
	f.widened = true
	for _, j := range f.basis {
		if f.fixed(int(j)) || f.side(j) != 0 {
			continue
		}
		x := f.x[j]
		room := perturbation * (1 + math.Abs(x)) * (1 + f.random.Float64())
		if x-f.lower[j] <= slack(x) {
			f.lower[j] -= room
		}
		if f.upper[j]-x <= slack(x) {
			f.upper[j] += room
		}
	}
}

// restoreBounds takes up the true bounds, and brings the variables outside the basis within them.
func (f *fast) restoreBounds() {
	for j := range f.x {
		f.lower[j], f.upper[j] = f.lowerBound[j].High, f.upperBound[j].High
		if !f.basic(j) {
			f.x[j] = clamp(f.x[j], f.lower[j], f.upper[j])
		}
	}
}

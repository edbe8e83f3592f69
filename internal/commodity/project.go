package commodity

import "math"

// Projection finds the flows nearest to some that are wanted, within their own bounds and bounds on their total.
// Each flow gives way by its step times one toll.
type Projection struct{ Wanted, Step, Lower, Upper []float64 }

// Onto writes the flows, and returns the toll. That is positive where the total is at most, and negative
// where it is at least. It is Newton's method from a guess, with bisection where that would cycle.
func (p *Projection) Onto(flows []float64, least, most, guess float64) (toll float64) {
	total, _ := p.at(flows, 0)
	low, high, target := 0.0, math.Inf(1), most
	switch {
	case total < least:
		low, high, target = math.Inf(-1), 0, least
	case !(total > most):
		return 0
	}
	const mostTries, rounding = 200, 1e-14
	toll = min(max(guess, low), high)
	for range mostTries {
		total, slope := p.at(flows, toll)
		excess := total - target
		if math.Abs(excess) <= rounding*math.Abs(target) {
			break
		}
		if excess > 0 {
			low = toll
		} else {
			high = toll
		}
		next := toll + excess/slope
		if !(next > low && next < high) {
			next = p.between(low, high, excess)
		}
		if next == toll || next <= low || next >= high {
			break
		}
		toll = next
	}
	return toll
}

// at returns the total of the flows at a toll, and how fast it falls as the toll rises.
func (p *Projection) at(flows []float64, toll float64) (total, slope float64) {
	step, lower, upper := p.Step[:len(flows)], p.Lower[:len(flows)], p.Upper[:len(flows)]
	for k, wanted := range p.Wanted[:len(flows)] {
		flow := wanted - float64(step[k]*toll)
		switch {
		case flow <= lower[k]:
			flow = lower[k]
		case flow >= upper[k]:
			flow = upper[k]
		default:
			slope += step[k]
		}
		flows[k] = flow
		total += flow
	}
	return total, slope
}

// between returns the middle of two tolls. If one is infinite, it returns a toll some way past the other.
func (p *Projection) between(low, high, excess float64) float64 {
	var steps float64
	for _, step := range p.Step {
		steps += step
	}
	switch {
	case steps == 0:
		return 0
	case math.IsInf(high, 1):
		return 2*low + excess/steps
	case math.IsInf(low, -1):
		return 2*high + excess/steps
	}
	return (low + high) / 2
}

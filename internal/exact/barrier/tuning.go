package barrier

// A random search chose these values together. It took the least work, the exact finish included, on the
// networks of `go run ./bench` that are not held out, at 2¹⁶ arcs.

// The start.
const (
	// firstMu is the gap of each bound at a cold start, in the units of flow and cost.
	firstMu float64 = 2
	// The mean cost is typical unless it is over meanOverMedian times the median.
	meanOverMedian float64 = 4
	// stride is odd, and more than most nodes' degrees.
	stride int = 37
	// leastWarmGap is the least share of that with which a warm start begins.
	leastWarmGap float64 = 1e-3
	// Balancing takes so many sweeps. In each, a node may ask for its flows to change by a factor of mostPush.
	balancingSweeps int     = 3
	mostPush        float64 = 100
)

// A step.
const (
	// The error that each system's solution may have, as an energy, over mu times the number of nodes.
	predictorError float64 = 5
	correctorError float64 = 0.05
	// The sum of squared overshoots that a step may have, for each node. No square counts for more than mostSquare.
	predictorOvershoot float64 = 0.03
	correctorOvershoot float64 = 0.008
	mostSquare         float64 = 20
	// A price may rise beyond the range of most by riseFactor times that range, or by leastRise times the largest cost.
	riseFactor float64 = 4
	leastRise  float64 = 1
	// A dual may be dualOverReduced times its arc's reduced cost, plus these multiples of a typical cost and of mu.
	dualOverReduced  float32 = 1.5
	dualErrorInCosts float64 = 0.01
	dualErrorInMu    float64 = 100
	// damping shortens a step, so that few variables come near to zero.
	damping float64 = 0.95

	// The corrector aims at mu times ((1 − primal)(1 − dual))^sigmaPower, for the predictor's two lengths.
	sigmaPower float64 = 1
	leastSigma float64 = 0.03
	// It takes a share (primal·dual)^trustPower of the second-order correction, and never aims above mostAim times mu.
	trustPower float64 = 0.36
	mostAim    float64 = 3.8

	// After a step, each product of a variable and its dual is between these multiples of mu.
	leastProduct float64 = 0.4
	mostProduct  float64 = 13
	// mostGrowth is how many times its value a flow may gain in one step.
	mostGrowth float64 = 10
)

// Setting arcs aside.
const (
	// An arc is light if its ends are joined by arcs that are 2^lighterClasses times heavier.
	lighterClasses int = 6
	// leastLightShare of the arcs in play must look light, for a search to repay its work.
	leastLightShare float64 = 0.15
	// An arc is near a bound if it is within mostSlack of it, and nearer times further from the other.
	mostSlack float32 = 0.02
	nearer    float32 = 10
)

// The end.
const (
	// Below wholeMu, in the instance's units, rounded prices break slackness on few arcs or none.
	wholeMu float64 = 0.006
	// Below leastMu, in the instance's units, rounding gives the same point. Below leastGap, float32 has no digits left.
	leastMu   float64 = 1e-4
	leastGap  float64 = 1e-12
	mostSteps int     = 80
	// A step is short if its two lengths multiply to less than shortStep.
	shortStep float64 = 0.01
	// The method has stalled, and then halts, after so many short steps in a row, or so many steps in which mu has not halved.
	shortToStall, shortToHalt = 2, 8
	idleToStall, idleToHalt   = 6, 14
	// When short steps stall it, it multiplies the gap by retreatFactor and tries again.
	// Below leastGapToRetreat, an exact solver is the quicker way on.
	mostRetreats      int     = 2
	retreatFactor     float64 = 30
	leastGapToRetreat float64 = 1e-5
	// An arc is rounded to a bound that is under half a unit away, if that distance is below snap times its dual.
	snap float64 = 0.002
)

// The work for each arc of the parts that package laplace does not count, as profiles apportion it.
const workToBegin, workToBalance, workPerArc, workToSetAside = 30, 5, 10, 15

// workPerProduct is the work of each unit that package laplace counts.
const workPerProduct = 1.5

// sampleSize is how many nodes or arcs stand for all.
const sampleSize = 512

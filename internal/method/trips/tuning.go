package trips

import "github.com/flowd-engine/flowd/internal/commodity"

// pace and the values of the master are judged by the planar, grid and road networks of docs/commodities.md.
var pace = commodity.Pace{FirstStep: 1, Correction: 0.5, MostChange: 4, Share: 0.2, Shortest: 30, Longest: 600, Growth: 1.15}

// The master.
const (
	// An arc is tight if comingShare of the trips that have an idle path on it would fill it.
	comingShare = 0.2
	// In one epoch a toll may grow by the factor tollGrowth, and by tollRise times a typical cost.
	tollGrowth, tollRise = 2, 1
	// The toll of an arc that no trip can leave moves as if a trip of leastWeight times the typical size could.
	leastWeight = 0.1
)

// The paths.
const (
	// A path with no flow goes after mostIdle rounds, or at once if it is mostExcess longer than the shortest.
	mostIdle, mostExcess = 2, 0.02
	// leastSaving is the share of a length or an amount that is only rounding.
	leastSaving = 1e-12
)

// Gradient projection.
const (
	// sweepsPerRound take about as long as the round's pricing.
	sweepsPerRound = 6
	// An empty arc's curvature is measured at leastLoad times its capacity.
	leastLoad = 1e-6
	// A step that goes too far is halved at most so often. By then it is lost in rounding.
	mostHalvings = 50
)

// The parts.
const (
	// scansPerShard is the least pricing that repays a shard.
	scansPerShard = 1 << 14
	// Every shard hears from every other in each step, so even the element grain has only mostElements.
	mostElements = 16
	mostPricers  = 16
	// These are the work for an arc in a search, a variable and a toll in a step, and an arc in a shift.
	workToSearch, workPerVariable, workPerToll, workToShift = 8, 6, 3, 6
)

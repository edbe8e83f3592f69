package vector

import "github.com/flowd-engine/flowd/internal/commodity"

// pace is judged by the products, perishables, wagons and backbone of docs/commodities.md.
var pace = commodity.Pace{FirstStep: 1, Correction: 0.5, MostChange: 8, Share: 0.36, Shortest: 40, Longest: 200, Growth: 1.2}

const (
	// tollAccuracy is how far a step may miss a shared bound, as a share of a typical surplus.
	tollAccuracy = 0.01
	// lanesPerShard is the least work that repays a shard's exchange of messages.
	lanesPerShard = 1 << 14
	// These are the work for each arc and commodity, as profiles apportion it.
	workToMeasure, workToLay, workPerLane = 2, 4, 0.2
)

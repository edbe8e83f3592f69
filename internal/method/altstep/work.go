package altstep

// The functions here estimate the work of the restarted method in shards, as package intflow counts it.

// WorkToLay returns the work of [New].
func WorkToLay(nodes, arcs int) int { return workToLayNode*nodes + workToLayArc*arcs }

// Work returns the work of an epoch of so many iterations.
func Work(nodes, arcs int, iterations int64) int64 {
	return iterations*(workToStep+workToStepNode*int64(nodes)) + workToPickNode*int64(nodes) + workToPriceArc*int64(arcs)
}

// WorkToReach returns the work of laying a network out, and of its first so many iterations.
func WorkToReach(nodes, arcs int, iterations float64) float64 {
	work := float64(WorkToLay(nodes, arcs)) + float64(Work(nodes, arcs, 0))
	for done := 0.0; done < iterations; {
		length := UsualEpoch(done)
		share := min((iterations-done)/length, 1)
		if length == longestEpoch {
			share = (iterations - done) / length
		}
		work += share * float64(Work(nodes, arcs, int64(length)))
		done += max(share, 1) * length
	}
	return work
}

// UsualEpoch returns about the length of the epoch that follows so many iterations.
func UsualEpoch(iterations float64) float64 { return epochAfter(iterations, longestEpoch) }

// ShardsWorth returns how many shards a network's work would repay.
func ShardsWorth(nodes, arcs int) int { return (nodes + arcs/arcsPerNode) / nodesPerShard }

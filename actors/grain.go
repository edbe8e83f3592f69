package actors

import (
	"cmp"
	"runtime"

	"github.com/flowd-engine/flowd/config"
)

// shards settles the grain for a problem with so many arcs, and returns how many
// shards to use, or zero for elements. worth is how many the work would repay.
func (j *job) shards(arcs, worth, daemons int) int {
	small := arcs <= j.env.ElementLimit
	if grain := j.plan.Grain; grain == config.GrainElement || grain != config.GrainShard && j.plan.Shards == 0 && small {
		j.ran.Grain = config.GrainElement
		return 0
	}
	j.ran.Grain = config.GrainShard
	return cmp.Or(j.plan.Shards, daemons*min(max(worth/daemons, 1), runtime.GOMAXPROCS(0)))
}

package engine

import (
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Footprint estimates the bytes that it takes to hold a problem and to solve it as the options ask.
// The error is the one that [Solve] would give before it began.
func Footprint(problem network.Problem, options config.Options, env job.Env) (int64, error) {
	j, err := job.New(problem, options, env)
	if err != nil {
		return 0, err
	}
	var need int64
	if j.Restatement != nil {
		need, problem = memory.Copy(problem.Size()), j.Restatement.Plain
	}
	nodes, arcs := problem.Size()
	need += memory.Footprint(int64(nodes), int64(arcs))
	if j.Grain == config.GrainElement {
		need += memory.Elements(nodes, arcs)
	}
	n, isNetwork := problem.(*network.Network)
	if !isNetwork {
		return need, nil
	}
	if j.Entry.Classes&catalog.Program != 0 {
		need += memory.Program(arcs)
	}
	if j.Balance != "" && j.Balance != network.BalanceExact {
		need += memory.Copy(nodes, arcs)
	}
	return need + exact.WideFootprint(n), nil
}

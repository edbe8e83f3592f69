package engine

import (
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/multi"
	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Footprint estimates the bytes that it takes to hold a problem and to solve it as the options ask.
// The error is the one that [Solve] would give before it began.
func Footprint(problem network.Problem, options config.Options, env job.Env) (int64, error) {
	p, err := newPlan(problem, options, env)
	if err != nil {
		return 0, err
	}
	plain, m := p.question.Plain, p.picks[0]
	nodes, arcs := plain.Size()
	need := memory.Footprint(int64(nodes), int64(arcs))
	if p.options.Grain == config.GrainElement {
		need += memory.Elements(nodes, arcs)
	}
	if shared, isMultiflow := plain.(*network.Multiflow); isMultiflow {
		return need + multi.Footprint(shared, m.takes.Has(feature.Program)), nil
	}
	n, isNetwork := plain.(*network.Network)
	if !isNetwork {
		return need, nil
	}
	if plain != problem {
		need += memory.Copy(problem.Size())
	}
	if m.asProgram || m.takes.Has(feature.Program) {
		need += memory.Program(arcs)
	}
	return need + int64(len(m.route))*memory.Copy(nodes, arcs) + exact.WideFootprint(n), nil
}

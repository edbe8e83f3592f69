// Package laplace solves systems in the Laplacian of a weighted graph, by preconditioned
// conjugate gradients. Each step of a barrier method for flows is such a system.
//
// There are two preconditioners. A tree of aggregates (aggregates.go) is cheap, and serves
// where few heavy edges part any two nodes. An approximate Cholesky factor (cholesky.go) costs
// some forty iterations to build, and serves any graph. A solver starts with the first, and
// moves to the second for good when the iterations grow many.
package laplace

import "github.com/flowd-engine/flowd/internal/memory"

// Graph is an undirected graph with positive weights, and no self-loops.
type Graph struct {
	Tail, Head []int32
	Weight     []float32
}

// Spend counts work, in the units of package intflow, and reports whether to go on.
type Spend func(work int) bool

// preconditioner is near to the inverse of a graph's Laplacian.
type preconditioner interface {
	// build reports false if it was stopped.
	build(g Graph, spend Spend) bool
	// apply overwrites a residual with its estimate of the solution, and returns the work.
	apply(z []float32) int
	// strengthOf returns the weight of a node's edges.
	strengthOf(v int32) float32
}

// Solver solves on a series of graphs with the same nodes.
type Solver struct {
	graph   Graph
	spend   Spend
	stage   stage
	inverse preconditioner
	// z is the preconditioned residual, p the direction, and q the Laplacian times p.
	z, p, q []float32
	gains   []float64 // the energy that each iteration removed from the error
}

// stage says which preconditioner is in use. Each is dearer and surer than the last.
type stage int

const (
	aggregated stage = iota
	thinlyFactored
	factored
)

// New returns a solver for graphs with so many nodes.
func New(nodes int, spend Spend) *Solver {
	vector := func() []float32 { return memory.Make[float32](nodes) }
	return &Solver{spend: spend, inverse: newAggregates(nodes), z: vector(), p: vector(), q: vector()}
}

// Prepare sets the graph, which must not change until the next call. It reports false if it was stopped.
func (s *Solver) Prepare(g Graph) bool {
	s.graph = g
	return s.inverse.build(g, s.spend)
}

// Strength returns the weight of a node's edges in the graph.
func (s *Solver) Strength(v int32) float32 { return s.inverse.strengthOf(v) }

// Solve adds to x an approximate solution for the right-hand side r, and leaves the residual in r.
// It aims for an error whose energy, eᵀLe, is below goal. It reports false if it was stopped.
func (s *Solver) Solve(x, r []float64, goal float64) bool {
	for {
		converged, proceed := s.iterate(x, r, goal)
		if !proceed || converged || s.stage == factored {
			return proceed
		}
		s.stage++
		if s.stage == thinlyFactored {
			s.inverse = newCholesky(len(x))
		}
		s.inverse.(*cholesky).thin = s.stage == thinlyFactored
		if proceed := s.Prepare(s.graph); !proceed {
			return false
		}
	}
}

// iterate is the method of conjugate gradients, for as long as the stage allows.
func (s *Solver) iterate(x, r []float64, goal float64) (converged, proceed bool) {
	z, p, q, x := s.z[:len(r)], s.p[:len(r)], s.q[:len(r)], x[:len(r)]
	for v := range r {
		z[v] = float32(r[v])
	}
	clear(p)
	s.gains = s.gains[:0]
	for last := 1.0; len(s.gains) < [...]int{mostAggregated, mostThin, mostFactored}[s.stage]; {
		work := s.inverse.apply(z)
		rz := dot(r, z)
		beta := float32(rz / last)
		for v := range p {
			p[v] = z[v] + float32(beta*p[v])
		}
		alpha := rz / s.multiply(q, p)
		if finite := alpha > 0 && alpha < 1e30; !finite {
			return true, true // The residual is zero, or all that is left of it is rounding.
		}
		for v := range x {
			x[v] += float64(alpha * float64(p[v]))
			r[v] -= float64(alpha * float64(q[v]))
			z[v] = float32(r[v])
		}
		s.gains, last = append(s.gains, alpha*rz), rz
		if proceed := s.spend(work + len(s.graph.Tail) + 2*len(x)); !proceed {
			return false, false
		}
		if s.converged(goal) {
			return true, true
		}
	}
	return false, true
}

// converged takes what the last third of the iterations gained for the energy
// that is left (Hestenes and Stiefel, 1952, section 4).
func (s *Solver) converged(goal float64) bool {
	var all, lately float64
	for i, gain := range s.gains {
		all += gain
		if i >= 2*len(s.gains)/3 {
			lately += gain
		}
	}
	return lately <= max(min(goal, mostLeft*all), leastLeft*all)
}

// multiply sets q to the Laplacian times p, and returns pᵀq.
func (s *Solver) multiply(q, p []float32) (energy float64) {
	clear(q)
	tail := s.graph.Tail
	head, weight, q := s.graph.Head[:len(tail)], s.graph.Weight[:len(tail)], q[:len(p)]
	for a, t := range tail {
		h := head[a]
		drop := p[t] - p[h]
		flow := float32(weight[a] * drop)
		energy += float64(float64(flow) * float64(drop))
		q[t] += flow
		q[h] -= flow
	}
	return energy
}

func dot(r []float64, z []float32) (sum float64) {
	for v, y := range z[:len(r)] {
		sum += float64(r[v] * float64(y))
	}
	return sum
}

// Package laplace solves systems in the Laplacian of a weighted graph, by preconditioned
// conjugate gradients. Each step of a barrier method for flows is such a system.
//
// There are two preconditioners. A tree of aggregates (aggregates.go) is cheap, and serves
// where few heavy edges part any two nodes. An approximate Cholesky factor (cholesky.go) costs
// some forty iterations to build, and serves any graph. A solver starts with the first, and
// moves to the second for good when the iterations grow many.
package laplace

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// MostWeight bounds the weights and their inverses, so that their sums stay within float32.
const MostWeight = 1e24

// Graph is an undirected graph with no self-loops, and weights from 1/MostWeight to MostWeight.
type Graph struct {
	Tail, Head []int32
	Weight     []float32
}

func (g Graph) half(half int) Graph {
	from, to := half*(len(g.Tail)/2), max(len(g.Tail)/2, half*len(g.Tail))
	return Graph{g.Tail[from:to], g.Head[from:to], g.Weight[from:to]}
}

// Spend counts work, in products with an edge's weight, and reports whether to go on.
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
	pair    *parallel.Pair
	stage   stage
	inverse preconditioner
	// z is the preconditioned residual, and p the direction. The Laplacian times p is the sum of the two q.
	z, p  []float32
	q     [2][]float32
	gains []float64 // the energy that each iteration removed from the error
}

// stage says which preconditioner is in use. Each is dearer and surer than the last.
type stage int

const (
	aggregated stage = iota
	thinlyFactored
	factored
)

// New returns a solver for graphs with so many nodes.
func New(nodes int, pair *parallel.Pair, spend Spend) *Solver {
	vector := func() []float32 { return memory.Make[float32](nodes) }
	return &Solver{
		spend: spend, pair: pair, inverse: newAggregates(nodes, pair),
		z: vector(), p: vector(), q: [2][]float32{vector(), vector()},
	}
}

// Prepare sets the graph, which must not change until the next call. It reports false if it was stopped.
func (s *Solver) Prepare(g Graph) bool {
	s.graph = g
	return s.inverse.build(g, s.spend)
}

// Distrust says that the solutions have served badly. Later ones use the next preconditioner, if there is one.
func (s *Solver) Distrust() {
	s.stage = min(s.stage+1, factored)
	if _, isFactor := s.inverse.(*cholesky); !isFactor {
		s.inverse = newCholesky(s.graph, len(s.z), s.pair)
	}
	s.inverse.(*cholesky).thin = s.stage == thinlyFactored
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
		s.Distrust()
		if proceed := s.Prepare(s.graph); !proceed {
			return false
		}
	}
}

// iterate is the method of conjugate gradients, for as long as the stage allows.
func (s *Solver) iterate(x, r []float64, goal float64) (converged, proceed bool) {
	for v := range r {
		s.z[v] = float32(r[v])
	}
	clear(s.p)
	s.gains = s.gains[:0]
	for last := 1.0; !s.hopeless(goal); {
		work := s.inverse.apply(s.z)
		rz := s.dot(r)
		s.redirect(float32(rz / last))
		alpha := rz / s.multiply()
		if finite := alpha > 0 && alpha < 1e30; !finite {
			return true, true // The residual is zero, or all that is left of it is rounding.
		}
		s.move(x, r, alpha)
		s.gains, last = append(s.gains, alpha*rz), rz
		if proceed := s.spend(work + len(s.graph.Tail) + 2*len(x)); !proceed {
			return false, false
		}
		if s.excess(goal, len(s.gains)) <= 1 {
			return true, true
		}
	}
	return false, true
}

// hopeless reports whether the stage's iterations are used up, or soon will be at their present rate.
func (s *Solver) hopeless(goal float64) bool {
	done, most := len(s.gains), [...]int{mostAggregated, mostThin, mostFactored}[s.stage]
	if s.stage != aggregated || done < leastToJudge {
		return done >= most
	}
	now, earlier := s.excess(goal, done), s.excess(goal, done/2)
	needed := math.Log(now) / math.Log(max(earlier/now, 1)) * float64(done-done/2)
	return done >= most || float64(done)+needed > hopelessFactor*float64(most)
}

// excess returns the energy that was left after so many iterations, over what may be left. It takes what
// the last third of them gained for the energy that is left (Hestenes and Stiefel, 1952, section 4).
func (s *Solver) excess(goal float64, iterations int) float64 {
	var all, lately float64
	for i, gain := range s.gains[:iterations] {
		all += gain
		if i >= 2*iterations/3 {
			lately += gain
		}
	}
	return lately / max(min(goal, mostLeft*all), leastLeft*all)
}

package policy

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/num/lu"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/network"
)

// overBlocks runs do on each block of states, on all cores, and returns what they gave in order.
// The blocks do not depend on the cores, so neither do the sums.
func overBlocks[T any](states int, do func(from, to int) T) []T {
	results := make([]T, (states+statesPerBlock-1)/statesPerBlock)
	parallel.Each(len(results), func(k int) { results[k] = do(k*statesPerBlock, min((k+1)*statesPerBlock, states)) })
	return results
}

// way is a method of solving, from the cheapest to the surest.
type way int

const (
	bySweeps way = iota
	byKrylov
	byFactors
)

// chain is a policy's transitions P, and solves (I − βP)·x = b. It keeps the way that last worked.
type chain struct {
	process  *network.MDP
	discount float64
	stop     func() bool

	first, next []int32
	probability []float64
	leak        []float64 // (I − βP)·1

	way        way
	x, r, into []float64
	krylov     *krylov
	iterations int // what the Krylov method may take before a factorisation is tried
	factors    *lu.Factors
	prepared   bool // The Krylov method or the factors have this policy.
	singular   bool // In float64 the policy never ends, so its values are past all range.
}

func newChain(m *network.MDP, discount float64, stop func() bool) *chain {
	states := len(m.States)
	c := &chain{process: m, discount: discount, stop: stop, first: make([]int32, states+1), iterations: firstIterations}
	for _, v := range []*[]float64{&c.leak, &c.x, &c.r, &c.into} {
		*v = memory.Make[float64](states)
	}
	if len(m.Next) <= fewTransitions {
		c.way = byFactors
	}
	return c
}

// follow takes up a policy.
func (c *chain) follow(policy []int32) {
	m := c.process
	var count int32
	for state, a := range policy {
		if a != None {
			count += m.FirstTransition[a+1] - m.FirstTransition[a]
		}
		c.first[state+1] = count
	}
	c.next, c.probability = memory.Resize(c.next, int(count)), memory.Resize(c.probability, int(count))
	c.prepared = false
	overBlocks(len(policy), func(from, to int) (_ struct{}) {
		for state := from; state < to; state++ {
			var mass float64
			if a := policy[state]; a != None {
				next, probability := c.row(state)
				first := m.FirstTransition[a]
				fromNext, fromProbability := m.Next[first:][:len(next)], m.Probability[first:][:len(next)]
				for t, p := range fromProbability {
					next[t], probability[t] = fromNext[t], p
					mass += p
				}
			}
			c.leak[state] = 1 - c.discount*mass
		}
		return
	})
}

func (c *chain) row(state int) (next []int32, probability []float64) {
	return c.next[c.first[state]:c.first[state+1]], c.probability[c.first[state]:c.first[state+1]]
}

// solve returns an x whose residual is about reduction times b. It holds until the next call.
func (c *chain) solve(b []float64, reduction float64) []float64 {
	for !c.stop() {
		switch c.way {
		case bySweeps:
			if c.sweep(b, reduction) {
				return c.x
			}
			c.way = byKrylov
		case byKrylov:
			if c.iterate(b, reduction) {
				return c.x
			}
			c.way, c.prepared = byFactors, false
		case byFactors:
			if c.factorise() {
				return c.substitute(b)
			}
			c.way = byKrylov
			c.iterations *= 2
		}
	}
	clear(c.x)
	return c.x
}

// sweep sums the series b + βP·b + …, and gives up once that is slow. After each term it moves x by
// a constant. That removes the error which βP shrinks slowest, so the speed does not depend on β.
func (c *chain) sweep(b []float64, reduction float64) (solved bool) {
	copy(c.x, b)
	copy(c.r, b)
	var squares float64
	for _, r := range b {
		squares += r * r
	}
	goal, allowed := squares*reduction*reduction, squares*firstGrowth
	for squares > goal {
		shift := c.multiply()
		squares = c.addTerm(shift)
		allowed *= slowSweep * slowSweep
		if !(squares < allowed) || c.stop() {
			return false
		}
	}
	return true
}

// multiply sets into to P·r. It returns the shift of x that would leave the next residual a mean of zero.
func (c *chain) multiply() (shift float64) {
	var futures, leaks float64
	for _, sums := range overBlocks(len(c.r), func(from, to int) [2]float64 {
		entry, into, leak := c.first[from], c.into[from:to], c.leak[from:to]
		kernel.Dots(c.first[from:to+1], c.next[entry:], c.probability[entry:], c.r, into)
		var futures, leaks float64
		for i, future := range into {
			futures += future
			leaks += leak[i]
		}
		return [2]float64{futures, leaks}
	}) {
		futures += sums[0]
		leaks += sums[1]
	}
	return c.discount * futures / leaks
}

// addTerm adds the shift and the series' next term to x, and returns that term's squared norm.
func (c *chain) addTerm(shift float64) (squares float64) {
	for _, sum := range overBlocks(len(c.r), func(from, to int) (sum float64) {
		x, r, leak := c.x[from:to], c.r[from:to], c.leak[from:to]
		for i, future := range c.into[from:to] {
			r[i] = c.discount*future - shift*leak[i]
			x[i] += shift + r[i]
			sum += r[i] * r[i]
		}
		return sum
	}) {
		squares += sum
	}
	return squares
}

func (c *chain) iterate(b []float64, reduction float64) (solved bool) {
	if c.krylov == nil {
		c.krylov = newKrylov(len(b))
	}
	if !c.prepared {
		c.krylov.prepare(c)
		c.prepared = true
	}
	return c.krylov.solve(b, c.x, reduction, c.iterations, c.stop)
}

// factorise reports whether it took less work than the Krylov method is allowed. It factorises
// the transpose, whose columns are the chain's rows.
func (c *chain) factorise() bool {
	if c.prepared {
		return true
	}
	if c.factors == nil {
		c.factors = lu.New(len(c.x))
	}
	c.factors.MostWork = max(c.iterations*len(c.next)/factorWeight, leastFactorWork)
	row := lu.NewVector(len(c.x))
	var entries []lu.Entry
	dependent, _ := c.factors.Factorise(func(state int) []lu.Entry {
		next, probability := c.row(state)
		row.Add(int32(state), 1)
		for t, to := range next {
			row.Add(to, -c.discount*probability[t])
		}
		entries = row.Take(row.Take(entries[:0], int32(state)), next...)
		return entries
	}, 0)
	c.singular = len(dependent) > 0 && !c.factors.GaveUp()
	c.prepared = !c.factors.GaveUp()
	return c.prepared
}

func (c *chain) substitute(b []float64) []float64 {
	if c.singular {
		return slices.Repeat([]float64{math.NaN()}, len(b))
	}
	v := lu.NewVector(len(b))
	for state, value := range b {
		v.Add(int32(state), value)
	}
	c.factors.SolveTransposed(v)
	return v.Value
}

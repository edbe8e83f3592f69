package matrix

import (
	"math/big"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// finish takes a guess to the exact optimum, by column generation on one tree.
//
// The tree pivots in floats for as long as they are sure of a gain. Its prices are then worked out exactly, and the
// reduced costs become the costs. Those are small numbers even where the costs have many digits, so floats can go on.
type finish struct {
	*solve
	tree  *tree
	list  candidates
	exact *exactPrices

	rounds, raises int
	askAt          int64 // the work at which to ask the watch
}

func (s *solve) newFinish(g guess) *finish {
	m := s.matrix
	f := &finish{solve: s, tree: newTree(m.Rows, m.Columns)}
	f.exact = newExactPrices(m, s.costs, &f.list, g.price)
	f.exact.add(g.inOrder())
	f.exact.penalty.Set(f.exact.counts(g.epsilon))
	f.tree.plant(&f.list, len(g.used), m.Supply.BigUnits(m.Supply.Scale()))
	return f
}

// run returns nil if the list has not settled within the rounds allowed.
func (f *finish) run() *Solution {
	for f.rounds < mostWideRounds {
		if ended := f.optimiseList(); !ended {
			return &Solution{Status: network.StatusLimit}
		}
		if stranded := f.stranded(); stranded != nil {
			if crossed := f.raisePenalty(stranded); !crossed {
				return infeasible(stranded)
			}
			continue
		}
		more := f.underpriced(new(f.exact.vector()), f.exact.rounded, wideCellsAdded)
		if len(more) == 0 {
			return f.optimum()
		}
		f.exact.add(more)
		f.rounds++
	}
	return nil
}

// optimiseList pivots until no candidate has a negative reduced cost. It reports false if the watch stops it.
func (f *finish) optimiseList() (ended bool) {
	for {
		f.exact.follow(f.tree)
		f.progress.Work += int64(workPerExactPrice*len(f.tree.nodes) + workPerReducedCost*len(f.list.row))
		if goOn := f.watch(f.progress); !goOn {
			return false
		}
		if anyNegative := f.exact.reduce(); !anyNegative {
			return true
		}
		f.tree.clearPrices()
		if ended := f.pivotInFloats(); !ended {
			return false
		}
	}
}

func (f *finish) pivotInFloats() (ended bool) {
	// A dear pivot deserves a careful choice, so the block grows with what recent pivots touched.
	for effort := 0; ; {
		a, priced := f.list.entering(f.tree, leastBlock+blockPerTouch*effort/effortSpan)
		if a == none {
			return true
		}
		touched := f.tree.pivot(a, f.list.row[a], f.list.column[a], f.list.reduced(a))
		if touched == 0 { // The penalty is so low that it pays to strand ever more.
			f.exact.follow(f.tree)
			f.addToPenalty(new(big.Int).Neg(f.exact.reducedCost(a)))
			return true
		}
		effort += touched - effort/effortSpan
		f.progress.Pivots++
		f.progress.Work += int64(priced + workPerTouch*touched)
		if f.progress.Work < f.askAt {
			continue
		}
		f.askAt = f.progress.Work + workBetweenWatches/cellsPerItem
		if goOn := f.watch(f.progress); !goOn {
			return false
		}
	}
}

func (f *finish) optimum() *Solution {
	m, t := f.matrix, f.tree
	s := &Solution{Status: network.StatusOptimal, Prices: f.exact.vector()}
	flows := network.BigInts(t.flow[:t.root()], m.Supply.Scale())
	for v, n := range t.nodes[:t.root()] {
		if t.flow[v].Sign() > 0 {
			row, column := f.exact.cellOf(n.arc)
			s.Used = append(s.Used, Shipment{Row: row, Column: column, Flow: flows.At(v)})
		}
	}
	return s
}

// stranded marks the subtrees that send a surplus to the root. It returns nil if there are none.
func (f *finish) stranded() (inside []bool) {
	t := f.tree
	inside = make([]bool, len(t.nodes))
	for v := range t.topDown {
		n := &t.nodes[v]
		inside[v] = inside[n.parent] || n.arc == none && n.up
	}
	if !slices.Contains(inside, true) {
		return nil
	}
	return inside
}

// raisePenalty makes some cell worth entering that leads out of the stranded nodes. It reports false if there is no such cell.
func (f *finish) raisePenalty(stranded []bool) (crossed bool) {
	a := f.cheapestAcross(stranded)
	if a == none {
		f.exact.add(f.cellsAcross(stranded, f.exact.rounded))
		f.exact.follow(f.tree)
		a = f.cheapestAcross(stranded)
	}
	if a == none {
		return false
	}
	if reduced := f.exact.reducedCost(a); reduced.Sign() >= 0 {
		f.addToPenalty(reduced)
	}
	return true
}

// addToPenalty adds more than some amount, and multiplies. The factor grows, since costs may be of very different sizes.
func (f *finish) addToPenalty(amount *big.Int) {
	penalty := &f.exact.penalty
	penalty.Add(penalty, amount)
	penalty.Add(penalty, big.NewInt(1))
	penalty.Lsh(penalty, uint(1+f.raises/raisesPerDoubling))
	f.raises++
}

// cheapestAcross returns about the cheapest candidate that leads out of some nodes, or none.
func (f *finish) cheapestAcross(inside []bool) int32 {
	best, least := int32(none), 0.0
	for a := range int32(len(f.list.row)) {
		if !inside[f.list.row[a]] || inside[f.list.column[a]] {
			continue
		}
		if reduced, _ := f.exact.roundedReducedCost(a); best == none || reduced.value < least {
			best, least = a, reduced.value
		}
	}
	return best
}

func infeasible(stranded []bool) *Solution {
	s := &Solution{Status: network.StatusInfeasible}
	for v, inside := range stranded {
		if inside {
			s.Cut = append(s.Cut, v+1)
		}
	}
	return s
}

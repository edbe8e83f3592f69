package vector

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
)

// measureArcs prices every flow. It adds to the sums, and finds each node's surpluses and its reach: the
// second least reduced cost of the flows at it that rest at their lower bounds.
func (s *shard) measureArcs() {
	w := &s.working
	w.largest, w.nearest = memory.Resize(w.largest, len(s.price)), memory.Resize(w.nearest, len(s.price))
	clear(s.surplus)
	copy(s.surplus, s.Supply)
	for i := range s.reach {
		s.reach[i], w.nearest[i], w.largest[i] = math.MaxFloat64, math.MaxFloat64, 0
	}
	for i := range s.Arcs {
		s.measureArc(&s.Arcs[i], s.at(s.Flow, int32(i)))
	}
}

// addMeasures takes a ghost's surplus, its largest flow, and its two least reduced costs.
func (s *shard) addMeasures(entry int, theirs []float64) {
	s.surplus[entry] += theirs[0]
	raise(&s.working.largest[entry], theirs[1])
	s.rank(entry, theirs[2])
	s.rank(entry, theirs[3])
}

func (s *shard) measureNodes() {
	w := &s.working
	var gap, squares, worst float64
	for i, supply := range s.Supply {
		surplus := s.surplus[i]
		gap -= s.price[i] * surplus
		squares += surplus * surplus
		if share := math.Abs(surplus) / (1 + max(math.Abs(supply), w.largest[i])); share > worst {
			worst = share
		}
	}
	s.sums[sumGap] += gap
	s.sums[sumSurplus], s.sums[largestSurplus] = squares, worst
	s.sums[sumWork] += float64(workToMeasure * len(s.Flow))
}

func (s *shard) measureArc(a *arc, flow []float64) {
	own, w := s.termsOf(a), &s.working
	tail, head := int(a.Tail)*s.Commodities, int(a.Head)*s.Commodities
	var cost, gap, violation float64
	for k, x := range flow {
		reduced := own.cost[k] + a.Toll - s.price[tail+k] + float64(a.Yield*s.price[head+k])
		if x != 0 {
			cost += own.cost[k] * x
			s.surplus[tail+k] -= x
			s.surplus[head+k] += a.Yield * x
			raise(&w.largest[tail+k], x)
			raise(&w.largest[head+k], a.Yield*x)
		}
		if nearUpper := x-own.lower[k] > own.upper[k]-x; reduced < 0 && nearUpper {
			gap += reduced * (x - own.upper[k])
		} else {
			gap += reduced * (x - own.lower[k])
			terms := 1 + math.Abs(own.cost[k]+a.Toll) + math.Abs(s.price[tail+k])
			if -reduced > violation*terms && x < own.upper[k] {
				violation = -reduced / terms
			}
		}
		if x == own.lower[k] && x < own.upper[k] {
			s.rank(tail+k, reduced)
			s.rank(head+k, reduced)
		}
	}
	s.sums[sumCost] += cost
	s.sums[sumGap] += gap
	raise(&s.sums[largestViolation], violation)
}

// rank keeps the two least reduced costs at a node.
func (s *shard) rank(i int, reduced float64) {
	if nearest := &s.working.nearest[i]; reduced < s.reach[i] {
		if reduced < *nearest {
			reduced, *nearest = *nearest, reduced
		}
		s.reach[i] = reduced
	}
}

func raise(most *float64, x float64) {
	if x > *most {
		*most = x
	}
}

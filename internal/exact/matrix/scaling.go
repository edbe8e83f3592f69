package matrix

import (
	"math"
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/internal/kernel"
)

// run sets the prices by ε-scaling. It first tries a small ε, which is enough for costs with no pattern.
// If that is slow it goes on from a large one. Then ε shrinks until it is small beside the gaps between charges.
//
// It calls proceed every millisecond or so, and reports false if that refuses.
func (a *auction) run(proceed func() bool) (ended bool) {
	if slices.ContainsFunc(a.price, func(price float64) bool { return price != 0 }) {
		a.refillAll()
	}
	first := a.survey()
	a.epsilon = max(first.gap*trialEpsilon, first.resolution)
	for phase := range mostPhases {
		trial := phase == 0
		a.easy = trial
		if ended := a.phase(trial, proceed); !ended {
			return false
		}
		switch coarse := first.spread * coarseEpsilon; {
		case trial && a.unplaced() > trialLeft && coarse > epsilonFactor*a.epsilon:
			a.epsilon = coarse
		case trial && a.unplaced() > trialLeft: // It needs only more time.
		case a.epsilon <= max(a.survey().gap*lastEpsilon, first.resolution):
			return true
		default:
			a.epsilon = max(a.epsilon/epsilonFactor, first.resolution)
		}
	}
	return true
}

// phase places nearly all supply afresh.
func (a *auction) phase(trial bool, proceed func() bool) (ended bool) {
	a.restart()
	began, askAt := a.bids, a.work+workBetweenWatches
	for a.waiting.length > 0 && !enough(trial, (a.bids-began)/int64(a.rows+a.columns), a.unplaced()) {
		a.round()
		if a.work < askAt {
			continue
		}
		askAt = a.work + workBetweenWatches
		if goOn := proceed(); !goOn {
			return false
		}
	}
	return proceed()
}

// enough reports whether a phase should end, after so many bids for each node and with some share still to place.
func enough(trial bool, bids int64, left float64) bool {
	failed := trial && bids >= trialBids && left > trialLeft
	return failed || left <= leastLeft || bids >= phaseBids && left <= someLeft || bids >= mostBids
}

// reduceColumns gives each column the highest price at which it is still the cheapest for some row.
// It leaves the lists as they are at prices of zero, which ties often make the right ones.
func (a *auction) reduceColumns() {
	least := slices.Repeat([]float64{math.Inf(1)}, a.columns)
	var merging sync.Mutex
	a.inChunks(func(s *scanner, from, to int) {
		own := slices.Repeat([]float64{math.Inf(1)}, a.columns)
		for i := from; i < to; i++ {
			s.scan(i, a.price)
			a.cheapest[i] = slices.Min(s.least[:])
			if a.supply[i] > 0 && finite(a.cheapest[i]) {
				kernel.Lower(own, s.charge, a.cheapest[i])
			}
			s.list(&a.lists[i], i, a.price, int64(i))
		}
		merging.Lock()
		defer merging.Unlock()
		kernel.Lower(least, own, 0)
	})
	for j := range a.price {
		a.price[j] = -least[j]
		if a.demand[j] == 0 || !finite(least[j]) {
			a.price[j] = math.Inf(1)
		}
	}
}

// refillAll renews every row's list.
func (a *auction) refillAll() {
	a.inChunks(func(s *scanner, from, to int) {
		for i := from; i < to; i++ {
			s.refill(&a.lists[i], i, a.price, int64(i))
		}
	})
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

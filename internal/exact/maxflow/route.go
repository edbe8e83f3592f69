package maxflow

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// route moves flow until no surplus can reach a deficit. The search trees go first: in each
// region by itself, and then in ever larger unions of regions (Liu and Sun, 2010). If they give
// up, pseudoflow takes over their flow.
func (s *solver[A]) route() (proceed bool) {
	links, searches := memory.Make[link](len(s.surplus)), make([]*trees[A], s.regions())
	parallel.Ranges(len(s.surplus), len(searches), func(i, from, to int) {
		r := s.whole.part(int32(from), int32(to))
		r.pairOff()
		searches[i] = newTrees(r, links)
	})
	for {
		var tasks []task[A]
		for _, search := range searches {
			tasks = append(tasks, task[A]{search.region, search.run})
		}
		if state := s.drive(math.MaxInt64, tasks...); state == stopped {
			return false
		}
		if slices.ContainsFunc(searches, (*trees[A]).gaveUp) {
			return s.finish()
		}
		if len(searches) == 1 {
			s.forests = searches[0]
			return true
		}
		for i := range len(searches) / 2 {
			searches[2*i].join(searches[2*i+1])
			searches[i] = searches[2*i]
		}
		searches = searches[:len(searches)/2]
	}
}

// regions returns into how many equal runs to divide the nodes: a power of two, and so few that
// few arcs join them. The number of cores plays no part.
func (s *solver[A]) regions() int {
	count := 1
	for len(s.halves)/(2*count) >= leastRegion && s.crossing(2*count) <= mostCrossing {
		count *= 2
	}
	return count
}

// crossing estimates from a sample the share of the halves that would join different regions.
func (s *solver[A]) crossing(regions int) float64 {
	samples := min(1024, len(s.halves))
	regionOf := func(v int32) int { return int(v) * regions / len(s.surplus) }
	count := 0
	for i := range intflow.Sample(len(s.halves), samples) {
		h := &s.halves[i]
		if regionOf(h.head) != regionOf(s.halves[h.twin].head) {
			count++
		}
	}
	return float64(count) / float64(samples)
}

// finish runs rounds of pseudoflow until one ends. It first moves the surpluses or the deficits,
// whichever are less, since less is then stranded. It turns round after a round that delivers nothing.
func (s *solver[A]) finish() (proceed bool) {
	surplus, deficit := s.unrouted()
	d := forward
	if surplus > deficit {
		d = backward
	}
	s.uproot()
	for passes, next := int64(firstRoundPasses), int64(secondRoundPasses); ; passes, next = next, next+1 {
		if state := s.drive(passes*s.whole.size(), s.beginRound(d)); state != paused {
			return state == ended
		}
		before := surplus
		surplus, _ = s.unrouted()
		if surplus == before {
			d = -d
		}
	}
}

// unrouted returns the sums of the surpluses and of the deficits.
func (g *graph[A]) unrouted() (surplus, deficit int64) {
	for _, left := range g.surplus {
		surplus, deficit = surplus+max(left, 0), deficit+max(-left, 0)
	}
	return surplus, deficit
}

// uproot readies pseudoflow for surpluses that it has not seen.
func (s *solver[A]) uproot() {
	if s.pseudo == nil {
		s.pseudo = newPseudoflow(s.whole)
	}
	s.pseudo.uproot()
}

func (s *solver[A]) beginRound(d direction) task[A] {
	s.pseudo.begin(d)
	return task[A]{s.whole, s.pseudo.run}
}

// task is a method at work on a region. It runs until the region's count of work reaches some number.
type task[A amount] struct {
	*region[A]
	run func(until int64) (ended bool)
}

// state is how a call of drive came out.
type state int

const (
	ended   state = iota // every task has ended
	paused               // the work that was allowed is spent
	stopped              // the meter refused more
)

// drive runs tasks side by side, in turns, and tells the meter of their work.
func (s *solver[A]) drive(allowed int64, tasks ...task[A]) state {
	over := make([]bool, len(tasks))
	turn := min(max(s.whole.size()/turnsPerPass, leastTurn), longestTurn)
	for ; allowed > 0; allowed -= turn {
		parallel.Each(len(tasks), func(i int) {
			if !over[i] {
				over[i] = tasks[i].run(tasks[i].work + min(allowed, turn))
			}
		})
		allOver, work := true, int64(0)
		for i, t := range tasks {
			allOver = allOver && over[i]
			work += t.work - t.reported
			s.meter.Augmentations += t.paths
			t.reported, t.paths = t.work, 0
		}
		if proceed := s.meter.Spend(workPerHalf * int(work)); !proceed {
			return stopped
		}
		if allOver {
			return ended
		}
	}
	return paused
}

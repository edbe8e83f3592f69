package maxflow

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
)

// route moves flow until no surplus can reach a deficit. The search trees go first, on the two
// halves of the network and then on the whole. If they give up, pseudoflow takes over their flow.
func (s *solver[A]) route() (proceed bool) {
	links := memory.Make[link](len(s.surplus))
	for _, regions := range s.divisions() {
		searches, tasks := make([]*trees[A], len(regions)), make([]task[A], len(regions))
		parallel.Each(len(regions), func(i int) {
			regions[i].pairOff()
			searches[i] = newTrees(regions[i], links)
			tasks[i] = task[A]{regions[i], searches[i].run}
		})
		if s.drive(math.MaxInt64, tasks...) == stopped {
			return false
		}
		for _, search := range searches {
			if search.gaveUp() {
				return s.alternate()
			}
		}
	}
	return true
}

// divisions returns the stages in which to search. The last is the whole network. Before it come
// two halves, if few arcs join them (Liu and Sun, 2010). The number of cores plays no part.
func (s *solver[A]) divisions() [][]*region[A] {
	whole, middle := []*region[A]{s.whole}, s.nodes()/2
	if len(s.halves) < leastToDivide {
		return [][]*region[A]{whole}
	}
	const samples, prime = 2048, 2654435761
	crossing := 0
	for i := range uint64(samples) {
		at := int32(i * prime % uint64(len(s.halves)))
		if (at < s.first[middle]) != (s.halves[at].head < middle) {
			crossing++
		}
	}
	if crossing > samples/arcsPerCrossing {
		return [][]*region[A]{whole}
	}
	return [][]*region[A]{{newRegion(s.graph, 0, middle), newRegion(s.graph, middle, s.nodes())}, whole}
}

// alternate runs rounds of pseudoflow, each way in turn, until one ends.
func (s *solver[A]) alternate() (proceed bool) {
	d, length := s.firstDirection(), firstRoundPasses*s.whole.size()
	for {
		if state := s.drive(length, s.beginRound(d)); state != paused {
			return state == ended
		}
		d, length = -d, 2*length
	}
}

// firstDirection moves the surpluses or the deficits, whichever are less, since less is then stranded.
func (s *solver[A]) firstDirection() direction {
	var net int64
	for _, surplus := range s.surplus {
		net += surplus
	}
	if net > 0 {
		return backward
	}
	return forward
}

func (s *solver[A]) beginRound(d direction) task[A] {
	if s.pseudo == nil {
		s.pseudo = newPseudoflow(s.whole)
	}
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
	for ; allowed > 0; allowed -= workPerTurn {
		parallel.Each(len(tasks), func(i int) {
			if !over[i] {
				over[i] = tasks[i].run(tasks[i].work + min(allowed, workPerTurn))
			}
		})
		allOver, work := true, int64(0)
		for i, t := range tasks {
			allOver = allOver && over[i]
			work += t.work - t.reported
			s.meter.Augmentations += t.paths
			t.reported, t.paths = t.work, 0
		}
		if proceed := s.meter.Spend(int(work)); !proceed {
			return stopped
		}
		if allOver {
			return ended
		}
	}
	return paused
}

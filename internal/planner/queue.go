package planner

import (
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/network"
)

// Answer is the outcome of the scenario at an index.
type Answer struct {
	Index   int             `json:"index"`
	Outcome network.Outcome `json:"outcome"`
}

// Queue hands out a study's scenarios, and keeps the first answer to each. Several goroutines may use it.
//
// Once all are handed out, this process takes back those that helpers still hold. So no helper is waited for, and none is missed.
type Queue struct {
	mu       sync.Mutex
	outcomes []*network.Outcome
	// next is the first that has not been handed out. lent has those that helpers were given, in order.
	next    int
	lent    []int
	done    int
	helpers []string

	progress func(done, total int)
	whenDone func()
}

func newQueue(count int, progress func(done, total int)) *Queue {
	return &Queue{outcomes: make([]*network.Outcome, count), progress: progress, whenDone: func() {}}
}

// Lend returns at most so many scenarios for a helper to solve, of those that have yet to be handed out.
func (q *Queue) Lend(most int) (indices []int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	for ; q.next < len(q.outcomes) && len(indices) < most; q.next++ {
		indices = append(indices, q.next)
	}
	q.lent = append(q.lent, indices...)
	return indices
}

// exchange keeps this process's answer, unless it is nil, and returns the next scenario to solve here.
func (q *Queue) exchange(answered *Answer) (index int, ok bool) {
	if answered != nil {
		q.Keep("", *answered)
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.next < len(q.outcomes) {
		q.next++
		return q.next - 1, true
	}
	for len(q.lent) > 0 { // The last that was lent is the least likely to have been begun.
		last := len(q.lent) - 1
		index, q.lent = q.lent[last], q.lent[:last]
		if q.outcomes[index] == nil {
			return index, true
		}
	}
	return 0, false
}

// Keep takes an answer, unless its scenario has one. The helper's name is empty for this process.
func (q *Queue) Keep(helper string, a Answer) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if uint(a.Index) >= uint(len(q.outcomes)) || q.outcomes[a.Index] != nil {
		return
	}
	q.outcomes[a.Index] = &a.Outcome
	if helper != "" && !slices.Contains(q.helpers, helper) {
		q.helpers = append(q.helpers, helper)
	}
	q.done++
	q.progress(q.done, len(q.outcomes))
	if q.done == len(q.outcomes) {
		q.whenDone()
	}
}

// close returns the answers so far, with nil for a scenario that has none, and the helpers that gave any.
// A later answer is not reported.
func (q *Queue) close() (outcomes []*network.Outcome, helpers []string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.progress = func(int, int) {}
	return slices.Clone(q.outcomes), slices.Clone(q.helpers)
}

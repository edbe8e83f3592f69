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
// Once all are handed out, this process takes again those that others still hold. So no helper is waited for, and none is missed.
type Queue struct {
	mu       sync.Mutex
	outcomes []*network.Outcome
	// next is the first that has not been handed out. lent has those that helpers were given, the oldest first.
	next    int
	lent    []int
	done    int
	helpers []string

	progress func(done, total int)
	whenDone func()
}

func newQueue(count int, progress func(done, total int)) *Queue {
	return &Queue{outcomes: make([]*network.Outcome, count), progress: progress}
}

// Exchange takes an answer, unless that is nil, and returns the next scenario to solve if there is one.
// The helper's name is empty for this process.
func (q *Queue) Exchange(helper string, answered *Answer) (index int, ok bool) {
	if answered != nil {
		q.Keep(helper, *answered)
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	for ; q.next < len(q.outcomes); q.next++ {
		if q.outcomes[q.next] != nil {
			continue
		}
		if helper != "" {
			q.lent = append(q.lent, q.next)
		}
		q.next++
		return q.next - 1, true
	}
	for helper == "" && len(q.lent) > 0 {
		if index, q.lent = q.lent[0], q.lent[1:]; q.outcomes[index] == nil {
			return index, true
		}
	}
	return 0, false
}

// Keep takes an answer, unless its scenario has one.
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

// Outcomes returns the answers so far, with nil for a scenario that has none, and the helpers that gave any.
func (q *Queue) Outcomes() (outcomes []*network.Outcome, helpers []string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return slices.Clone(q.outcomes), slices.Clone(q.helpers)
}

// Package race chooses among the exact solvers by running them, two at a time.
//
// No one method is quickest on all networks, and a network's shape does not tell which will be. So each
// is a row of one table (candidates.go), and forecasts the work that it still needs. The two best forecasts
// have a core each (decide.go), and the first proof wins. The others wait, and keep their work.
// An iteration proves nothing itself: it offers its point to an exact solver, which then joins the race.
//
// The race's clock counts work, and not time. Each entrant sends the same reports on every run, and
// the race takes them in the order of that clock. So the answer is the same with any number of cores.
package race

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// race is the solver that runs the others.
type race struct {
	Entry
	field []Candidate
	story *Story

	clock    int64
	entrants []*entrant
	// leader has the best forecast, so its point best shows how far the race has come. It is nil until one reports.
	leader  *entrant
	working sync.WaitGroup
}

// Among returns the method that races some candidates, and records in story what they did.
// It stops with no verdict if they all do.
func Among(field []Candidate, story *Story) intflow.Method {
	return func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		return &race{Entry: newEntry(p, start), field: field, story: story}
	}
}

func (r *race) Solve(m *intflow.Meter) intflow.Outcome {
	defer r.closeAll()
	for family, c := range r.field {
		r.admit(c, r.Start, family)
	}
	r.Start = nil
	before := m.Progress
	for len(r.entrants) > 0 {
		e := r.takeReport()
		m.Progress = before.Plus(r.progress())
		if e.latest.outcome.Proved() {
			r.story.won(e)
			return e.latest.outcome
		}
		r.followReport(e)
		if r.leader.forgotten { // There is no point to show until another reports.
			continue
		}
		if proceed := m.Spend(0); !proceed {
			break
		}
	}
	return intflow.Stopped()
}

// admit adds an entrant that has not begun, unless the candidate does not apply.
func (r *race) admit(c Candidate, start *intflow.Start, family int) *entrant {
	e := &entrant{Candidate: c, entry: Entry{Instance: r.Instance, Start: start, scatter: r.scatter}}
	prior := c.Prior(e.entry)
	e.entry.prior = prior
	e.standing = standing{family: family, prior: prior, trust: c.Trust, wide: c.Wide}
	if prior != never {
		r.entrants = append(r.entrants, e)
	}
	return e
}

// takeReport gives the cores to the best entrants, and moves the clock on to the next report from one of them.
func (r *race) takeReport() *entrant {
	chosen := r.assignCores()
	first := chosen[0]
	for _, e := range chosen[1:] {
		if e.due() < first.due() {
			first = e
		}
	}
	r.clock = first.due()
	first.take()
	if first == chosen[0] || r.leader == nil || r.leader.forgotten || first.latest.outcome.Proved() {
		r.leader = first
	}
	return first
}

// assignCores returns the entrants that are to work, the best first.
func (r *race) assignCores() (chosen []*entrant) {
	standings := make([]standing, len(r.entrants))
	for i, e := range r.entrants {
		standings[i] = e.standing
	}
	for _, i := range decide(standings, r.isCramped()) {
		chosen = append(chosen, r.entrants[i])
	}
	for _, e := range slices.Clone(r.entrants) {
		switch {
		case slices.Contains(chosen, e):
		case slices.ContainsFunc(chosen, e.isReplacedBy):
			r.drop(e)
		case r.isScarce() && slices.ContainsFunc(chosen, func(taker *entrant) bool { return taker.source == e }):
			r.drop(e)
		default:
			e.suspend()
		}
	}
	for _, e := range chosen {
		e.alone.Store(len(chosen) == 1)
		if e.reports == nil {
			r.story.began(e)
			r.working.Go(e.prepare())
		}
		e.resume(r.clock)
	}
	return chosen
}

// followReport admits those to whom an entrant has offered its point, and drops the entrant if it has ended.
func (r *race) followReport(e *entrant) {
	for _, offer := range e.latest.Offers {
		family := len(r.field)*(1+offer.Series) + e.family
		r.entrants = slices.DeleteFunc(r.entrants, func(old *entrant) bool { return old.family == family && old.reports == nil })
		taker := r.admit(offer.To, offer.Start, family)
		taker.source, taker.inherited = e, e.progress()
		taker.born, taker.tried = r.clock, e.tried
	}
	e.latest.Offers = nil
	if e.latest.ended {
		r.drop(e)
	}
}

func (r *race) drop(e *entrant) {
	e.close()
	r.entrants = slices.DeleteFunc(r.entrants, func(other *entrant) bool { return other == e })
	if r.isScarce() {
		e.forget()
		memory.Release(leastBytesPerArc * r.Arcs())
	}
}

// closeAll waits for the entrants, since they read the caller's network.
func (r *race) closeAll() {
	for _, e := range r.entrants {
		e.close()
	}
	r.working.Wait()
	r.entrants = nil
}

// progress counts only what led to the leader's point.
func (r *race) progress() intflow.Progress {
	p := r.leader.progress()
	p.Work = r.clock
	return p
}

// Flows is part of [intflow.Point], as is Prices.
func (r *race) Flows() []int64  { return r.leader.read(intflow.Point.Flows) }
func (r *race) Prices() []int64 { return r.leader.read(intflow.Point.Prices) }

// Entry is what a candidate is to solve.
type Entry struct {
	*intflow.Instance
	// Start is nil for a cold one.
	Start *intflow.Start

	// scatter is the share of the arcs that join nodes at random, and not nodes with near numbers.
	scatter float64
	// prior is what its row expected of it.
	prior float64
	// ctx ends when the candidate is no longer needed.
	ctx context.Context
	// cores returns how many the candidate may use for now. Its results must not depend on that.
	cores func() int
}

func newEntry(p *intflow.Instance, start *intflow.Start) Entry {
	scatter, _ := p.Scatter()
	return Entry{Instance: p, Start: start, scatter: scatter}
}

func (e Entry) size() float64 { return float64(e.Nodes() + e.Arcs()) }

// isScarce reports whether memory, or the cache, matters more than a second candidate.
func (e Entry) isScarce() bool {
	return e.size() > mostSizeForTwo || e.slowness() >= mostSlownessForTwo
}

// isCramped reports whether a second candidate costs more than its core. On a random network that comes sooner.
func (e Entry) isCramped() bool {
	isRandom := e.scatter >= randomScatter && e.Nodes() >= leastRandomNodes
	return e.isScarce() || isRandom
}

func coresIf(alone bool) int {
	if alone {
		return runtime.GOMAXPROCS(0)
	}
	return max(runtime.GOMAXPROCS(0)-1, 1)
}

package race

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"go.uber.org/goleak"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func runToEnd(field []Candidate, p *intflow.Instance) (*intflow.Run, *Story) {
	story := new(Story)
	run := intflow.Begin(Among(field, story)(p, nil))
	run.Continue(math.MaxInt64 / 2)
	return run, story
}

func isOptimum(p *intflow.Instance, run *intflow.Run) bool {
	balanced := !slices.ContainsFunc(p.Surpluses(run.Flows()), func(surplus int64) bool { return surplus != 0 })
	return run.Outcome().Status == network.StatusOptimal && balanced && p.Proves(run.Flows(), run.Prices())
}

// scripted is a contender that proves an empty instance after so many turns, and always forecasts the same.
type scripted struct {
	intflow.Point
	turns int
	left  float64
	// each is called in each turn, if set.
	each func()
}

func (s scripted) Solve(m *intflow.Meter) intflow.Outcome {
	for range s.turns {
		if s.each != nil {
			s.each()
		}
		if proceed := m.Spend(leastTurn); !proceed {
			return intflow.Stopped()
		}
	}
	return intflow.Optimal()
}

func (s scripted) Forecast(intflow.Progress, bool) Forecast {
	return Forecast{Left: s.left * leastTurn}
}

func (s scripted) named(name string, prior float64) Candidate {
	return Candidate{
		Method: name, Title: name, Trust: plainTrust,
		Prior: func(Entry) float64 { return prior * leastTurn }, New: func(Entry) Contender { return s },
	}
}

func TestAToyCandidateIsOneRow(t *testing.T) {
	toy := Candidate{
		Method: "toy",
		Title:  "the toy",
		Trust:  plainTrust,
		Prior:  func(Entry) float64 { return 1 },
		New:    unpaced(simplex.New),
	}
	p := exact.Instance(netgen.Streets(8, 1))
	run, story := runToEnd(append(Everyone(host.OnCores), toy), p)
	if !isOptimum(p, run) || story.Method() != "toy" {
		t.Errorf("%s: %s", run.Outcome().Status, story)
	}
}

func TestTheLeastWorkWinsAndNotTheLeastTime(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	dawdle := func() {
		for range 1000 {
			runtime.Gosched()
		}
	}
	_, story := runToEnd([]Candidate{
		scripted{turns: 21, left: 10}.named("hare", 10), scripted{turns: 20, left: 10, each: dawdle}.named("tortoise", 10),
	}, &intflow.Instance{})
	if want := "Tortoise finished first. Hare also ran."; story.String() != want {
		t.Errorf("got %q, want %q", story, want)
	}
}

func TestASuspendedEntrantKeepsItsWork(t *testing.T) {
	turns := 0
	run, story := runToEnd([]Candidate{
		scripted{turns: 50, left: never, each: func() { turns++ }}.named("gloomy", 10),
		scripted{turns: 1e6, left: 1}.named("hopeful", 20), scripted{turns: 1e6, left: 1}.named("boastful", 30),
	}, &intflow.Instance{})
	if waited := run.Progress().Work > 100*leastTurn; story.Method() != "gloomy" || turns != 50 || !waited {
		t.Errorf("%d turns, in a race of %d: %s", turns, run.Progress().Work/leastTurn, story)
	}
}

func TestAnEntrantsPanicReachesTheCaller(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	defer func() {
		if cause, _ := recover().(*parallel.Panic); cause == nil || cause.Value != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	runToEnd([]Candidate{
		scripted{turns: 1e6}.named("sound", 10), scripted{turns: 1, each: func() { panic("broken") }}.named("broken", 10),
	}, &intflow.Instance{})
}

// The fallbacks seldom win a race, so each runs here by itself.
func TestEachCandidateReachesAProofAlone(t *testing.T) {
	p := exact.Instance(netgen.Pixels(40, 1))
	for _, c := range []Candidate{coldSimplex, shortestPaths, phases, alternatingStep(host.OnCores), barrierMethod, costScaling} {
		c.Prior = perSize(100)
		if run, story := runToEnd([]Candidate{c}, p); !isOptimum(p, run) || story.Method() != c.Method {
			t.Errorf("%s: %s. %s", c.Title, run.Outcome().Status, story)
		}
	}
}

func TestTheBarriersFieldSettlesAnInfeasibleNetwork(t *testing.T) {
	p := exact.Instance(netgen.Pixels(100, 1))
	for a, tail := range p.Tail {
		if tail == 0 {
			p.Capacity[a] = 1
		}
	}
	p.Supply[0] += 1e6
	p.Supply[1] -= 1e6
	for _, field := range [][]Candidate{Barrier(), {feasibility}} {
		if run, story := runToEnd(field, p); !slices.Equal(run.Outcome().Cut, []int32{0}) {
			t.Errorf("%s, with a cut of %d nodes: %s", run.Outcome().Status, len(run.Outcome().Cut), story)
		}
	}
}

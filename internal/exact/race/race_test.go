package race

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

func runToEnd(method intflow.Method, p *intflow.Instance) *intflow.Run {
	run := intflow.Begin(method(p, nil))
	run.Continue(math.MaxInt64 / 2)
	return run
}

func TestAMaximumFlowEndsTheRaceOnAnInfeasibleNetwork(t *testing.T) {
	p := exact.Instance(netgen.Pixels(100, 1))
	for a, tail := range p.Tail {
		if tail == 0 {
			p.Capacity[a] = 1
		}
	}
	p.Supply[0] += 1e6
	p.Supply[1] -= 1e6
	var story Story
	barrierFirst := func(p *intflow.Instance, _ *intflow.Start) intflow.Solver {
		return &race{instance: p, story: &story, field: barrierOnly}
	}
	if outcome := runToEnd(barrierFirst, p).Outcome(); outcome.Status != network.StatusInfeasible || story.Method != "maxflow" {
		t.Errorf("%s: %s", outcome.Status, &story)
	}
}

func TestPathsThatFellBehindGetNoSecondTurn(t *testing.T) {
	p := exact.Instance(netgen.Pixels(60, 1))
	for a := range p.Capacity {
		p.Capacity[a] = intflow.Unlimited
	}
	var story Story
	if outcome := runToEnd(Paths(&story), p).Outcome(); outcome.Proved() {
		t.Fatalf("%s: %s", outcome.Status, &story)
	}
	run := runToEnd(Auto(&story), p)
	if slices.Max(p.Surpluses(run.Flows())) != 0 || !p.Proves(run.Flows(), run.Prices()) {
		t.Errorf("%+v is no optimum", run.Outcome())
	}
	if strings.Count(story.String(), "Shortest paths") != 1 {
		t.Error(&story)
	}
}

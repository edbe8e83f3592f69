package intflow

import (
	"slices"
	"testing"
)

// counter spends ten units of work a step.
type counter struct {
	Point
	steps, left int
}

func (c *counter) Solve(m *Meter) Outcome {
	for ; c.left > 0; c.left-- {
		c.steps++
		if proceed := m.Spend(10); !proceed {
			return Stopped()
		}
	}
	return Optimal()
}

func TestARunWorksOnlyInItsTurns(t *testing.T) {
	c := &counter{left: 7}
	run := Begin(c)
	defer run.Close()
	if ended := run.Continue(50); ended || c.steps != 5 || run.Progress().Work != 50 || run.Outcome().Proved() {
		t.Fatalf("after one turn: %d steps, %+v", c.steps, run.Progress())
	}
	if ended := run.Continue(50); !ended || c.steps != 7 || !run.Outcome().Proved() {
		t.Fatalf("after two turns: %d steps, %+v", c.steps, run.Outcome())
	}
}

func TestClosingStopsTheSolver(t *testing.T) {
	c := &counter{left: 100}
	run := Begin(c)
	run.Continue(10)
	run.Close()
	if c.steps != 1 || run.Outcome().Proved() {
		t.Errorf("%d steps, %+v", c.steps, run.Outcome())
	}
}

func TestACutIsTheSmallerSide(t *testing.T) {
	p := &Instance{Supply: []int64{5, 0, 0, -5}, Tail: []int32{0, 1, 2}, Head: []int32{1, 2, 3}, Capacity: []int64{9, 9, 2}}
	if cut := p.Cut([]int64{2, 2, 2}); !slices.Equal(cut, []int32{3}) {
		t.Errorf("got %v", cut)
	}
}

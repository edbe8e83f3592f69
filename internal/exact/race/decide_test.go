package race

import (
	"slices"
	"testing"
)

func TestTheDecisionFollowsTheForecasts(t *testing.T) {
	trust := Trust{Margin: 1, Least: 0.5, Most: 10}
	fresh := func(family int, prior float64) standing { return standing{family: family, prior: prior, trust: trust} }
	after := func(s standing, spent, left float64) standing {
		s.spent, s.left = spent, left
		return s
	}
	running := func(s standing) standing {
		s.running = true
		return s
	}
	wide := func(s standing) standing {
		s.wide = true
		return s
	}
	a, b, c := fresh(0, 100), fresh(1, 200), fresh(2, 400)
	hopeful := after(a, 1000, 1)
	for story, script := range map[string]struct {
		all     []standing
		cramped bool
		want    []int
	}{
		"the two best priors begin":        {all: []standing{c, a, b}, want: []int{1, 2}},
		"of equals, the earlier row leads": {all: []standing{a, fresh(1, 100), fresh(2, 100)}, want: []int{0, 1}},
		"a gloomy start is forgiven":       {all: []standing{after(a, 5, never), b, c}, want: []int{0, 1}},
		"a hopeful start is not believed":  {all: []standing{a, b, after(c, 1, 1)}, want: []int{0, 1}},
		"a laggard loses its core":         {all: []standing{after(a, 90, 900), b, c}, want: []int{1, 2}},
		"it returns if others do worse": {
			all: []standing{after(a, 90, 900), after(b, 300, never), c}, want: []int{2, 0},
		},
		"hope does not keep a core for ever":      {all: []standing{after(a, 2000, 1), b, c}, want: []int{1, 2}},
		"a near tie does not stop one that runs":  {all: []standing{a, b, running(after(c, 100, 600))}, want: []int{0, 2}},
		"two starts of one source never both run": {all: []standing{a, fresh(0, 80), b}, want: []int{1, 2}},
		"an iteration begins only if it is close": {all: []standing{a, wide(b)}, want: []int{0}},
		"a hopeless rival gets no core":           {all: []standing{a, fresh(1, 1e6)}, want: []int{0}},
		"a long run leaves no core idle":          {all: []standing{running(hopeful), wide(fresh(1, 900))}, want: []int{0, 1}},
		"one that can use both cores keeps them":  {all: []standing{wide(a), fresh(1, 120)}, want: []int{0}},
		"it shares them with a better rival":      {all: []standing{running(wide(b)), a}, want: []int{0, 1}},
		"if it is cramped, the best is alone":     {all: []standing{a, b}, cramped: true, want: []int{0}},
		"the last one runs, however it fares":     {all: []standing{after(a, 1e9, never)}, want: []int{0}},
	} {
		if got := decide(script.all, script.cramped); !slices.Equal(got, script.want) {
			t.Errorf("%s: got %v, want %v", story, got, script.want)
		}
	}
}

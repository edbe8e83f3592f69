package parts

import (
	"errors"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
)

func TestPartsAreAdmittedIfSomeDaemonsCanShareThemEqually(t *testing.T) {
	const mb = 1 << 20
	demand := store.Demand{Parts: 4, Footprint: 10 * mb}
	for _, c := range []struct {
		budgets []int64
		fits    bool
	}{
		{[]int64{41 * mb}, true},
		{[]int64{39 * mb}, false},
		{[]int64{21 * mb, 21 * mb, 1 * mb}, true},
		{[]int64{11 * mb, 99 * mb, 11 * mb}, false},
		{[]int64{11 * mb, 11 * mb, 11 * mb, 11 * mb}, true},
	} {
		if err := admit(demand, c.budgets); (err == nil) != c.fits {
			t.Errorf("%v: %v", c.budgets, err)
		}
	}
}

func TestOnlySomeJobsRunInParts(t *testing.T) {
	w := workertest.Start(t, config.Default())
	file := store.FileOf([]byte("p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"))
	spread := map[string]string{"method": "epsilon", "workers": "2"}
	for name, c := range map[string]struct {
		headers  input.Headers
		nodes    *store.File
		tooLarge bool
		parts    int
	}{
		"asked for":        {headers: input.Headers{Options: spread}, parts: 2},
		"too large":        {tooLarge: true, parts: 1},
		"small":            {},
		"a table of nodes": {headers: input.Headers{Options: spread}, nodes: &file},
		"a warm start":     {headers: input.Headers{Options: spread, WarmStart: "j"}},
		"another method":   {headers: input.Headers{Options: map[string]string{"method": "simplex"}}, tooLarge: true},
	} {
		demand, err := Examine(t.Context(), w, c.headers, store.Input{Problem: file, Nodes: c.nodes}, c.tooLarge)
		if demand.Parts != c.parts || errors.Is(err, ErrUnsuited) != (c.parts == 0) {
			t.Errorf("%s: %d parts, and %v", name, demand.Parts, err)
		}
	}
}

func TestAJobPastThisDaemonsLimitsIsLeftToAnother(t *testing.T) {
	c := config.Default()
	c.Limits.Bytes = 10
	w, ctx := workertest.Start(t, c), t.Context()
	in := store.Input{Problem: store.FileOf([]byte("p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"))}
	must(0, w.Store.Enqueue(ctx, store.Job{ID: "j", Demand: store.Demand{Parts: 2}}, in))
	if r, err := Solve(ctx, w, must(w.Store.Next(ctx)), new(store.Record), w.Env(), 0); !errors.Is(err, ErrUnsuited) {
		t.Errorf("got %+v, and %v", r, err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

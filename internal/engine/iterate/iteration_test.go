package iterate_test

import (
	"reflect"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/iterate"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/method/lpstep"
	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var restarted = iterate.Method{
	Form: program.Form{Contractive: true}, Sharded: func(*job.Job) lpshard.Method { return lpstep.Restarted(0) },
}

func newJob(lp *network.LP, o config.Options) *job.Job {
	env := job.DefaultEnv()
	j := &job.Job{Options: o, Env: env, Record: job.NewRecord(o, env)}
	j.Stack = restate.NewStack(lp)
	return j
}

func TestSearchesForARayCountTowardsTheLimitOnIterations(t *testing.T) {
	const limit = 6000
	var reached int
	for seed := range uint64(150) {
		lp := sample.HarshLP(seed)
		j := newJob(lp, config.Options{Shards: 1, MaxIterations: limit})
		if _, err := iterate.Alone(t.Context(), j, restarted, lp); err != nil || j.Ran.Iterations > limit {
			t.Fatalf("seed %d: %d iterations: %v", seed, j.Ran.Iterations, err)
		}
		if j.OutOfIterations() {
			reached++
		}
	}
	if reached == 0 {
		t.Error("no program reached the limit")
	}
}

// The drivers stop an iteration to try the simplex method, and then let it go on.
func TestPausesChangeNeitherTheAnswerNorTheIterations(t *testing.T) {
	var pauses int
	for seed := range uint64(30) {
		lp, _ := sample.LP(seed, seed%2 == 0, false)
		solve := func(pause bool) (r *network.Result, iterations int64) {
			j := newJob(lp, config.Options{Shards: 2, MaxIterations: 1_000_000})
			it := iterate.New(j, restarted, lp)
			defer it.Close()
			for ; r == nil && !j.OutOfIterations(); pauses++ {
				var err error
				r, err = it.Until(t.Context(), func() bool { return pause })
				if err != nil {
					t.Fatal(err)
				}
			}
			pauses--
			if r == nil || network.Check(lp, r) != nil {
				t.Fatalf("seed %d: got %+v", seed, r)
			}
			return r, j.Ran.Iterations
		}
		want, straight := solve(false)
		if got, paused := solve(true); paused != straight || !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: %v after %d iterations, but with pauses %v after %d",
				seed, want.Objective, straight, got.Objective, paused)
		}
	}
	if pauses == 0 {
		t.Error("no iteration paused")
	}
}

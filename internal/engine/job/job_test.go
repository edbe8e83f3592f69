package job_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func TestATrendStallsJustIfItsErrorStopsHalving(t *testing.T) {
	for name, c := range map[string]struct {
		err    func(k float64) float64
		stalls bool
	}{
		"falls as 1/k":        {func(k float64) float64 { return 1 / k }, false},
		"starts at infinity":  {func(k float64) float64 { return 1 / (k - 1) }, false},
		"falls to a plateau":  {func(k float64) float64 { return 0.01 + 1/k }, true},
		"swings without gain": {func(k float64) float64 { return 2 + math.Sin(k) }, true},
	} {
		var trend job.Trend
		stalled := false
		for k := int64(1); k < 100_000; k++ {
			trend.Add(k, c.err(float64(k)))
			stalled = stalled || trend.Stalled()
		}
		if stalled != c.stalls {
			t.Errorf("an error that %s ends with %+v", name, trend)
		}
	}
}

func TestEachDaemonGetsAShardAndNoMoreThanItsCores(t *testing.T) {
	j := &job.Job{Options: config.Options{Grain: config.GrainShard}, Record: new(job.Record)}
	for daemons := 1; daemons < 5; daemons++ {
		for worth := range 100 {
			if n := j.ChooseGrain(1, worth, daemons); n < daemons || n > min(max(worth, daemons), daemons*runtime.GOMAXPROCS(0)) {
				t.Fatalf("%d daemons get %d shards for work that is worth %d", daemons, n, worth)
			}
		}
	}
}

func TestAMethodResumesOnlyFromItsOwnCheckpoint(t *testing.T) {
	j := &job.Job{Env: job.Env{Cluster: new(enginetest.Store)}}
	saved := j.NewCheckpoints("one").Save(t.Context(), func() *mesh.Checkpoint { return &mesh.Checkpoint{Iterations: 7} })
	own, other := j.NewCheckpoints("one").Load(t.Context()), j.NewCheckpoints("two").Load(t.Context())
	if own != saved || other != nil {
		t.Errorf("the method loads %+v, and another %+v", own, other)
	}
}

package job_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func TestASlowCheckpointPutsOffTheNextUnlessEveryChanceIsWanted(t *testing.T) {
	slowly := func() *mesh.Checkpoint {
		time.Sleep(time.Second) // The clock is synctest's, so no real time passes.
		return new(mesh.Checkpoint)
	}
	for every, want := range map[time.Duration]time.Duration{0: 0, time.Second: 10 * time.Second, time.Minute: time.Minute} {
		synctest.Test(t, func(t *testing.T) {
			j := &job.Job{Env: job.Env{Cluster: new(enginetest.Store), CheckpointEvery: every}}
			checkpoints := j.NewCheckpoints("any")
			checkpoints.Save(t.Context(), slowly)
			saved := time.Now()
			for !checkpoints.Due() {
				time.Sleep(time.Second)
			}
			if waited := time.Since(saved); waited != want {
				t.Errorf("with one every %v, the next was due after %v and not %v", every, waited, want)
			}
		})
	}
}

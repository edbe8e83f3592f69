package group_test

import (
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
)

func TestARunResumesFromItsOwnMethodsCheckpointOnly(t *testing.T) {
	n := enginetest.Generated(t, enginetest.Sparse)
	options := config.Options{Method: config.MethodAltstep, Shards: 2}
	var store enginetest.Store
	whole := enginetest.Solved(t, n, options, store.Attach)
	if len(store.Saved) == 0 || whole.ResumedFrom != 0 {
		t.Fatalf("%d checkpoints, and resumed from %d", len(store.Saved), whole.ResumedFrom)
	}
	first := store.Saved[0]
	store.Saved = store.Saved[:1]
	resumed := enginetest.Solved(t, n, options, store.Attach)
	if resumed.ResumedFrom != first.Iterations || resumed.Objective.Cmp(*whole.Objective) != 0 {
		t.Errorf("resumed from %d to %v, but the checkpoint is at %d", resumed.ResumedFrom, resumed.Objective, first.Iterations)
	}
	first.Method = config.MethodNash
	store.Saved = store.Saved[:1]
	if r := enginetest.Solved(t, n, options, store.Attach); r.ResumedFrom != 0 {
		t.Errorf("resumed from %d, which another method took", r.ResumedFrom)
	}
}

//go:build unix

package integration

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

// heavyBatch takes about so many kB in a model's log, and leaves a model of oneArc as small as it was.
func heavyBatch(cost, kB int) []network.Edit {
	return slices.Repeat([]network.Edit{{Arc: 1, Cost: amount(cost)}}, 50*kB)
}

// growingBatch adds arcs with long costs of their own, so that a snapshot grows by about so many kB, and by some bytes more.
func growingBatch(rng *rand.Rand, kB int) (edits []network.Edit) {
	for range 1 + 60*kB {
		edits = append(edits, network.Edit{Add: &network.Ends{From: "1", To: "2"}, Cost: amount(1e14 + rng.IntN(1e14))})
	}
	return edits
}

// fill grows a model until the store refuses, and returns its last version.
func fill(t *testing.T, model *client.Model, kB int) (version int64) {
	for rng := rand.New(rand.NewPCG(1, 1)); ; {
		answer, err := model.Edit(patient(t), growingBatch(rng, kB)...)
		if codeOf(0, err) == network.CodeFull {
			return version
		}
		version = must(answer, err).Version
	}
}

func expectModel(t *testing.T, model *client.Model, version int64, objective string) {
	t.Helper()
	if r := must(model.Get(patient(t))); r.Version != version || r.Objective.String() != objective {
		t.Errorf("want version %d at %s, got version %d at %v", version, objective, r.Version, r.Objective)
	}
}

func TestALogNeverFillsASmallStore(t *testing.T) {
	onSmallStores(t, 1, 16, func(t *testing.T, s *site, run func(...string) *daemon) {
		d := run()
		idle, _ := openModel(t, s.client, "idle", oneArc)
		busy, _ := openModel(t, s.client, "busy", oneArc)
		const batches = 150 // They add up to more than the store.
		for i := range batches {
			must(busy.Edit(patient(t), heavyBatch(i, 10)...))
		}
		proved(t, oneArc, s.result(s.submit("", oneArc)))
		d.stop(syscall.SIGKILL)
		run()
		expectModel(t, idle, 0, "6")
		expectModel(t, busy, batches, strconv.Itoa(3*(batches-1)))
	})
}

func TestAModelThatFillsTheStoreHarmsNoJobAndNoOtherModel(t *testing.T) {
	onSmallStores(t, 1, 16, func(t *testing.T, s *site, run func(...string) *daemon) {
		d := run("JOBS_SLOTS=1")
		first, _ := openModel(t, s.client, "first", oneArc)
		greedy, _ := openModel(t, s.client, "greedy", oneArc)
		s.occupy("blocker")
		var jobs []string
		for range 8 {
			jobs = append(jobs, s.submit("", small))
		}
		version := fill(t, greedy, 16)
		version = max(version, fill(t, greedy, 0)) // Short entries would go on to the very brim.
		s.cancel("blocker")
		for _, id := range jobs {
			proved(t, small, s.result(id))
		}
		d.stop(syscall.SIGKILL)
		run()
		expectModel(t, first, 0, "6")
		expectModel(t, greedy, version, "6")

		must(0, greedy.Close(patient(t)))
		must(first.Edit(patient(t), heavyBatch(7, 20)...))
		proved(t, small, s.result(s.submit("", small)))
	})
}

// Whether a server drops the oldest message depends on how the last one meets the limit, so this tries several limits.
func TestAModelAtTheSizeLimitDestroysNoOther(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openSized()
		d := s.join("JOBS_STORAGE=1MiB")
		first, _ := openModel(t, s.client, "first", oneArc)
		second, _ := openModel(t, s.client, "second", oneArc)
		limit := s.stream(modelsStream).Config.MaxBytes
		for range 30 {
			for i := 0; i < 30 && codeOf(second.Edit(patient(t))) != network.CodeFull; i++ {
				continue
			}
			limit += 20
			s.edit(modelsStream, func(c *jetstream.StreamConfig) { c.MaxBytes = limit })
		}
		d.stop(syscall.SIGKILL)
		s.join("JOBS_STORAGE=1MiB")
		expectModel(t, first, 0, "6")
	})
}

func TestAFullStoreOfModelsRecoversWhenItIsRaised(t *testing.T) {
	onSmallStores(t, 1, 16, func(t *testing.T, s *site, run func(...string) *daemon) {
		d := run()
		model, _ := openModel(t, s.client, "m", oneArc)
		version := fill(t, model, 16)
		d.stop(syscall.SIGTERM)
		run("JOBS_STORAGE=64MiB")
		must(model.Edit(patient(t), growingBatch(rand.New(rand.NewPCG(2, 2)), 16)...))
		expectModel(t, model, version+1, "6")
	})
}

func TestAModelsLargeRepliesDoNotPileUp(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.open("", "max_payload: 64KB", "")
		d := s.join()
		job := s.result(s.submit("model", wide(40_000))) // The name of its object starts as those of the model's do.
		model, _ := openModel(t, s.client, "result", wide(40_000))
		objects := func() int {
			public := must(s.js.Stream(patient(t), publicStream))
			return len(must(public.Info(patient(t), jetstream.WithSubjectFilter("$O.*.M.>"))).State.Subjects)
		}
		for version := int64(1); version <= 8; version++ {
			must(model.Edit(patient(t), network.Edit{Arc: 1, Cost: amount(int(version) + 2)}))
			expectModel(t, model, version, "6")
			if version == 4 {
				d.stop(syscall.SIGKILL)
				s.join()
			}
		}
		eventually(t, "only the current version's result and the job's are left", func() bool { return objects() == 2 })
		must(0, model.Close(patient(t)))
		if left := objects(); left != 1 || s.result("model").Flows.Len() != job.Flows.Len() {
			t.Errorf("%d objects are left", left)
		}
		s.awaitEmpty(modelsStream)
		if used := must(s.js.AccountInfo(patient(t))).Store; used > 100<<10 {
			t.Errorf("the account is charged for %d bytes", used)
		}
	})
}

// The two models have had equally many entries, so the sequence that the stale owner expects is the right one.
func TestAnOwnerCannotWriteToAStreamThatWasMadeAgain(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openSized()
		stale := s.join("NAME=stale", "JOBS_STORAGE=64MiB")
		model, _ := openModel(t, s.client, "m", oneArc)
		must(0, s.js.DeleteStream(patient(t), modelsStream))
		next := s.join("JOBS_STORAGE=64MiB")
		must(0, stale.cmd.Process.Signal(syscall.SIGSTOP))
		file := strings.Replace(oneArc, "0 5 2", "0 5 9", 1)
		eventually(t, "the other daemon gets the request", func() bool {
			_, err := s.conn.Request("flow.model.m.open", []byte(file), time.Second)
			return err == nil
		})
		next.stop(syscall.SIGKILL)
		must(0, stale.cmd.Process.Signal(syscall.SIGCONT))
		if answer := must(model.Edit(patient(t))); answer.Objective.String() != "27" {
			t.Errorf("the edit went to the model that was lost: %+v", answer)
		}
	})
}

func TestListsFitASmallMaxPayload(t *testing.T) {
	t.Parallel()
	s := newSite(t, "")
	s.open("", "max_payload: 4KB", "")
	s.join()
	for i := range 20 {
		openModel(t, s.client, fmt.Sprintf("%0128d", i), oneArc)
	}
	if listed := must(s.client.Models(patient(t))); len(listed) < 3 || listed[2].Name != fmt.Sprintf("%0128d", 2) {
		t.Errorf("the list is %+v", listed)
	}
}

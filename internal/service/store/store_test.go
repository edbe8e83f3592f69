package store

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var empty = Input{Problem: FileOf(nil)}

func open(t *testing.T) (context.Context, *Store) {
	t.Parallel()
	c := config.Default()
	c.NATS.Listen = "127.0.0.1:0"
	c.DataDir = t.TempDir()
	server := must(broker.Start(c, slog.New(slog.DiscardHandler)))
	t.Cleanup(server.Stop)
	conn := must(server.Connect(c.NATS))
	t.Cleanup(conn.Close)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	return ctx, must(Open(ctx, conn, c, slog.New(slog.DiscardHandler)))
}

func next(ctx context.Context, s *Store) *Delivery {
	for {
		must(0, ctx.Err())
		if d := must(s.Next(ctx)); d != nil {
			return d
		}
	}
}

func TestProblemsOfAnySizeComeBackWhole(t *testing.T) {
	ctx, s := open(t)
	for id, size := range map[string]int64{"fits": s.Room(), "object": s.Room() + 1} {
		problem := bytes.Repeat([]byte{'c'}, int(size))
		must(0, s.Enqueue(ctx, Job{ID: id, Options: map[string]string{"method": "relax"}}, Input{Problem: FileOf(problem)}))
		d := next(ctx, s)
		stored := must(io.ReadAll(must(d.Input(ctx)).Problem.Open(ctx)))
		if d.ID != id || d.Options["method"] != "relax" || !bytes.Equal(stored, problem) {
			t.Errorf("%s came back as %+v", id, d.Job)
		}
		d.Remove(ctx)
		if _, err := d.Input(ctx); IsNotFound(err) != (id == "object") {
			t.Errorf("%s, after its removal: %v", id, err)
		}
	}
}

func TestTablesComeBackApartFromTheirProblemAndItsOptions(t *testing.T) {
	ctx, s := open(t)
	for _, nodes := range []string{"", "node,supply\n", strings.Repeat("n", int(s.Room()))} {
		options := map[string]string{"method": "simplex"}
		given := Input{Problem: FileOf([]byte("arcs")), Nodes: new(FileOf([]byte(nodes)))}
		if nodes != "" {
			given.Scenarios = new(FileOf([]byte("scenarios")))
		}
		must(0, s.Enqueue(ctx, Job{ID: rand.Text(), Options: options}, given))
		d := next(ctx, s)
		in := must(d.Input(ctx))
		read := func(f File) string { return string(must(io.ReadAll(f.Open(ctx)))) }
		if read(in.Problem) != "arcs" || read(*in.Nodes) != nodes || !maps.Equal(d.Options, options) {
			t.Errorf("%d bytes of nodes came back as %d, with %v", len(nodes), in.Nodes.Size, d.Options)
		}
		if (in.Scenarios != nil) != (nodes != "") || in.Scenarios != nil && read(*in.Scenarios) != "scenarios" {
			t.Errorf("beside %d bytes of nodes, the scenarios came back as %v", len(nodes), in.Scenarios)
		}
	}
}

func TestALaterClaimFencesOffAnEarlierOne(t *testing.T) {
	ctx, s := open(t)
	must(0, s.Enqueue(ctx, Job{ID: "j"}, empty))
	first := next(ctx, s)
	stale := must(first.Claim(ctx, "a", "A", nil))
	first.Return()
	second := next(ctx, s)
	if _, err := second.Claim(ctx, "b", "B", nil); !errors.Is(err, ErrHeld) {
		t.Errorf("claiming a job whose daemon is not known to be lost gave %v", err)
	}
	current := must(second.Claim(ctx, "b", "B", stale))
	if _, err := first.Change(ctx, stale, func(r *Record) { r.Finish([]byte("1")) }); !errors.Is(err, ErrNotOurs) {
		t.Errorf("the stale claim gave %v", err)
	}
	must(second.Change(ctx, current, func(r *Record) { r.Finish([]byte("2")) }))
	if r := must(s.Record(ctx, "j")); r.State != api.StateDone || r.Worker != "b" || string(r.Result) != "2" {
		t.Errorf("the record is %+v", r)
	}
}

func TestAJobWaitsUnlessADaemonRunsIt(t *testing.T) {
	ctx, s := open(t)
	for _, id := range []string{"unfit", "spread", "urgent"} {
		must(0, s.Enqueue(ctx, Job{ID: id}, empty))
	}
	next(ctx, s).Postpone()
	if waiting := must(s.Waiting(ctx)); waiting != 3 {
		t.Errorf("%d jobs wait after one was passed over", waiting)
	}
	must(0, s.Register(ctx, Presence{Instance: "A", Worker: api.Worker{Running: []string{"spread", "urgent"}}}))
	must(0, s.Register(ctx, Presence{Instance: "B", Worker: api.Worker{Running: []string{"spread"}}}))
	if waiting := must(s.Waiting(ctx)); waiting != 1 {
		t.Errorf("%d jobs wait while two run", waiting)
	}
}

func TestAnIDMakesOneJob(t *testing.T) {
	ctx, s := open(t)
	job := Job{ID: "j", Identity: Identify(empty, nil, "")}
	must(0, s.Enqueue(ctx, job, empty))
	must(0, s.Enqueue(ctx, job, empty))
	if waiting := must(s.Waiting(ctx)); waiting != 1 {
		t.Errorf("%d jobs wait", waiting)
	}
	must(s.push(ctx, must(s.messageFor(ctx, &job, FileOf(nil))))) // Its daemon dies before it finds the twin.
	must(next(ctx, s).Claim(ctx, "a", "A", nil))
	if _, err := next(ctx, s).Claim(ctx, "b", "B", nil); !errors.Is(err, ErrNotOurs) {
		t.Errorf("claiming the duplicate gave %v", err)
	}
	if err := s.Create(ctx, &Record{ID: "j"}); !errors.Is(err, ErrExists) {
		t.Errorf("recording the id again gave %v", err)
	}
}

func TestUnreadableRecordsAreNamedAndNotListed(t *testing.T) {
	ctx, s := open(t)
	must(0, s.Create(ctx, &Record{ID: "good"}))
	for code, stored := range map[string]string{network.CodeNewerFormat: `{"format":2}`, network.CodeInternal: `{"format":`} {
		must(s.records.PutString(ctx, "bad", stored))
		if _, err := s.Record(ctx, "bad"); err == nil || network.AsError(err, "").Code != code {
			t.Errorf("%s gave %v, want %s", stored, err, code)
		}
		if listed := must(s.List(ctx, api.Query{}, 1<<20)).Jobs; len(listed) != 1 || listed[0].ID != "good" {
			t.Errorf("listed %+v", listed)
		}
	}
}

// sweepAfter sweeps as if every stray had been seen for so long.
func sweepAfter(ctx context.Context, w *Sweeper, seenFor time.Duration) {
	must(0, w.Sweep(ctx))
	for s := range w.strays {
		w.strays[s] = sighting{first: time.Now().Add(-seenFor), rounds: strayRounds}
	}
	must(0, w.Sweep(ctx))
}

func TestTheSweepRemovesWhatCrashesLeaveAndNothingElse(t *testing.T) {
	ctx, s := open(t)
	must(0, s.ProvideModels(ctx))
	log := s.ModelLog("m")
	named, unnamed := must(log.PutSnapshot(ctx, []byte("named"))), must(log.PutSnapshot(ctx, []byte("unnamed")))
	orphan := must(s.ModelLog("closed").PutSnapshot(ctx, []byte("orphan")))
	must(0, log.Append(ctx, &Entry{Snapshot: named}, new(Entry), NewWork))
	must(s.js.Publish(ctx, "$O.flow-work.C.cut-short", nil))
	must(s.js.Publish(ctx, "$O.flow-models.C.cut-short", nil))
	for _, step := range []struct {
		seenFor   time.Duration
		loose     int
		snapshots []string
	}{
		{0, 2, []string{named, unnamed, orphan}},
		{strayTime, 0, []string{named, unnamed, orphan}},
		{longestUnnamed, 0, []string{named}},
	} {
		sweepAfter(ctx, s.Sweeper(), step.seenFor)
		work, models := must(s.private.Inventory(ctx)), must(s.snapshots.Inventory(ctx))
		slices.Sort(models.Objects)
		slices.Sort(step.snapshots)
		if len(work.Loose)+len(models.Loose) != step.loose || !slices.Equal(models.Objects, step.snapshots) {
			t.Errorf("after %v, the buckets hold %+v and %+v", step.seenFor, work, models)
		}
	}
	last := must(log.Last(ctx))
	if err := log.Append(ctx, &Entry{Snapshot: unnamed}, last, NewWork); err == nil {
		t.Error("an entry names a snapshot that is gone")
	}
}

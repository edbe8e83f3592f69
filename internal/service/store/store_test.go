package store

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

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
	return ctx, must(Open(ctx, conn, c))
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
	for id, size := range map[string]int{"fits": s.Room(), "object": s.Room() + 1} {
		problem := bytes.Repeat([]byte{'c'}, size)
		must(0, s.Enqueue(ctx, Job{ID: id, Options: map[string]string{"method": "relax"}}, problem))
		d := next(ctx, s)
		if d.ID != id || d.Options["method"] != "relax" || !bytes.Equal(must(d.Problem(ctx)), problem) {
			t.Errorf("%s came back as %+v", id, d.Job)
		}
		d.Remove(ctx)
		if _, err := d.Problem(ctx); IsNotFound(err) != (id == "object") {
			t.Errorf("%s, after its removal: %v", id, err)
		}
	}
}

func TestALaterClaimFencesOffAnEarlierOne(t *testing.T) {
	ctx, s := open(t)
	must(0, s.Enqueue(ctx, Job{ID: "j"}, nil))
	first := next(ctx, s)
	stale := must(first.Claim(ctx, "a"))
	first.Return()
	second := next(ctx, s)
	current := must(second.Claim(ctx, "b"))
	if _, err := first.Change(ctx, stale, func(r *Record) { r.Finish([]byte("1")) }); !errors.Is(err, ErrNotOurs) {
		t.Errorf("the stale claim gave %v", err)
	}
	must(second.Change(ctx, current, func(r *Record) { r.Finish([]byte("2")) }))
	if r := must(s.Record(ctx, "j")); r.State != client.StateDone || r.Worker != "b" || string(r.Result) != "2" {
		t.Errorf("the record is %+v", r)
	}
}

func TestAnIDMakesOneJob(t *testing.T) {
	ctx, s := open(t)
	must(0, s.Enqueue(ctx, Job{ID: "j"}, nil))
	must(0, s.Enqueue(ctx, Job{ID: "j"}, nil))
	must(next(ctx, s).Claim(ctx, "a"))
	if _, err := next(ctx, s).Claim(ctx, "b"); !errors.Is(err, ErrNotOurs) {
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
		if listed := must(s.Recent(ctx, 10)); len(listed) != 1 || listed[0].ID != "good" {
			t.Errorf("listed %+v", listed)
		}
	}
}

package jobs

import (
	"context"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker/workertest"
	"github.com/flowd-engine/flowd/network"
)

const problem = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fixture is a service with its own server, whose steps the test calls itself.
type fixture struct {
	*Service
	t       *testing.T
	ctx     context.Context
	results *nats.Subscription
}

func newFixture(t *testing.T, queueLimit int64) *fixture {
	t.Parallel()
	c := config.Default()
	c.Jobs.QueueLimit = queueLimit
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	s := New(workertest.Start(t, c))
	return &fixture{Service: s, t: t, ctx: ctx, results: must(s.Conn.SubscribeSync(s.Prefix.Result("*")))}
}

// send submits with no reply subject, and checks the code of the refusal, if any.
func (f *fixture) send(id, file, wantCode string) {
	f.t.Helper()
	_, err := f.submit(f.ctx, &nats.Msg{Header: nats.Header{api.IDHeader: {id}}, Data: []byte(file)})
	code := ""
	if err != nil {
		code = network.AsError(err, network.CodeInternal).Code
	}
	if code != wantCode {
		f.t.Fatalf("submitting %s: got %v, want the code %q", id, err, wantCode)
	}
}

func (f *fixture) runNextJob() {
	for f.ctx.Err() == nil {
		if delivery := must(f.Store.Next(f.ctx)); delivery != nil {
			f.take(f.ctx, delivery, func() {})
			return
		}
	}
}

func (f *fixture) expectNextResult(id string, status network.Status) {
	f.t.Helper()
	var r network.Result
	must(0, json.Unmarshal(must(f.results.NextMsgWithContext(f.ctx)).Data, &r))
	if r.ID != id || r.Status != status {
		f.t.Fatalf("got the result %s of %s (%v), want %s of %s", r.Status, r.ID, r.Error, status, id)
	}
}

func TestAJobQueuedWithoutItsRecordPublishesNoError(t *testing.T) {
	f := newFixture(t, 10)
	js := must(jetstream.New(f.Conn))
	healthy := must(js.Stream(f.ctx, "KV_flow-jobs")).CachedInfo().Config
	failing := healthy
	failing.Subjects = []string{"elsewhere"}
	must(js.UpdateStream(f.ctx, failing))
	f.send("j", problem, network.CodeUnavailable)
	must(js.UpdateStream(f.ctx, healthy))
	f.runNextJob()
	f.expectNextResult("j", network.StatusOptimal)
}

// Two submissions of one id may both find it unused, and then one may be refused.
func TestARefusedDuplicatePublishesNoError(t *testing.T) {
	f := newFixture(t, 10)
	f.send("j", problem, "")
	twin := &submission{Headers: input.Headers{ID: "j"}}
	for _, code := range []string{network.CodeBadInput, network.CodeFull, network.CodeUnavailable} {
		if err := f.publishRefusal(f.ctx, twin, network.Errorf(code, "refused")); err == nil {
			t.Errorf("%s was published", code)
		}
	}
	f.runNextJob()
	f.expectNextResult("j", network.StatusOptimal)
}

func TestABadProblemIsTheFinalResultOfItsID(t *testing.T) {
	f := newFixture(t, 10)
	f.send("j", "p min 2 1\na 1 9 0 1 1", network.CodeBadInput)
	f.expectNextResult("j", network.StatusError)
	f.send("j", problem, network.CodeConflict)
	if waiting := must(f.Store.Waiting(f.ctx)); waiting != 0 {
		t.Errorf("%d jobs wait to run after the error", waiting)
	}
}

func TestACancelledJobEndsWithoutASlotOnceItsDaemonIsLost(t *testing.T) {
	f := newFixture(t, 10)
	f.send("j", problem, "")
	must(0, f.Store.Register(f.ctx, store.Presence{Instance: "A"}))
	delivery := must(f.Store.OutOfTurn(f.ctx, "j", must(f.Store.Record(f.ctx, "j")).Sequence))
	must(delivery.Claim(f.ctx, "a", "A", nil))
	request := &nats.Msg{Data: []byte("j")}
	must(f.cancel(f.ctx, request))
	if r := must(f.Store.Record(f.ctx, "j")); r.State != api.StateRunning {
		t.Fatalf("the job is %s, though its daemon is up to stop it", r.State)
	}
	f.Store.Deregister(f.ctx, "A")
	must(f.status(f.ctx, request))
	f.expectNextResult("j", network.StatusCancelled)
}

func TestAFullQueueIsReportedAndLeavesTheIDFree(t *testing.T) {
	f := newFixture(t, 1)
	f.send("first", problem, "")
	f.send("second", problem, network.CodeFull)
	f.expectNextResult("second", network.StatusError)
	if r, err := f.Store.Record(f.ctx, "second"); err == nil {
		t.Errorf("the id is taken by %+v", r)
	}
}

// The first of two twins has taken the last place in the queue, and has not written its record yet.
func TestATwinGetsItsIDFromAFullQueue(t *testing.T) {
	f := newFixture(t, 1)
	f.send("j", problem, "")
	must(0, must(must(jetstream.New(f.Conn)).Stream(f.ctx, "KV_flow-jobs")).Purge(f.ctx))
	f.send("j", problem, "")
	f.send("j", problem+"c another\n", network.CodeConflict)
	f.runNextJob()
	f.expectNextResult("j", network.StatusOptimal)
}

// "full" says that a job is not stored, which a daemon that has not looked cannot know.
func TestAShedRequestWithAnIDIsNotToldFull(t *testing.T) {
	f := newFixture(t, 1)
	for want, header := range map[string]nats.Header{network.CodeUnavailable: {api.IDHeader: {"j"}}, network.CodeFull: nil} {
		if _, err := f.shedSubmission(f.ctx, &nats.Msg{Reply: "inbox", Header: header}); !api.HasCode(err, want) {
			t.Errorf("with %v: got %v, want %s", header, err, want)
		}
	}
}

// The problem is too long for the queue, so a second parse would have to read its object.
func TestAJobThatRunsAtOnceIsParsedOnce(t *testing.T) {
	f := newFixture(t, 10)
	f.keptFor = time.Hour
	f.send("j", strings.Repeat("c padding\n", 110_000)+problem, "")
	work := must(must(jetstream.New(f.Conn)).Stream(f.ctx, "OBJ_flow-work"))
	must(0, work.Purge(f.ctx))
	f.runNextJob()
	f.expectNextResult("j", network.StatusOptimal)
	if !f.Memory.TryAcquire(int64(f.Config.Jobs.Memory)) {
		t.Error("some memory is still reserved")
	}
}

func TestAJobThatWaitsGivesBackTheMemoryOfItsParse(t *testing.T) {
	f := newFixture(t, 10)
	f.send("j", problem, "")
	must(0, f.Memory.Acquire(f.ctx, int64(f.Config.Jobs.Memory)))
	f.Memory.Release(int64(f.Config.Jobs.Memory))
	f.runNextJob()
	f.expectNextResult("j", network.StatusOptimal)
}

func TestAJobWhoseSolveIsPastTheBudgetIsRefused(t *testing.T) {
	f := newFixture(t, 10)
	f.Config.Jobs.Memory = 1 << 20
	file := "p min 2 5001\n" + strings.Repeat("a 1 2 0 5 2\n", 5000)
	f.send("narrow", file+"a 1 2 0 5 1\n", "")
	f.send("wide", file+"a 1 2 0 5 1e-300\n", network.CodeTooLarge)
}

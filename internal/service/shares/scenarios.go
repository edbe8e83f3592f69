package shares

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"runtime"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

// A share of scenarios is not fixed in advance. The helper reads the job's stored input, and fetches the unchanged problem's
// optimum as any share is fetched. It then asks the job's daemon for a few scenarios at a time, and publishes each answer.
// No message need arrive, since the job's daemon ends by solving whatever has no answer yet.
const (
	// The last token of a subject of the exchange. The body of an ask is a count, and its reply lists at most so many indices.
	askToken, answerToken, endToken = ".ask", ".answer", ".end"
	// inviteEvery is how often the job's daemon looks for others that have started, or that had no memory to spare.
	inviteEvery = 2 * time.Second
	// askTimeout is how long a helper waits for a scenario before it takes the job's daemon for lost.
	askTimeout = 10 * time.Second
	// workAhead is how much work a helper keeps in hand. Between two daemons whose cores are all busy, a reply takes about
	// 0.1 s, since each goroutine on its way waits for a turn. BenchmarkScenarios has scenarios that are solved in less.
	workAhead = 400 * time.Millisecond
)

// exchange is the part of a request that asks for help with scenarios.
type exchange struct {
	Subject string `json:"subject"`
	// Sequence is the job's place in the queue, which has its input.
	Sequence uint64 `json:"sequence"`
}

// helperAnswer is the body of an answer.
type helperAnswer struct {
	Helper string `json:"helper"`
	planner.Answer
}

// UseCores lets a study solve a scenario on each core for which the daemon has memory to spare, until release is called.
func UseCores(w *worker.Worker, study *planner.Study, perCore int64) (release func()) {
	study.Cores = 1
	for study.Cores < min(runtime.GOMAXPROCS(0), study.Scenarios()) && w.Memory.TryAcquire(perCore) {
		study.Cores++
	}
	held := int64(study.Cores-1) * perCore
	return func() { w.Memory.Release(held) }
}

// Scenarios returns the Share of a [planner.Study], for a job at a sequence of the queue.
func (c Cluster) Scenarios(sequence uint64) func(context.Context, *planner.Base, *planner.Queue) (stop func()) {
	return func(ctx context.Context, base *planner.Base, q *planner.Queue) func() {
		ctx, cancel := context.WithCancel(ctx)
		var sharing sync.WaitGroup
		sharing.Go(func() {
			if err := c.shareScenarios(ctx, sequence, base, q); err != nil {
				c.Log.Warn("cannot share the scenarios, so this daemon solves them all", "error", err)
			}
		})
		return func() {
			cancel()
			sharing.Wait()
		}
	}
}

// shareScenarios keeps inviting the other daemons until ctx ends.
func (c Cluster) shareScenarios(ctx context.Context, sequence uint64, base *planner.Base, q *planner.Queue) error {
	for len(c.partners(ctx)) == 0 {
		api.Pause(ctx, inviteEvery)
		if ctx.Err() != nil {
			return nil
		}
	}
	data, err := json.Marshal(base)
	if err != nil {
		return err
	}
	source, withdraw, err := offer(c.Worker, data)
	if err != nil {
		return err
	}
	defer withdraw()
	x := &exchange{Subject: c.Worker.Prefix.Internal("scenarios", rand.Text()), Sequence: sequence}
	sub, err := c.Worker.Conn.Subscribe(x.Subject+".*", func(msg *nats.Msg) { serveHelper(q, msg) })
	if err != nil {
		return err
	}
	defer c.Worker.Publish(x.Subject+endToken, nil)
	defer func() { _ = sub.Unsubscribe() }()
	c.invite(ctx, request{ID: c.Job.ID, Source: source, Size: len(data), Scenarios: x})
	return nil
}

// partners is empty if the daemons cannot be listed. Its callers look again soon.
func (c Cluster) partners(ctx context.Context) []store.Presence {
	partners, _ := c.Worker.Partners(ctx)
	return partners
}

// invite asks each peer to help, until it has agreed or ctx ends.
func (c Cluster) invite(ctx context.Context, r request) {
	var asking sync.WaitGroup
	defer asking.Wait()
	var invited sync.Map // by instance
	for ; ctx.Err() == nil; api.Pause(ctx, inviteEvery) {
		for _, peer := range c.partners(ctx) {
			if _, known := invited.LoadOrStore(peer.Instance, true); known {
				continue
			}
			asking.Go(func() { // One that hangs must not hold up the others.
				if err := c.ask(ctx, peer.Instance, r, askTimeout); err != nil {
					c.Log.Debug("a daemon did not take scenarios", "daemon", peer.Name, "error", err)
					invited.Delete(peer.Instance)
				}
			})
		}
	}
}

func serveHelper(q *planner.Queue, msg *nats.Msg) {
	if msg.Reply != "" {
		count, _ := strconv.Atoi(string(msg.Data)) // A malformed ask gets none.
		reply, _ := json.Marshal(q.Lend(count))    // numbers
		_ = msg.Respond(reply)                     // If it is lost, they are solved here.
		return
	}
	var answered helperAnswer
	if err := json.Unmarshal(msg.Data, &answered); err == nil {
		q.Keep(answered.Helper, answered.Answer)
	}
}

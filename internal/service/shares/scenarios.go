package shares

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

// A share of scenarios is not fixed in advance. The helper reads the job's stored input, and fetches the unchanged problem's
// optimum as any share is fetched. It then asks the job's daemon for one scenario after another, and publishes each answer.
// No message need arrive, since the job's daemon ends by solving whatever has no answer yet.
const (
	// The last token of a subject of the exchange. The body of an ask is empty, and its reply is an index or null.
	askToken, answerToken, endToken = ".ask", ".answer", ".end"
	// inviteEvery is how often the job's daemon looks for others that have started, or that had no memory to spare.
	inviteEvery = 2 * time.Second
	// askTimeout is how long a helper waits for a scenario before it takes the job's daemon for lost.
	askTimeout = 10 * time.Second
	// aheadPerCore is how many scenarios a helper asks for in advance. A daemon whose cores are all busy takes
	// some 20 ms to reply, and BenchmarkScenarios has scenarios that are solved in less.
	aheadPerCore = 4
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
		var next *int
		if index, ok := q.Lend(); ok {
			next = &index
		}
		reply, _ := json.Marshal(next) // a number
		_ = msg.Respond(reply)         // If it is lost, the scenario is solved here.
		return
	}
	var answered helperAnswer
	if err := json.Unmarshal(msg.Data, &answered); err == nil {
		q.Keep(answered.Helper, answered.Answer)
	}
}

// startScenarios reserves memory for one core's scenarios, and helps until the job has no more or serving ends.
func startScenarios(ctx, serving context.Context, w *worker.Worker, r request) error {
	job, err := w.Store.OutOfTurn(ctx, r.ID, r.Scenarios.Sequence)
	if err != nil {
		return err
	}
	if serving.Err() != nil || !w.Memory.TryAcquire(job.Footprint) {
		return errNoRoom
	}
	w.Log.Info("share started", "id", r.ID)
	endJob := w.BeginJob(r.ID)
	w.Tasks.Go(func() {
		defer w.Memory.Release(job.Footprint)
		defer endJob()
		solved, err := worker.Guard(w.Log, func() (int, error) { return help(serving, w, job, r) })
		w.Log.Info("share ended", "id", r.ID, "scenarios", solved, "cause", err)
	})
	return nil
}

// help returns how many scenarios it has solved.
func help(ctx context.Context, w *worker.Worker, job *store.Delivery, r request) (solved int, _ error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	sub, err := w.Conn.Subscribe(r.Scenarios.Subject+endToken, func(*nats.Msg) { cancel() })
	if err != nil {
		return 0, err
	}
	defer func() { _ = sub.Unsubscribe() }()
	base := new(planner.Base)
	data, err := fetch(ctx, w.Conn, r)
	if err == nil {
		err = json.Unmarshal(data, base)
	}
	if err != nil {
		return 0, err
	}
	study, err := studyOf(ctx, w, job)
	if err != nil {
		return 0, err
	}
	defer UseCores(w, study, planner.PerCore(job.Footprint))()
	indices := make(chan int, aheadPerCore*study.Cores)
	var asking sync.WaitGroup
	asking.Go(func() {
		defer close(indices)
		err = askAhead(ctx, w.Conn, r.Scenarios.Subject+askToken, study.Scenarios(), indices)
		if err != nil {
			cancel()
		}
	})
	var count atomic.Int64
	study.Work(ctx, base, func(answered *planner.Answer) (int, bool) {
		if answered != nil {
			count.Add(1)
			data, _ := json.Marshal(helperAnswer{w.Config.Name, *answered}) // It has only text and finite numbers.
			w.Publish(r.Scenarios.Subject+answerToken, data)
		}
		index, ok := <-indices
		return index, ok
	})
	cancel()
	asking.Wait()
	return int(count.Load()), err
}

func studyOf(ctx context.Context, w *worker.Worker, job *store.Delivery) (*planner.Study, error) {
	in, err := job.Input(ctx)
	if err != nil {
		return nil, err
	}
	p, err := input.Parse(ctx, in, job.Options, w.Limits())
	if err != nil {
		return nil, err
	}
	return p.Study(w.Env())
}

// askAhead keeps a channel full of scenarios, until the job has no more of its count to give.
func askAhead(ctx context.Context, conn *nats.Conn, subject string, count int, indices chan<- int) error {
	for {
		asking, cancel := context.WithTimeout(ctx, askTimeout)
		reply, err := conn.RequestWithContext(asking, subject, nil)
		cancel()
		var next *int
		if err == nil {
			err = json.Unmarshal(reply.Data, &next)
		}
		switch {
		case err != nil || next == nil:
			return err
		case *next < 0 || *next >= count:
			return errors.New("the job has other scenarios than this daemon has read")
		}
		select {
		case indices <- *next:
		case <-ctx.Done():
			return nil
		}
	}
}

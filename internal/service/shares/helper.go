package shares

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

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
	h := &hand{study: study, began: time.Now(), indices: make(chan int, study.Scenarios()), taken: make(chan struct{}, 1)}
	var asking sync.WaitGroup
	asking.Go(func() {
		err = h.keepFilled(ctx, w.Conn, r.Scenarios.Subject+askToken)
		if err != nil {
			cancel()
		}
	})
	study.Work(ctx, base, func(answered *planner.Answer) (int, bool) {
		if answered != nil {
			h.solved.Add(1)
			data, _ := json.Marshal(helperAnswer{w.Config.Name, *answered}) // It has only text and finite numbers.
			w.Publish(r.Scenarios.Subject+answerToken, data)
		}
		return h.take()
	})
	cancel()
	asking.Wait()
	return int(h.solved.Load()), err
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

// hand is the scenarios that a helper has been lent, and has not begun.
type hand struct {
	study   *planner.Study
	began   time.Time
	solved  atomic.Int64
	indices chan int
	taken   chan struct{}
}

// take waits for a scenario, and reports false once there will be no more.
func (h *hand) take() (index int, ok bool) {
	index, ok = <-h.indices
	select {
	case h.taken <- struct{}{}:
	default:
	}
	return index, ok
}

// lacks returns how many more it takes to have workAhead in hand, and at least one for each core.
func (h *hand) lacks() int {
	const mostAsked = 1000 // Their list fits any message.
	atThisPace := int(h.solved.Load() * int64(workAhead) / int64(time.Since(h.began)+1))
	return min(max(atThisPace, h.study.Cores)-len(h.indices), mostAsked)
}

// keepFilled asks for scenarios until the job has no more to give, or ctx ends.
func (h *hand) keepFilled(ctx context.Context, conn *nats.Conn, subject string) error {
	defer close(h.indices)
	isUnknown := func(index int) bool { return index < 0 || index >= h.study.Scenarios() }
	for {
		count := h.lacks()
		if count <= 0 {
			select {
			case <-h.taken:
				continue
			case <-ctx.Done():
				return nil
			}
		}
		lent, err := askFor(ctx, conn, subject, count)
		switch {
		case err != nil || len(lent) == 0:
			return err
		case slices.ContainsFunc(lent, isUnknown) || len(lent) > cap(h.indices)-len(h.indices):
			return errors.New("the job has other scenarios than this daemon has read")
		}
		for _, index := range lent {
			h.indices <- index
		}
	}
}

func askFor(ctx context.Context, conn *nats.Conn, subject string, count int) (lent []int, _ error) {
	ctx, cancel := context.WithTimeout(ctx, askTimeout)
	defer cancel()
	reply, err := conn.RequestWithContext(ctx, subject, []byte(strconv.Itoa(count)))
	if err == nil {
		err = json.Unmarshal(reply.Data, &lent)
	}
	return lent, err
}

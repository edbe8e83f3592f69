// Package parts admits and runs the jobs whose network no daemon holds whole. Package parted solves them.
package parts

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/input"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

var (
	// ErrUnsuited says that a job cannot run in parts here, although it may run whole or elsewhere.
	ErrUnsuited = parted.ErrUnsuited
	// ErrNoRoom says that too few daemons have memory to spare. The job may be tried again.
	ErrNoRoom = parted.ErrNoRoom
)

func newJob(texts map[string]string, env job.Env) (*job.Job, error) {
	options, err := input.Options(texts)
	if err != nil {
		return nil, ErrUnsuited
	}
	return parted.NewJob(options, env)
}

// Examine returns what a job needs if it is to run in parts, and otherwise [ErrUnsuited]. It is to if it asks for
// ε-relaxation on several workers, or else if it is too large: for this daemon, and then for every other.
func Examine(ctx context.Context, w *worker.Worker, h input.Headers, in store.Input, tooLarge bool) (store.Demand, error) {
	j, err := newJob(h.Options, w.Env())
	if err != nil {
		return store.Demand{}, err
	}
	method := cmp.Or(h.Options["method"], w.Config.Defaults.Method)
	asked := strings.EqualFold(strings.TrimSpace(method), config.MethodEpsilon) && j.Workers > 1
	if h.WarmStart != "" || in.Nodes != nil || in.Scenarios != nil || j.Workers == 1 || !asked && !tooLarge {
		return store.Demand{}, ErrUnsuited
	}
	partners, err := w.Partners(ctx)
	if err != nil {
		return store.Demand{}, err
	}
	workers := cmp.Or(j.Workers, 1+len(partners))
	o, err := parted.File{Open: in.Problem.Open, Limits: w.Limits()}.Outline(ctx, cmp.Or(j.Shards, workers))
	if err != nil {
		return store.Demand{}, err
	}
	whole := max(memory.Footprint(int64(o.Nodes), int64(o.Arcs)), 2*in.Problem.Size)
	if !asked && len(partners) > 0 && partners[0].Memory >= whole {
		return store.Demand{}, ErrUnsuited
	}
	budgets := []int64{int64(w.Config.Jobs.Memory)}
	for _, p := range partners[:min(len(partners), workers-1)] {
		budgets = append(budgets, p.Memory)
	}
	demand := store.Demand{Footprint: o.Footprint, Nodes: int64(o.Nodes), Arcs: int64(o.Arcs), Parts: o.Bounds.Shards()}
	return demand, admit(demand, budgets)
}

// admit looks for some number of the first daemons that can each hold equally many of the parts.
func admit(demand store.Demand, budgets []int64) error {
	const forTheShare = 64 << 10
	for count := 1; count <= len(budgets); count++ {
		each := (demand.Parts + count - 1) / count
		if int64(each)*demand.Footprint+forTheShare <= slices.Min(budgets[:count]) {
			return nil
		}
	}
	return network.Errorf(network.CodeTooLarge, "each of the network's %d parts needs about %d MB of memory, "+
		"which is more than jobs.memory allows on the %d daemons that could share them",
		demand.Parts, demand.Footprint>>20+1, len(budgets))
}

// Solve runs a claimed job, for which so many bytes of the memory budget are held already.
// It returns [ErrUnsuited] if this daemon's limits or defaults differ from those of the one that took the job in.
func Solve(
	ctx context.Context, w *worker.Worker, d *store.Delivery, claim *store.Record, env job.Env, held int64,
) (result *network.Result, err error) {
	var more int64
	defer func() { w.Memory.Release(more) }()
	task := parted.Task{
		Parts: d.Parts, Store: w.Store.PartFiles(d.PartFilesName()),
		Reserve: func(parts int) bool {
			lacking := max(int64(parts)*d.Footprint-held-more, 0)
			acquired := lacking == 0 || w.Memory.TryAcquire(lacking)
			if acquired {
				more += lacking
			}
			return acquired
		},
		Sign: func(r *network.Result) { r.ID, r.Workers = d.ID, append([]string{w.Config.Name}, r.Workers...) },
		PutResult: func(ctx context.Context, size int64, content io.Reader) (string, error) {
			return d.PutResult(ctx, claim, size, content)
		},
	}
	task.Job, err = newJob(d.Options, env)
	if err != nil {
		return nil, err
	}
	task.Workers = cmp.Or(task.Workers, d.Parts)
	err = worker.Persist(ctx, env.Log, func() error {
		in, err := d.Input(ctx)
		if err == nil {
			task.File = parted.File{Open: in.Problem.Open, Limits: w.Limits()}
			result, err = parted.Solve(ctx, &task)
		}
		return err
	}, network.CodeUnavailable)
	if api.HasCode(err, network.CodeTooLarge) {
		return nil, ErrUnsuited
	}
	return result, err
}

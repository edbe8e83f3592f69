package daemon

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// partedJob returns [parted.ErrUnsuited] unless a job's options let it run in parts.
func (d *daemon) partedJob(named map[string]string, extras ...func(*job.Env)) (*job.Job, error) {
	var options config.Options
	for name, text := range named {
		if err := options.Set(name, text); err != nil { // A table of nodes ends here too.
			return nil, parted.ErrUnsuited
		}
	}
	env := job.DefaultEnv()
	d.surround(&env)
	for _, extra := range extras {
		extra(&env)
	}
	return parted.NewJob(options, env)
}

// examineInParts returns what a job needs if it is to run in parts, and otherwise [parted.ErrUnsuited]. It is to if it
// asks for ε-relaxation on several workers, or else if it is too large: for this daemon, and then for every other.
func (d *daemon) examineInParts(ctx context.Context, s *submission, file store.File, tooLarge bool) (store.Demand, error) {
	j, err := d.partedJob(s.options)
	if err != nil {
		return store.Demand{}, err
	}
	method := cmp.Or(s.options["method"], d.config.Defaults.Method)
	asked := strings.EqualFold(strings.TrimSpace(method), config.MethodEpsilon) && j.Workers > 1
	if s.warmStart != "" || j.Workers == 1 || !asked && !tooLarge {
		return store.Demand{}, parted.ErrUnsuited
	}
	daemons, err := d.store.Daemons(ctx)
	if err != nil {
		return store.Demand{}, err
	}
	daemons = slices.DeleteFunc(daemons, func(p store.Presence) bool { return p.Release != Version() })
	workers := cmp.Or(j.Workers, max(len(daemons), 1))
	o, err := parted.File{Open: file.Open, Limits: d.limits()}.Outline(ctx, cmp.Or(j.Shards, workers))
	if err != nil {
		return store.Demand{}, err
	}
	holdsWhole := func(p store.Presence) bool {
		return p.Instance != d.instance && p.Memory >= max(memory.Footprint(int64(o.Nodes), int64(o.Arcs)), 2*file.Size)
	}
	if !asked && slices.ContainsFunc(daemons, holdsWhole) {
		return store.Demand{}, parted.ErrUnsuited
	}
	demand := store.Demand{Footprint: o.Footprint, Nodes: int64(o.Nodes), Arcs: int64(o.Arcs), Parts: o.Bounds.Shards()}
	return demand, d.admitParts(demand, daemons, workers)
}

// admitParts looks for some number of daemons, this one among them, that can each hold an equal share of the parts.
func (d *daemon) admitParts(demand store.Demand, daemons []store.Presence, workers int) error {
	budgets := []int64{int64(d.config.Jobs.Memory)}
	slices.SortFunc(daemons, func(a, b store.Presence) int { return cmp.Compare(b.Memory, a.Memory) })
	for _, p := range daemons {
		if p.Instance != d.instance && len(budgets) < workers {
			budgets = append(budgets, p.Memory)
		}
	}
	for count := 1; count <= len(budgets); count++ {
		const forTheLoan = 64 << 10
		if each := (demand.Parts + count - 1) / count; int64(each)*demand.Footprint+forTheLoan <= slices.Min(budgets[:count]) {
			return nil
		}
	}
	return network.Errorf(network.CodeTooLarge, "each of the network's %d parts needs about %d MB of memory, "+
		"which is more than jobs.memory allows on the %d daemons that could share them",
		demand.Parts, demand.Footprint>>20+1, len(budgets))
}

// solveInParts is given the memory that the attempt already has.
func (j *attempt) solveInParts(ctx context.Context, held int64) (result *network.Result, _ error) {
	var more int64
	defer func() { j.d.memory.Release(more) }()
	task := parted.Task{
		Parts: j.Parts, Store: j.d.store.Pieces(j.PiecesName()),
		Reserve: func(parts int) bool {
			lacking := max(int64(parts)*j.Footprint-held-more, 0)
			acquired := lacking == 0 || j.d.memory.TryAcquire(lacking)
			if acquired {
				more += lacking
			}
			return acquired
		},
		Sign: func(r *network.Result) { r.ID, r.Workers = j.ID, append([]string{j.d.config.Name}, r.Workers...) },
		PutResult: func(ctx context.Context, size int64, content io.Reader) (string, error) {
			return j.PutResult(ctx, j.claim, size, content)
		},
	}
	var err error
	task.Job, err = j.d.partedJob(j.Options, j.surround)
	if err != nil {
		return nil, errUnfit // This daemon's defaults differ from those of the one that took the job in.
	}
	task.Workers = cmp.Or(task.Workers, j.Parts)
	err = j.persist(ctx, func() error {
		file, err := j.Problem(ctx)
		if err == nil {
			task.File = parted.File{Open: file.Open, Limits: j.d.limits()}
			result, err = parted.Solve(ctx, &task)
		}
		return err
	}, network.CodeUnavailable)
	if errors.Is(err, parted.ErrUnsuited) {
		return nil, errUnfit
	}
	return result, err
}

package dashboard

import (
	"context"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
)

// workerView is a daemon as the page gets it.
type workerView struct {
	api.Worker
	// Silent says that it has stopped renewing its entry.
	Silent bool `json:"silent,omitempty"`
}

// overview takes the parameters search and after, as a query on flow.jobs has them.
func (d *Dashboard) overview(_ http.Header, r *http.Request) (any, error) {
	daemons, err := d.store.Daemons(r.Context())
	if err != nil {
		return nil, err
	}
	workers := []workerView{}
	for _, p := range daemons {
		workers = append(workers, workerView{p.Worker, time.Since(p.Renewed) > silentAfter})
	}
	page, err := d.store.List(r.Context(), api.Query{Search: r.FormValue("search"), After: r.FormValue("after")}, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	jobs := make([]jobView, len(page.Jobs))
	for i, s := range page.Jobs {
		silence := d.silence(s, daemons)
		jobs[i] = viewOf(s)
		jobs[i].Silent, jobs[i].SilentSeconds = silence > silentAfter, silence.Seconds()
	}
	models, err := d.models(r.Context())
	if err != nil {
		return nil, err
	}
	waiting, err := d.store.Waiting(r.Context())
	return map[string]any{
		"workers": workers, "waiting": waiting, "jobs": jobs, "next": page.Next, "models": models, "refused": d.refusals.latest(),
	}, err
}

// silence returns the age of a running job's last sign of life: its start, a report, or its daemon's saying that it runs it.
func (d *Dashboard) silence(job api.Status, daemons []store.Presence) time.Duration {
	if job.State != api.StateRunning {
		return 0
	}
	signs := []time.Time{job.Started, d.history.lastHeard(job.ID)}
	for _, p := range daemons {
		if p.Name == job.Worker && slices.Contains(p.Running, job.ID) {
			signs = append(signs, p.Renewed)
		}
	}
	return max(time.Since(slices.MaxFunc(signs, time.Time.Compare)), 0)
}

// modelView is a live model as the page gets it.
type modelView struct {
	api.ModelStatus
	Objective string `json:"objective,omitempty"`
}

func (d *Dashboard) models(ctx context.Context) ([]modelView, error) {
	statuses, err := d.store.Models(ctx)
	views := make([]modelView, len(statuses))
	for i, s := range statuses {
		views[i].ModelStatus = s
		if s.Objective != nil {
			views[i].Objective = s.Objective.String()
		}
	}
	return views, err
}

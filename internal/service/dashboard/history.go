package dashboard

import (
	"slices"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

const mostJobs, mostReports, mostRefusals = 200, 512, 50

// history is the progress of the latest jobs.
type history struct {
	mu   sync.Mutex
	jobs []heard // the one that last changed is last
}

type heard struct {
	id string
	at time.Time
	*trace.Trace
}

func (h *history) add(p network.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	job := heard{id: p.ID, Trace: trace.New(mostReports)}
	if i := h.find(p.ID); i >= 0 {
		job = h.jobs[i]
		h.jobs = slices.Delete(h.jobs, i, i+1)
	} else if len(h.jobs) == mostJobs {
		h.jobs = slices.Delete(h.jobs, 0, 1)
	}
	job.at = time.Now()
	h.jobs = append(h.jobs, job)
	job.Add(p)
}

func (h *history) find(id string) int {
	return slices.IndexFunc(h.jobs, func(job heard) bool { return job.id == id })
}

func (h *history) of(id string) []network.Progress {
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := h.find(id); i >= 0 {
		return h.jobs[i].Reports()
	}
	return nil
}

// lastHeard returns when a job last reported, or the zero time.
func (h *history) lastHeard(id string) time.Time {
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := h.find(id); i >= 0 {
		return h.jobs[i].at
	}
	return time.Time{}
}

// refusals is the latest submissions that the cluster did not take, the last first.
type refusals struct {
	mu  sync.Mutex
	all []api.Refusal
}

func (r *refusals) add(refusal api.Refusal) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.all = slices.Insert(r.all[:min(len(r.all), mostRefusals-1)], 0, refusal)
}

func (r *refusals) latest() []api.Refusal {
	r.mu.Lock()
	defer r.mu.Unlock()
	return append([]api.Refusal{}, r.all...)
}

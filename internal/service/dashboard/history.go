package dashboard

import (
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

const mostJobs, mostReports = 200, 512

// history is the progress of the latest jobs.
type history struct {
	mu   sync.Mutex
	jobs []heard // the one that last changed is last
}

type heard struct {
	id string
	*trace.Trace
}

func (h *history) add(p network.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	job := heard{p.ID, trace.New(mostReports)}
	if i := h.find(p.ID); i >= 0 {
		job = h.jobs[i]
		h.jobs = slices.Delete(h.jobs, i, i+1)
	} else if len(h.jobs) == mostJobs {
		h.jobs = slices.Delete(h.jobs, 0, 1)
	}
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

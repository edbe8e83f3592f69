package dashboard

import (
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/network"
)

const mostJobs, mostReports = 200, 512

// history is the progress of the latest jobs, thinned evenly as it grows.
type history struct {
	mu     sync.Mutex
	traces []*trace // the one that last changed is last
}

type trace struct {
	id           string
	reports      []network.Progress
	seen, stride int
}

func (h *history) add(p network.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	t := &trace{id: p.ID, stride: 1}
	if i := h.find(p.ID); i >= 0 {
		if p.Phase != network.PhaseStart { // else it is a new attempt, with a new clock
			t = h.traces[i]
		}
		h.traces = slices.Delete(h.traces, i, i+1)
	} else if len(h.traces) == mostJobs {
		h.traces = slices.Delete(h.traces, 0, 1)
	}
	h.traces = append(h.traces, t)
	if t.seen%t.stride == 0 || p.Phase == network.PhaseDone {
		t.reports = append(t.reports, p)
	}
	t.seen++
	if len(t.reports) > mostReports {
		for i := range mostReports/2 + 1 {
			t.reports[i] = t.reports[2*i]
		}
		t.reports = t.reports[:mostReports/2+1]
		t.stride *= 2
	}
}

func (h *history) find(id string) int {
	return slices.IndexFunc(h.traces, func(t *trace) bool { return t.id == id })
}

func (h *history) of(id string) []network.Progress {
	h.mu.Lock()
	defer h.mu.Unlock()
	if i := h.find(id); i >= 0 {
		return slices.Clone(h.traces[i].reports)
	}
	return nil
}

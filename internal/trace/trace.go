// Package trace keeps the reports of a solve within a bound, and writes and reads them as CSV or JSON lines.
package trace

import (
	"slices"
	"sync"

	"github.com/flowd-engine/flowd/network"
)

// Trace is the reports of one solve, thinned evenly as they grow. It keeps the
// first, the latest, and the first of each phase. It is safe for concurrent use.
type Trace struct {
	mu   sync.Mutex
	most int
	kept []network.Progress
	// One report in each stride is kept. skipped counts those since the last that was, of which latest is the last.
	stride, skipped int
	latest          network.Progress
}

// New returns a trace of at most so many reports.
func New(most int) *Trace { return &Trace{most: most, stride: 1} }

// Add takes a report. The start of another attempt, which has a new clock, empties the trace.
func (t *Trace) Add(p network.Progress) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if p.Phase == network.PhaseStart {
		t.kept, t.stride = nil, 1
	}
	isNewPhase := p.Phase != t.latest.Phase
	t.latest = p
	t.skipped++
	if t.skipped < t.stride && !isNewPhase {
		return
	}
	t.kept, t.skipped = append(t.kept, p), 0
	if half := t.most / 2; len(t.kept) >= 2*half-1 { // Every other one stays, from the first to the last.
		t.kept, t.stride = Thin(t.kept, half), 2*t.stride
	}
}

// Reports returns a copy of what is kept. A nil trace has none.
func (t *Trace) Reports() []network.Progress {
	if t == nil {
		return nil
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	reports := slices.Clone(t.kept)
	if t.skipped > 0 {
		reports = append(reports, t.latest)
	}
	return reports
}

// Thin returns at most so many reports, and at least two, evenly spaced from the first to the last.
// Where a phase begins between two of them, its first report takes the place of the later one.
func Thin(reports []network.Progress, most int) []network.Progress {
	most = max(most, 2)
	if len(reports) <= most {
		return reports
	}
	thinned, from := []network.Progress{reports[0]}, 1
	for i := 1; i < most-1; i++ {
		to := i * (len(reports) - 1) / (most - 1)
		beginsPhase := func(p network.Progress) bool { return p.Phase != thinned[i-1].Phase }
		pick := to
		if first := slices.IndexFunc(reports[from:to], beginsPhase); first >= 0 {
			pick = from + first
		}
		thinned, from = append(thinned, reports[pick]), to+1
	}
	return append(thinned, reports[len(reports)-1])
}

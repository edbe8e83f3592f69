// Package jobs takes problems in, runs them from the queue that all daemons share, and tells what came of them.
package jobs

import (
	"context"
	"math"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/semaphore"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/worker"
)

// Service is the jobs of one daemon.
type Service struct {
	*worker.Worker
	slots *semaphore.Weighted
	// uploads lets one large submission be read at a time, which leaves a turn at parsing for the small ones.
	uploads *semaphore.Weighted

	attempts sync.Map // the *attempt of each store.Ticket that has been delivered here
	parsed   sync.Map // the *parsedProblem of each parsedKey
	unfit    tickets  // the jobs that proved to be past this daemon's limits

	urgent urgent
	// outOfTurn counts the jobs that were taken for their priority, since the last that the queue offered.
	outOfTurn int

	// keptFor is how long a parsed problem waits for its job. A daemon with a free slot gets the job sooner.
	keptFor time.Duration

	finished, refused *prometheus.CounterVec
	seconds, waited   prometheus.Histogram
}

// New returns the service, and registers its metrics.
func New(w *worker.Worker) *Service {
	w.Gauge("jobs_running", "Jobs, and shares of others' jobs, at this daemon.", func() float64 {
		return float64(len(w.Running()))
	})
	w.Gauge("jobs_waiting", "Jobs in the cluster's queue that no daemon runs.", func() float64 {
		waiting, err := w.Store.Waiting(context.Background())
		if err != nil {
			return math.NaN()
		}
		return float64(waiting)
	})
	w.Gauge("slots", "Jobs that this daemon runs at once.", func() float64 { return float64(w.Config.Jobs.Slots) })
	return &Service{
		Worker: w, slots: semaphore.NewWeighted(int64(w.Config.Jobs.Slots)), uploads: semaphore.NewWeighted(1),
		keptFor: time.Second,
		finished: w.Metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "jobs_finished_total", Help: "Jobs that this daemon finished.",
		}, []string{"status"}),
		refused: w.Metrics.NewCounterVec(prometheus.CounterOpts{
			Name: "jobs_refused_total", Help: "Submissions that this daemon refused.",
		}, []string{"code"}),
		waited: w.Metrics.NewHistogram(prometheus.HistogramOpts{
			Name: "queue_wait_seconds", Help: "Time from a job's submission to its first start, for the jobs that began here.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 14),
		}),
		seconds: w.Metrics.NewHistogram(prometheus.HistogramOpts{
			Name: "solve_seconds", Help: "Time from a parsed problem to its checked answer.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 12),
		}),
	}
}

// Endpoints returns the subjects that the service answers.
func (s *Service) Endpoints() []endpoint.Endpoint {
	return []endpoint.Endpoint{
		{Subject: s.Prefix.Request(api.Submit), Queue: endpoint.Daemons, Handle: s.submit, Shed: s.shedSubmission},
		{Subject: s.Prefix.Request(api.JobStatus), Queue: endpoint.Daemons, Handle: s.status},
		{Subject: s.Prefix.Request(api.Cancel), Queue: endpoint.Daemons, Handle: s.cancel},
		{Subject: s.Prefix.Request(api.Jobs), Queue: endpoint.Daemons, Handle: s.list},
		{Subject: s.Prefix.Internal(api.Cancel), Handle: s.interrupt},
		{Subject: s.Prefix.Internal("urgent"), Handle: s.hear},
		{Subject: s.traceSubject(s.Instance), Handle: s.traceHere},
		{Subject: s.offerSubject(s.Instance), Handle: s.submitOffered, Shed: s.shedSubmission},
	}
}

func (s *Service) offerSubject(instance string) string {
	return s.Prefix.Internal(api.Submit, instance)
}

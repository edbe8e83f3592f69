package daemon

import (
	"context"
	"math"
	"net/http"
	"runtime"
	"runtime/metrics"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// meters are the daemon's Prometheus metrics.
type meters struct {
	handler           http.Handler
	finished, refused *prometheus.CounterVec
	seconds           prometheus.Histogram

	models, modelBytes prometheus.Gauge
	batches            *prometheus.CounterVec
	batchSeconds       prometheus.Histogram
}

func (d *daemon) newMeters() meters {
	registry := prometheus.NewRegistry()
	add := promauto.With(prometheus.WrapRegistererWithPrefix("flowd_", registry))
	gauge := func(name, help string, value func() float64) {
		add.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, value)
	}
	gauge("jobs_running", "Jobs, and shares of others' jobs, at this daemon.", func() float64 {
		return float64(len(d.runningIDs()))
	})
	gauge("jobs_waiting", "Jobs in the cluster's queue that no daemon has taken.", func() float64 {
		waiting, err := d.store.Waiting(context.Background())
		if err != nil {
			return math.NaN()
		}
		return float64(waiting)
	})
	gauge("slots", "Jobs that this daemon runs at once.", func() float64 { return float64(d.config.Jobs.Slots) })
	gauge("actors", "Actors in this process.", func() float64 { return float64(host.Actors()) })
	gauge("goroutines", "Goroutines in this process.", func() float64 { return float64(runtime.NumGoroutine()) })
	gauge("heap_bytes", "Memory in use after the last garbage collection.", func() float64 {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	})
	add.NewCounterFunc(prometheus.CounterOpts{Name: "actor_messages_dropped_total", Help: "Malformed or foreign actor messages."},
		func() float64 { return float64(transport.Dropped()) })
	return meters{
		handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		finished: add.NewCounterVec(prometheus.CounterOpts{
			Name: "jobs_finished_total", Help: "Jobs that this daemon finished.",
		}, []string{"status"}),
		refused: add.NewCounterVec(prometheus.CounterOpts{
			Name: "jobs_refused_total", Help: "Submissions that this daemon refused.",
		}, []string{"code"}),
		models:     add.NewGauge(prometheus.GaugeOpts{Name: "models", Help: "Live models in this daemon's memory."}),
		modelBytes: add.NewGauge(prometheus.GaugeOpts{Name: "model_bytes", Help: "What they have reserved of jobs.memory."}),
		batches: add.NewCounterVec(prometheus.CounterOpts{
			Name: "model_batches_total", Help: "Batches of edits that this daemon applied.",
		}, []string{"status"}),
		batchSeconds: add.NewHistogram(prometheus.HistogramOpts{
			Name: "model_batch_seconds", Help: "Time to solve and store a batch.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
		}),
		seconds: add.NewHistogram(prometheus.HistogramOpts{
			Name: "solve_seconds", Help: "Time from a parsed problem to its checked answer.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 12),
		}),
	}
}

package models

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/flowd-engine/flowd/internal/service/worker"
)

type meters struct {
	models, modelBytes prometheus.Gauge
	batches            *prometheus.CounterVec
	batchSeconds       prometheus.Histogram
}

func newMeters(w *worker.Worker) meters {
	add := w.Metrics
	return meters{
		models:     add.NewGauge(prometheus.GaugeOpts{Name: "models", Help: "Live models in this daemon's memory."}),
		modelBytes: add.NewGauge(prometheus.GaugeOpts{Name: "model_bytes", Help: "What they have reserved of jobs.memory."}),
		batches: add.NewCounterVec(prometheus.CounterOpts{
			Name: "model_batches_total", Help: "Batches of edits that this daemon applied.",
		}, []string{"status"}),
		batchSeconds: add.NewHistogram(prometheus.HistogramOpts{
			Name: "model_batch_seconds", Help: "Time to solve and store a batch.",
			Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
		}),
	}
}

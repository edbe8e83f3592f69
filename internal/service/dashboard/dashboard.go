// Package dashboard is the daemon's read-only web page. It reads the store, and fetches nothing from outside.
package dashboard

import (
	"embed"
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"mime"
	"net/http"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

//go:embed static
var static embed.FS

// Dashboard is an [http.Handler].
type Dashboard struct {
	mux      http.ServeMux
	store    *store.Store
	history  history
	refusals refusals
}

// New returns the dashboard of a cluster.
func New(s *store.Store) *Dashboard {
	d := &Dashboard{store: s}
	files, _ := fs.Sub(static, "static") // it is embedded
	d.mux.Handle("GET /", http.FileServerFS(files))
	shared := report.Static()
	names, _ := fs.Glob(shared, "*") // the pattern is valid
	for _, name := range names {
		d.mux.Handle("GET /"+name, http.FileServerFS(shared))
	}
	d.mux.Handle("GET /api/overview", asJSON(d.overview))
	d.mux.Handle("GET /api/jobs/{id}", asJSON(d.job))
	d.mux.Handle("GET /api/jobs/{id}/result", asJSON(d.download))
	d.mux.Handle("GET /api/jobs/{id}/view", asJSON(d.view))
	d.mux.Handle("GET /api/models/{name}/view", asJSON(d.model))
	d.mux.Handle("GET /api/comparison", asJSON(d.comparison))
	d.mux.HandleFunc("GET /api/jobs/{id}/report", d.page)
	return d
}

// Listen has the dashboard keep the cluster's progress and refusals, which the store does not.
func (d *Dashboard) Listen(conn *nats.Conn, prefix api.Prefix) error {
	return errors.Join(hear(conn, prefix.Progress("*"), d.history.add), hear(conn, prefix.Refusals(), d.refusals.add))
}

func hear[T any](conn *nats.Conn, subject string, take func(T)) error {
	_, err := conn.Subscribe(subject, func(msg *nats.Msg) {
		var event T
		if err := json.Unmarshal(msg.Data, &event); err == nil {
			take(event)
		}
	})
	return err
}

func (d *Dashboard) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	d.mux.ServeHTTP(w, r)
}

type asJSON func(http.Header, *http.Request) (any, error)

func (answer asJSON) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	value, err := answer(w.Header(), r)
	if err != nil {
		refuse(w, err)
		return
	}
	reply(w, http.StatusOK, value)
}

func refuse(w http.ResponseWriter, err error) {
	coded, status := network.AsError(err, network.CodeInternal), http.StatusServiceUnavailable
	switch coded.Code {
	case network.CodeNotFound:
		status = http.StatusNotFound
	case network.CodeBadOption:
		status = http.StatusBadRequest
	}
	reply(w, status, map[string]any{"error": coded})
}

func reply(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value) // fails only if the browser has gone
}

// jobView is a job as the page gets it. Numbers are text, since JavaScript would round them.
type jobView struct {
	api.Status
	Objective string             `json:"objective,omitempty"`
	Progress  []network.Progress `json:"progress,omitempty"`
	Solution  [][2]string        `json:"solution,omitempty"`
	// Silent says that a running job's last sign of life, which was SilentSeconds ago, is too old.
	Silent        bool    `json:"silent,omitempty"`
	SilentSeconds float64 `json:"silent_seconds,omitempty"`
}

func viewOf(s api.Status) jobView {
	out := jobView{Status: s}
	if r := s.Result; r != nil {
		out.Solution = firstEntries(r)
		out.Result = r.WithoutVectors()
		out.Result.Certificate = nil
		if r.Objective != nil {
			out.Objective = r.Objective.String()
		}
	}
	return out
}

// record returns the record of the job that a request names, and its status with the result as it was published.
func (d *Dashboard) record(r *http.Request) (*store.Record, api.Status, error) {
	record, err := d.store.Record(r.Context(), r.PathValue("id"))
	if err != nil {
		return nil, api.Status{}, err
	}
	status := record.Status()
	if record.Result != nil {
		err = json.Unmarshal(record.Result, &status.Result)
	}
	return record, status, err
}

func (d *Dashboard) job(_ http.Header, r *http.Request) (any, error) {
	record, status, err := d.record(r)
	if err != nil {
		return nil, err
	}
	job := viewOf(status)
	job.Progress = d.reportsOf(record)
	return job, nil
}

func (d *Dashboard) download(header http.Header, r *http.Request) (any, error) {
	record, status, err := d.record(r)
	if err != nil {
		return nil, err
	} else if status.Result == nil {
		return nil, network.Errorf(network.CodeNotFound, "job %s has no result yet", status.ID)
	}
	attach(header, status.ID+".json")
	return d.store.WholeResult(r.Context(), record, math.MaxInt64)
}

// attach has the browser save a response as a file.
func attach(header http.Header, name string) {
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

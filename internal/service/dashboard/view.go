package dashboard

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// largestShown is the size in bytes of a result of some ten million arcs.
const largestShown = 32 << 20

// A daemon renews its entry each second, so after silentAfter it is surely in trouble. mostCompared lines have a colour each.
const silentAfter, mostCompared = 4 * time.Second, 4

// viewOfJob returns what the page shows of a job.
// The store drops a problem once it is solved, so the view goes by the result and the job's notes.
func (d *Dashboard) viewOfJob(r *http.Request) (report.View, error) {
	record, status, err := d.record(r)
	if err != nil {
		return report.View{}, err
	}
	solve := report.Solve{Title: status.ID, Result: status.Result, Reports: d.reportsOf(record)}
	_ = json.Unmarshal(record.Notes, &solve.Notes) // A job may have none.
	if solve.Result != nil && solve.Result.Object != "" {
		switch whole, err := d.store.WholeResult(r.Context(), record, largestShown); {
		case err == nil:
			solve.Result = whole
		case api.HasCode(err, network.CodeTooLarge):
			note := fmt.Sprintf("The solution has over %d MB, too much to show here. Save it as JSON.", largestShown>>20)
			solve.Result.Warnings = append(solve.Result.Warnings, note)
		default:
			return report.View{}, err
		}
	}
	view := solve.View()
	view.Facts = append(submissionFacts(status), view.Facts...)
	if status.Result == nil {
		view.Status = string(status.State)
	}
	if status.State != api.StateRunning {
		return view, nil
	}
	daemons, err := d.store.Daemons(r.Context())
	silence := d.silence(status, daemons)
	life := report.Fact{Label: "last sign of life", Text: fmt.Sprint(silence.Round(time.Second), " ago")}
	view.Facts = append(view.Facts, report.Fact{Label: "workers", Text: status.Worker}, life)
	if silence > silentAfter {
		view.Status = "silent"
		view.Facts = append(view.Facts, report.Fact{
			Label: "warning",
			Text:  status.Worker + " has hung or is lost. Another daemon takes the job over once its lease runs out.",
		})
	}
	return view, err
}

func submissionFacts(status api.Status) (facts []report.Fact) {
	if status.File != "" {
		facts = append(facts, report.Fact{Label: "file", Text: status.File})
	}
	if status.Options == nil {
		return facts
	}
	for _, name := range slices.Sorted(maps.Keys(*status.Options)) {
		facts = append(facts, report.Fact{Label: "options", Text: name + ": " + (*status.Options)[name]})
	}
	return facts
}

// reportsOf returns a job's stored trace, or else the reports that this daemon has heard.
func (d *Dashboard) reportsOf(record *store.Record) []network.Progress {
	if stored, err := record.Reports(); err == nil && stored != nil {
		return stored
	}
	return d.history.of(record.ID)
}

// comparison takes the parameter job, which may repeat, and against, which may be "iterations".
func (d *Dashboard) comparison(_ http.Header, r *http.Request) (any, error) {
	ids := r.URL.Query()["job"]
	if len(ids) > mostCompared {
		return nil, network.Errorf(network.CodeBadOption, "at most %d jobs can be compared", mostCompared)
	}
	view := report.View{Title: strings.Join(ids, " and ")}
	runs := make([]report.Run, len(ids))
	for i, id := range ids {
		record, err := d.store.Record(r.Context(), id)
		if err != nil {
			return nil, err
		}
		runs[i] = report.Run{Name: id, Reports: d.reportsOf(record)}
		if !runs[i].HasCurve() {
			warning := id + " has no curve: nothing of it has been measured."
			view.Facts = append(view.Facts, report.Fact{Label: "warning", Text: warning})
		}
	}
	view.Convergence = new(report.Compare(runs, r.FormValue("against") == "iterations"))
	return view, nil
}

func (d *Dashboard) view(_ http.Header, r *http.Request) (any, error) { return d.viewOfJob(r) }

// page sends a job's view as a report to keep.
func (d *Dashboard) page(w http.ResponseWriter, r *http.Request) {
	view, err := d.viewOfJob(r)
	if err != nil {
		refuse(w, err)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	attach(w.Header(), view.Title+".html")
	_ = report.WritePage(w, view) // fails only if the browser has gone
}

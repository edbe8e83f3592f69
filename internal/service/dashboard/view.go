package dashboard

import (
	"fmt"
	"net/http"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// largestShown is the size in bytes of a result of some ten million arcs.
const largestShown = 32 << 20

// viewOfJob returns what the page shows of a job.
// The store drops a problem once it is solved, so the view goes by the result alone.
func (d *Dashboard) viewOfJob(r *http.Request) (report.View, error) {
	record, status, err := d.record(r)
	if err != nil {
		return report.View{}, err
	}
	solve := report.Solve{Title: status.ID, Result: status.Result, Reports: d.history.of(status.ID)}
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
	if status.Result == nil {
		view.Status = string(status.State)
	}
	if status.Result == nil && status.Worker != "" {
		view.Facts = append(view.Facts, report.Fact{Label: "workers", Text: status.Worker})
	}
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

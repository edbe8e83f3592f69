package dashboard

import (
	"net/http"

	"github.com/flowd-engine/flowd/internal/report"
)

// viewOfJob returns what the page shows of a job. The store drops a problem once it is solved, so the view goes by the result alone.
func (d *Dashboard) viewOfJob(r *http.Request) (report.View, error) {
	status, err := d.client.Status(r.Context(), r.PathValue("id"))
	if err != nil {
		return report.View{}, err
	}
	solve := report.Solve{Title: status.ID, Result: status.Result, Reports: d.history.of(status.ID)}
	if solve.Result != nil && solve.Result.Object != "" {
		solve.Result, err = d.client.Wait(r.Context(), status.ID, nil)
		if err != nil {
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

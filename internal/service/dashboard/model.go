package dashboard

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/flowd-engine/flowd/internal/report"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// mostVersions is how many of a model's latest versions its page shows, and mostChanges how many changes of each.
const mostVersions, mostChanges = 100, 100

// model shows a live model from its log, which goes back to its last snapshot.
func (d *Dashboard) model(_ http.Header, r *http.Request) (any, error) {
	name := r.PathValue("name")
	if !api.IsToken(name) {
		return nil, store.NoModel(name)
	}
	log := d.store.ModelLog(name)
	last, err := log.Last(r.Context())
	if err != nil {
		return nil, err
	} else if last.Vacant {
		return nil, store.NoModel(name)
	}
	entries, err := log.Latest(r.Context(), last, mostVersions)
	if err != nil {
		return nil, err
	}
	m := last.Model
	view := report.View{Title: name, Status: string(m.Status), Facts: []report.Fact{
		{Label: "version", Text: fmt.Sprint(m.Version)},
		{Label: "size", Text: fmt.Sprintf("%d nodes, %d arcs", m.Nodes, m.Arcs)},
		{Label: "daemon", Text: cmp.Or(m.Worker, "none: it is put away until its next use")},
	}}
	if m.Objective != nil {
		view.Facts = append(view.Facts, report.Fact{Label: "objective", Text: m.Objective.String()})
	}
	view.Tables = versionTables(entries)
	return view, nil
}

// versionTables lists the versions and their changes, the latest first.
func versionTables(entries []*store.Entry) []report.Table {
	var versions, changes [][]any
	for _, e := range slices.Backward(entries) {
		var answer network.Answer
		if err := json.Unmarshal(e.Reply, &answer); err != nil { // The entry only passed the model to another daemon.
			continue
		}
		version, count := network.NewDecimal(answer.Version, 0), any(network.NewDecimal(int64(len(answer.Changes)), 0))
		if answer.Object != "" {
			count = nil // The log has only the answer's summary.
		}
		var objective any
		if answer.Objective != nil {
			objective = *answer.Objective
		}
		why := strings.Join(append([]string{answer.Explanation}, answer.Warnings...), " ")
		versions = append(versions, []any{
			version, e.Model.Edited.UTC().Format(time.DateTime), string(answer.Status), objective, count,
			fmt.Sprintf("%.200s", e.Batch), strings.TrimSpace(why),
		})
		for _, c := range answer.Changes[:min(len(answer.Changes), mostChanges)] {
			changes = append(changes, []any{version, network.NewDecimal(int64(c.Arc), 0), c.From, c.To, c.Flow})
		}
	}
	tables := []report.Table{
		report.NewTable("Versions", []string{"version", "time (UTC)", "status", "objective", "changes", "edits", "reason"},
			versions),
		report.NewTable("Changes", []string{"version", "arc", "from", "to", "new flow"}, changes),
	}
	tables[0].Omitted = fmt.Sprintf("These are at most the last %d, as far back as the model's log goes.", mostVersions)
	tables[1].Omitted = fmt.Sprintf("Each version shows at most its first %d changes.", mostChanges)
	return tables
}

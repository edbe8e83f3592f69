// Package report presents a result to people. It makes the lines of the terminal's summary, and the view that
// both the HTML report and the dashboard show. The scripts in static draw that view.
package report

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/network"
)

// Solve is what is known of a solve. Any part may be missing.
type Solve struct {
	Title   string
	Problem network.Problem
	Layout  bridge.Layout
	Result  *network.Result
	Advice  advice.Advice
	Reports []network.Progress
	// Notes stands in for the problem and the advice, if there are none.
	Notes Notes
}

// View is a solve as a page shows it. Exact numbers are text, since JavaScript would round them.
type View struct {
	Title  string `json:"title"`
	Status string `json:"status"`
	// Objective is the heading of that fact.
	Objective   string              `json:"objective,omitempty"`
	Facts       []Fact              `json:"facts,omitempty"`
	Drawing     *Drawing            `json:"drawing,omitempty"`
	Pictures    []Bars              `json:"pictures,omitempty"`
	Tables      []Table             `json:"tables,omitempty"`
	Actors      network.ActorGroups `json:"actors,omitempty"`
	Convergence *Convergence        `json:"convergence,omitempty"`
}

// View returns what there is to show. Without a result, that is the progress so far.
func (s *Solve) View() View {
	view, r := View{Title: s.Title}, s.Result
	if r == nil {
		view.Facts, view.Convergence = progressFacts(s.Reports), new(ConvergenceOf(s.Reports, nil))
		if len(s.Reports) > 0 && s.Reports[len(s.Reports)-1].Actors != nil {
			view.Actors = *s.Reports[len(s.Reports)-1].Actors
		}
		return view
	}
	k := cmp.Or(s.Notes.Kind, kindOf(s.Problem, r))
	view.Status, view.Objective, view.Convergence = string(r.Status), k.objective(r), new(convergenceOf(k, s.Reports, r))
	if len(r.Actors) > 1 {
		view.Actors = r.Actors
	}
	if s.Problem == nil {
		r = s.Notes.named(r)
		view.Facts, view.Pictures = summary(r, s.Notes.Advice), s.Notes.Pictures
		view.Tables, view.Drawing = shortened(k.tables(nil, r, tablesOfResult(r))), drawResult(r)
	} else {
		plan := s.Layout.Tables(s.Problem, r)
		view.Facts, view.Pictures = Summary(r, s.Advice), s.pictures()
		view.Tables, view.Drawing = shortened(k.tables(s.Problem, r, plan)), s.drawProblem(plan)
	}
	for i, fact := range view.Facts {
		if fact.Label == "error" && r.Error == nil { // It is the bound on the values' error, and no failure.
			view.Facts[i] = Fact{"accuracy", "an error of " + fact.Text}
		}
	}
	return view
}

// NewTable returns a table for a page. A cell is a string, a [network.Decimal] or nil.
func NewTable(name string, headings []string, rows [][]any) Table {
	return shorten(bridge.Table{Name: name, Headings: headings, Rows: slices.Values(rows)}, mostUsedRows)
}

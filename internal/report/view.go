// Package report presents a result to people. It makes the lines of the terminal's summary, and the view that
// both the HTML report and the dashboard show. The scripts in static draw that view.
package report

import (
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
}

// View is a solve as a page shows it. Exact numbers are text, since JavaScript would round them.
type View struct {
	Title       string      `json:"title"`
	Status      string      `json:"status"`
	Facts       []Fact      `json:"facts,omitempty"`
	Drawing     *Drawing    `json:"drawing,omitempty"`
	Tables      []Table     `json:"tables,omitempty"`
	Convergence Convergence `json:"convergence"`
}

// View returns what there is to show. Without a result, that is the progress so far.
func (s *Solve) View() View {
	view := View{Title: s.Title, Convergence: ConvergenceOf(s.Reports, s.Result)}
	if s.Result == nil {
		view.Facts = progressFacts(s.Reports)
		return view
	}
	view.Status, view.Facts = string(s.Result.Status), Summary(s.Result, s.Advice)
	if s.Problem == nil {
		view.Tables, view.Drawing = shortened(tablesOfResult(s.Result)), drawResult(s.Result)
		return view
	}
	view.Tables = shortened(s.Layout.Tables(s.Problem, s.Result))
	view.Drawing = s.drawProblem(view.Tables)
	return view
}

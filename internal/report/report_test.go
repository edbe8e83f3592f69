package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/network"
)

func solved(t *testing.T, file string, options config.Options) *Solve {
	t.Helper()
	s := new(Solve)
	var err error
	s.Problem, _, err = bridge.Read(strings.NewReader(file), bridge.WithLayout(&s.Layout), bridge.WithMatrices())
	if err != nil {
		t.Fatal(err)
	}
	env := job.Env{Progress: func(p network.Progress) { s.Reports = append(s.Reports, p) }}
	s.Result, err = planner.Solve(t.Context(), s.Problem, options, env)
	if err != nil {
		t.Fatal(err)
	}
	s.Advice = advice.For(s.Problem, s.Result)
	return s
}

// sketch writes a drawing's arcs on one line.
func sketch(d *Drawing) string {
	if d == nil {
		return ""
	}
	var arcs []string
	for _, a := range d.Arcs {
		ends := d.Nodes[a.Tail].Name + ">" + d.Nodes[a.Head].Name
		arcs = append(arcs, strings.Join(strings.Fields(ends+" "+a.Flow+" "+string(a.Mark)), " "))
	}
	return strings.Join(arcs, ", ")
}

func TestEveryKindOfResultHasAViewAndAPicture(t *testing.T) {
	const table = "from,to,cost,capacity,supply\na,,,,5\nb,,,,-5\n"
	for name, c := range map[string]struct {
		file          string
		options       config.Options
		drawn, stored string // with the problem, and from the result alone
		tables        int
	}{
		"network": {file: table + "a,b,1,3,\na,b,2,,\na,b,3,,\n", tables: 2,
			drawn: "a>b 3 full, a>b 2, a>b 0 idle", stored: "a>b 3, a>b 2, a>b 0 idle"},
		"undirected": {file: table + "b,a,1,5,\n", options: config.Options{Undirected: true}, tables: 2,
			drawn: "a>b 5 full", stored: "a>b 5"},
		"infeasible": {file: table + "a,b,1,3,\nb,a,1,3,\n", drawn: "a>b cut, b>a", tables: 2},
		"unbounded":  {file: table + "a,b,1,,\nb,a,-2,,\na,b,5,1,\n", drawn: "a>b cycle, b>a cycle, a>b"},
		"maximum":    {file: "p max 2 1\nn 1 s\nn 2 t\na 1 2 4\n", drawn: "1>2 4 full", tables: 2},
		"matrix": {file: "1,9\n9,1\n", tables: 1,
			drawn: "row 1>column 1 1 full, row 1>column 2 0 idle, row 2>column 1 0 idle, row 2>column 2 1 full"},
		"program": {file: "Maximize\n x\nSubject To\n c: x <= 4\nEnd\n", tables: 2},
		"process": {file: "state,action,next,p,reward\n0,0,0,1,1\n", options: config.Options{Discount: 0.5}, tables: 1},
	} {
		t.Run(name, func(t *testing.T) {
			s := solved(t, c.file, c.options)
			view, stored := s.View(), (&Solve{Result: s.Result}).View()
			if sketch(view.Drawing) != c.drawn || sketch(stored.Drawing) != c.stored {
				t.Errorf("drew %q, and from the result alone %q", sketch(view.Drawing), sketch(stored.Drawing))
			}
			if len(view.Tables) != c.tables || len(stored.Tables) < c.tables {
				t.Errorf("%d tables, and from the result alone %d", len(view.Tables), len(stored.Tables))
			}
			var picture strings.Builder
			if err := stored.Convergence.WritePicture(&picture, "svg"); err != nil {
				t.Fatal(err)
			}
			checks := stored.Convergence.Checks
			if len(checks) == 0 || !strings.Contains(picture.String(), checks[0].Meaning) {
				t.Errorf("the picture does not give the checks %v", checks)
			}
		})
	}
}

func TestACurveHasOnlyWhatTheLastAttemptMeasured(t *testing.T) {
	at := func(phase string, seconds, primal float64) network.Progress {
		return network.Progress{Phase: phase, Seconds: seconds, Residuals: network.Residuals{Primal: primal}}
	}
	reports := []network.Progress{
		at(network.PhaseIterate, 9, 0.9), at(network.PhaseStart, 0, 0), at(network.PhaseIterate, 0.5, 0),
		at(network.PhaseFinish, 1, 0.5), at(network.PhaseDone, 2, 0.5),
	}
	optimal := &network.Result{Status: network.StatusOptimal, Exact: true, SolveSeconds: 2, Residuals: new(network.Residuals)}
	if got := ConvergenceOf(reports, optimal).Lines[0].Points; !slices.Equal(got, [][2]float64{{1, 0.5}, {2, 0}}) {
		t.Errorf("the primal residual is %v", got)
	}
	if got := ConvergenceOf(reports, &network.Result{Status: network.StatusInfeasible}).Lines; got != nil {
		t.Errorf("one measurement gave the curve %v", got)
	}
}

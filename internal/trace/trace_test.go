package trace

import (
	"bytes"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

func TestALongRunKeepsItsEndsAndItsPhasesAndIsEvenlySpaced(t *testing.T) {
	const most, iterations = 64, 100_003
	trace := New(most)
	trace.Add(network.Progress{Phase: network.PhaseIterate, Iteration: -1}) // It is of an earlier attempt.
	trace.Add(network.Progress{Phase: network.PhaseStart})
	for i := range int64(iterations) {
		phase := network.PhaseIterate
		if i >= 70_001 {
			phase = network.PhaseFinish
		}
		trace.Add(network.Progress{Phase: phase, Iteration: i + 1})
	}
	kept := trace.Reports()
	if len(kept) > most || kept[0].Phase != network.PhaseStart || kept[len(kept)-1].Iteration != iterations {
		t.Fatalf("%d reports, from %+v to %+v", len(kept), kept[0], kept[len(kept)-1])
	}
	if !slices.ContainsFunc(kept, func(p network.Progress) bool { return p.Iteration == 70_002 }) {
		t.Error("the first report of the finish is lost")
	}
	for i, p := range kept[1:] {
		if gap := p.Iteration - kept[i].Iteration; gap <= 0 || gap > 6*iterations/most {
			t.Errorf("iteration %d follows %d", p.Iteration, kept[i].Iteration)
		}
	}
}

func TestBothFormsKeepWhatIsKnownAndWhatIsNot(t *testing.T) {
	reports := []network.Progress{
		{Phase: network.PhaseStart, Method: "relax", Unmeasured: true, Seconds: 1e-5},
		{Phase: network.PhaseIterate, Iteration: 7, Objective: 0.1 + 0.2, Residuals: network.Residuals{Gap: 1e-300},
			Bound: new(0.0)},
		{Phase: network.PhaseDone, Pivots: 3, ErrorBound: new(1e-7), Epsilon: new(2.0), Surplus: new(0.5)},
	}
	for _, write := range []func(io.Writer, []network.Progress) error{WriteCSV, WriteLines} {
		var file bytes.Buffer
		if err := write(&file, reports); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(&file); err != nil || !reflect.DeepEqual(got, reports) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
}

func TestABadFileIsRefusedWithItsPlace(t *testing.T) {
	for file, want := range map[string]string{
		"":                                    "first line",
		"from,to\na,b\n":                      "first line",
		"iteration,seconds\n1,2\n1.5,3\n":     "row 3, column iteration",
		"iteration,seconds,gap\n1,2,NaN\n":    "row 2, column gap",
		"iteration,seconds\n1\n":              "line 2",
		`{"phase":"start"}` + "\n{\"phase":    "report 2",
		`{"status":"optimal","iterations":3}`: "no phase",
	} {
		if _, err := Read(strings.NewReader(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", file, err)
		}
	}
}

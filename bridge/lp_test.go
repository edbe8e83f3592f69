package bridge

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

// One program, in the manner of each tool that writes the format.
var lpDialects = map[string]string{
	"PuLP": "\\* Mix *\\\nMaximize\nOBJ: 3 x - 2.5 y + 7\nSubject To\ncap: x + y <= 50\nfix: x\n - 2 y = -1\n" +
		"Bounds\n x <= 40\n y free\nEnd\n",
	"Pyomo": "\\* Source Pyomo model name=unknown *\\\n\nmax \no:\n+3 x\n-2.5 y\n+7\n\ns.t.\n\ncap:\n+1 x\n+1 y\n<= 50\n\n" +
		"fix:\n+1 x\n-2 y\n= -1\n\nbounds\n   0 <= x <= 40\n   -inf <= y <= +inf\nend\n",
	"GLPK": "\\* Problem: Mix *\\\n\nMaximize\n obj: + 3 x - 2.5 y\n\\* constant term = 7 *\\\n\nSubject To\n" +
		" cap: + x + y <= 50\n fix: + x - 2 y = -1\n\nBounds\n 0 <= x <= 40\n y free\n\nEnd\n",
	"Gurobi": "\\ LP format - for model browsing. Use MPS format to capture full model detail.\nMaximize\n  3 x - 2.5 y + 7\n" +
		"Subject To\n cap: x + y <= 50\n fix: x - 2 y = -1\nBounds\n x <= 40\n -1e+100 <= y <= 1e20\nGenerals\nEnd\n",
	"typed": "MAXIMISE 3x-2.5y+7\r\nST\r\ncap : x+y =< 50 \\ hours\r\nfix:x-y-y=-1\r\nBOUNDS\r\n40>=x\r\ny>=-Infinity\r\nEND",
}

func TestLPAsEachToolWritesIt(t *testing.T) {
	inf := math.Inf(1)
	want := &network.LP{
		Maximize: true, Constant: 7,
		Rows: []network.Row{{Name: "cap", Lower: -inf, Upper: 50}, {Name: "fix", Lower: -1, Upper: -1}},
		Columns: []network.Column{
			{Name: "x", Cost: 3, Upper: 40, Entries: []network.Entry{{Row: 0, Value: 1}, {Row: 1, Value: 1}}},
			{Name: "y", Cost: -2.5, Lower: -inf, Upper: inf, Entries: []network.Entry{{Row: 0, Value: 1}, {Row: 1, Value: -2}}},
		},
	}
	for tool, file := range lpDialects {
		if got := read(t, file); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", tool, got)
		}
	}
	if got := read(t, written(t, want, LP)); !reflect.DeepEqual(got, want) {
		t.Errorf("written and read: got %+v", got)
	}
}

func TestLPSquaresAndRanges(t *testing.T) {
	p := read(t, "min\n x + [ 4 x ^ 2 + 2 y * y ] / 2\nst\n r: 1 <= x + y + 1 <= 4\n q: [ x^2 ] <= 9\nend").(*network.LP)
	if p.Columns[0].Curve.Quadratic != 2 || p.Columns[1].Curve.Quadratic != 1 ||
		p.Rows[0] != (network.Row{Name: "r", Upper: 3}) || p.Budgets[0].Limit != 9 {
		t.Errorf("got %+v", p)
	}
	if losses := Losses(p, LP); len(losses) != 1 || len(read(t, written(t, p, LP)).(*network.LP).Rows) != 2 {
		t.Errorf("a range must become two rows, with a warning: %q", losses)
	}
}

func TestBadLPNamesThePlaceAndTheCause(t *testing.T) {
	for file, want := range map[string]string{
		"min\n x\nst\n x >= 1\n":                    "without End",
		"min\n x\nst\n 2 x >= 1\nGeneral\n x\nEnd":  `integer variables, such as "x"`,
		"min\n x\nst\n x + y >= 1 + z\nEnd":         "line 4: expected the end of the constraint",
		"min\n 1,5 x\nEnd":                          "line 2",
		"min\n [ x * y ]\nEnd":                      "diagonal",
		"min\n x\nst\n [ x ^ 2 ] = 1\nEnd":          "not convex",
		"min\n x\nst\n 2 (x + y) >= 1\nEnd":         "parentheses",
		"min\n x\nst\n 1 <= x >= 0\nEnd":            "both sides",
		"min\n x\nst\n x >= 1\nSOS\n s: S1::\nEnd ": "does not read",
	} {
		refused(t, file, want)
	}
}

func FuzzLP(f *testing.F) {
	for _, file := range lpDialects {
		f.Add(file)
	}
	f.Add("max\n a + b\nst\n 3 <= a - b <= 1\nBounds\n 2 <= a <= 1\nBinary\n b\nGeneral\n a\nEnd")
	f.Fuzz(func(t *testing.T, file string) {
		p, _, _ := Read(strings.NewReader(file), WithLimits(Limits{Memory: 1 << 20}))
		var out strings.Builder
		if lp, ok := p.(*network.LP); ok && Write(&out, lp, LP) == nil {
			if again := read(t, out.String()).(*network.LP); len(again.Columns) != len(lp.Columns) {
				t.Errorf("%q is written as %q", file, &out)
			}
		}
	})
}

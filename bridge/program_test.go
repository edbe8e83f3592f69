package bridge

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// solved reads a file as the command does for some options, and solves it.
func solved(t *testing.T, file string, o config.Options, options ...Option) *network.Result {
	t.Helper()
	options = append(options, WithEnds(o.Source.Names(), o.Sink.Names()), WithColumns(o.Columns.Assignments()...))
	p, _, err := Read(strings.NewReader(file), options...)
	if err != nil {
		t.Fatalf("%.300q: %v", file, err)
	}
	r, err := actors.Solve(t.Context(), p, o)
	if err != nil {
		t.Fatalf("%.300q: %v", file, err)
	}
	return r
}

func solvesTo(t *testing.T, file string, want float64, o config.Options, options ...Option) {
	t.Helper()
	r := solved(t, file, o, options...)
	if r.Status != network.StatusOptimal || math.Abs(r.Objective.Float64()-want) > 1e-6*(1+math.Abs(want)) {
		t.Errorf("%.300q: %s %v, want %v", file, r.Status, r.Objective, want)
	}
}

// coverMPS asks for the least 2x + 3y with x + y ≥ 4, which is 8.
const coverMPS = "NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 2 r 1\n y c 3 r 1\nRHS\n b r 4\nBOUNDS\nENDATA\n"

const glpsolHeader = "* Problem:    m\n* Class:      LP\n* Rows:       2\n* Columns:    2\n* Non-zeros:  4\n" +
	"* Format:     Free MPS\n*\n"

func TestMPSAsOtherProgramsWriteIt(t *testing.T) {
	with := func(changes ...string) string { return strings.NewReplacer(changes...).Replace(coverMPS) }
	for file, want := range map[string]float64{
		with(" b r 4", " b r 4 c 5"):                                              3,
		glpsolHeader + with(" b r 4", " b r 4 c 5"):                               13,
		with("RHS\n", " z r 0 $ empty column\nRHS\n"):                             8,
		with(" G r\n", " G r $cover it\n$ a line\n", "RHS\n", "RHS $ sides\n"):    8,
		with(" r", " $r", " x ", " $x ", "BOUNDS\n", "BOUNDS\n UP $B $x 1 $ a\n"): 11,
		with("BOUNDS\n", "BOUNDS\n UP B spare 6\n FR B loose\n"):                  8,
		with("ENDATA", "QSECTION c\n x x 2\nENDATA"):                              11.75,
		with("ROWS", "OBJSENSE\nMIN\nOBJNAME\nc\nROWS"):                           8,
		with("\n x c", "\nx c", "\n y c", "\nRHS c"):                              8,
	} {
		solvesTo(t, file, want, config.Options{})
	}
	warned(t, glpsolHeader+coverMPS, "writes no sense")
	warned(t, with("BOUNDS\n", "BOUNDS\n UP B spare 6\n"), "misspelt")
	refused(t, with("ENDATA", "QSECTION r\n x x 2\nENDATA"), "not the objective")
	read(t, strings.Replace(fixedMPS, "ROW 2               -1", "ROW 2               -1   $ a comment", 1))
}

func TestCrossedBoundsAreInfeasible(t *testing.T) {
	for _, file := range []string{
		strings.Replace(coverMPS, "BOUNDS\n", "BOUNDS\n LO B x 5\n UP B x 3\n", 1),
		"min\n x\nst\n x + y >= 1\nBounds\n 12 <= y <= 9\nEnd",
		"min\n x\nst\n x + y >= 1\nBounds\n y <= -1\nEnd",
		"min\n x\nst\n r: 5 <= x + y <= 3\nEnd",
		`{"variables": [{"name": "x", "lower": 2, "upper": 1}]}`,
		`{"variables": [{"name": "x"}], "constraints": [{"linear": {"x": 1}, "lower": 2, "upper": 1}]}`,
	} {
		warned(t, file, "above its upper bound")
		if r := solved(t, file, config.Options{}); r.Status != network.StatusInfeasible {
			t.Errorf("%q is %s", file, r.Status)
		}
	}
}

func TestIntegerColumnsAreTakenOnlyWhereTheyRestrictNothing(t *testing.T) {
	marked := strings.NewReplacer(" x c", " M 'MARKER' 'INTORG'\n x c", " y c", " M 'MARKER' 'INTEND'\n y c").Replace(coverMPS)
	const pairs = "max\n 3 a + 2 b + 2 c + 2 d\nst\n a + b <= 1\n c + d <= 1\n a + c <= 1\n b + d <= 1\n a <= 5\n"
	for file, want := range map[string]float64{
		marked: 11, // With no bounds, x is binary.
		strings.Replace(marked, "BOUNDS\n", "BOUNDS\n PL B x\n", 1):     8,
		strings.Replace(coverMPS, "BOUNDS\n", "BOUNDS\n UI B x 3\n", 1): 9,
		strings.Replace(coverMPS, "BOUNDS\n", "BOUNDS\n BV B x\n", 1):   11,
		pairs + "Binaries\n a b\n c d\nEnd":                             5,
		"max\n a\nst\n a - b = 0\nBinary\n b\nEnd":                      1,
	} {
		solvesTo(t, file, want, config.Options{})
	}
	for file, want := range map[string]string{
		"max\n a + b + c\nst\n a + b <= 1\n b + c <= 1\n a + c <= 1\nBinary\n a b c\nEnd": "cannot leave one of its rows",
		pairs + " a + d <= 1\nGeneral\n a\nEnd":                                           "in 3 rows",
		"max\n a\nst\n a + b <= 1.5\nGeneral\n a\nEnd":                                    "not whole",
		"max\n a\nst\n a - b <= 0\nBounds\n b <= 0.5\nGeneral\n a\nEnd":                   "not whole",
		"min\n - a + [ 2 a ^ 2 ] / 2\nst\n a <= 1\nGeneral\n a\nEnd":                      "quadratic",
		"max\n a\nst\n a <= 1\nSemi-continuous\n a\nEnd":                                  "semi-continuous",
	} {
		refused(t, file, want)
	}
}

func TestAnIntegerNetworkHasAWholeSolution(t *testing.T) {
	for seed := range uint64(40) {
		p := sample.Network(seed, sample.Shape{Nodes: 9, CostDigits: 1, FlowDigits: 2}).LP()
		random := rand.New(rand.NewPCG(seed, 0))
		for i := range p.Rows {
			if random.IntN(2) == 0 {
				negateRow(p, i)
			}
		}
		file := strings.Replace(written(t, p, LP), "End\n", "General\n X1\nEnd\n", 1)
		for _, x := range solved(t, file, config.Options{}).X.Floats() {
			if math.Abs(x-math.Round(x)) > 1e-9 {
				t.Fatalf("seed %d: a column is %v", seed, x)
			}
		}
	}
}

func negateRow(p *network.LP, i int) {
	p.Rows[i].Lower, p.Rows[i].Upper = -p.Rows[i].Upper, -p.Rows[i].Lower
	for _, c := range p.Columns {
		for k, e := range c.Entries {
			if e.Row == i {
				c.Entries[k].Value = -e.Value
			}
		}
	}
}

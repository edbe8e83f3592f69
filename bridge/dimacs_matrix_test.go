package bridge_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

// matrixLines returns a DIMACS file of 80 rows and columns. An arc for which form gives "" is left out.
func matrixLines(kind string, form func(cell int) string) []string {
	const side = 80
	var nodes, arcs []string
	for v := 1; v <= side; v++ {
		if kind == "asn" {
			nodes = append(nodes, fmt.Sprint("n ", v))
		} else {
			nodes = append(nodes, fmt.Sprint("n ", v, " 2"), fmt.Sprint("n ", side+v, " -2"))
		}
	}
	for cell := range side * side {
		if rest := form(cell); rest != "" {
			arcs = append(arcs, fmt.Sprint("a ", 1+cell/side, " ", 1+side+cell%side, " ", rest))
		}
	}
	return slices.Concat([]string{fmt.Sprint("p ", kind, " ", 2*side, " ", len(arcs))}, nodes, arcs)
}

func TestAMatrixIsReadAsTheNetworkThatItStandsFor(t *testing.T) {
	plain := func(cell int) string { return fmt.Sprint("0 2 ", cell*7%101-9) }
	except := func(odd int, rest string) []string {
		return matrixLines("min", func(cell int) string {
			if cell == odd || odd < 0 && cell%-odd == 0 {
				return rest
			}
			return plain(cell)
		})
	}
	full := matrixLines("min", plain)
	assignment := matrixLines("asn", func(cell int) string { return fmt.Sprint(cell % 13) })
	last := len(full) - 1
	for name, c := range map[string]struct {
		lines  []string
		matrix bool
	}{
		"full":                {full, true},
		"assignment":          {assignment, true},
		"with gaps":           {except(-9, ""), true},
		"without the last":    {except(6399, ""), true},
		"a late decimal":      {except(5000, "0 2 0.125"), true},
		"a comment":           {slices.Insert(slices.Clone(full), 3000, "c half way"), true},
		"uncapacitated":       {matrixLines("min", func(int) string { return "0 inf 3" }), true},
		"half empty":          {except(-2, ""), false},
		"another capacity":    {except(5000, "0 1 4"), false},
		"one uncapacitated":   {except(5000, "0 inf 4"), false},
		"a lower bound":       {except(6399, "1 2 4"), false},
		"a cost of inf":       {except(4500, "0 2 inf"), false},
		"a huge cost":         {except(4500, "0 2 1e30"), false},
		"out of order":        {append(slices.Clone(full[:last-1]), full[last], full[last-1]), false},
		"an arc from a sink":  {append(slices.Clone(full[:last]), "a 160 159 0 2 1"), false},
		"cut short":           {full[:last], false},
		"an arc too many":     {append(slices.Clone(full), full[last]), false},
		"a bad line":          {except(5000, "0 2"), false},
		"a late row of 'asn'": {append(slices.Clone(assignment), "n 100"), false},
	} {
		text := strings.Join(c.lines, "\n")
		want, _, wantErr := bridge.Read(strings.NewReader(text))
		got, _, err := bridge.Read(strings.NewReader(text), bridge.WithMatrices())
		if _, isMatrix := got.(*network.Matrix); isMatrix != c.matrix || fmt.Sprint(err) != fmt.Sprint(wantErr) {
			t.Errorf("%s: got a %T and the error %v, where a network has %v", name, got, err, wantErr)
		}
		if err != nil || wantErr != nil {
			continue
		}
		var written [2]strings.Builder
		for k, problem := range []network.Problem{want.(*network.Network), got} {
			if err := bridge.Write(&written[k], problem, bridge.DIMACS); err != nil {
				t.Fatal(name, err)
			}
		}
		if written[0].String() != written[1].String() {
			t.Errorf("%s: the problems differ", name)
		}
	}
}

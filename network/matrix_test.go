package network_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample/matrices"
	"github.com/flowd-engine/flowd/network"
)

func ExampleMatrix() {
	m := &network.Matrix{
		Rows: 2, Columns: 2,
		Supply: network.Ints([]int64{1, 1, -1, -1}, 0),
		Cost:   network.Floats([]float64{0.4, 0.1, 0.2, 0.3}),
	}
	r, _ := actors.Solve(context.Background(), m, config.Options{})
	fmt.Println(r.Objective, r.Flows.Floats())
	// Output: 0.3 [0 1 1 0]
}

func TestMatrixAndItsNetworkAgreeOnEveryResult(t *testing.T) {
	refused := 0
	for seed := range uint64(500) {
		m := matrices.Awkward(seed, 9)
		if seed >= 300 { // Rows must be long for many of their cells to be in doubt.
			m = matrices.AsPeopleMake(seed, 60)
		}
		n := m.Network()
		r, err := actors.Solve(t.Context(), n, config.Options{Method: "simplex"})
		if err != nil {
			t.Fatal(seed, err)
		}
		if err := network.Check(m, r); err != nil {
			t.Fatal(seed, err)
		}
		if r.Status != network.StatusOptimal {
			continue
		}
		v := int(seed) % n.Nodes()
		r.Prices.Set(v, r.Prices.At(v).Add(network.NewDecimal(int64(seed%3)-1, int(seed%40))))
		ofMatrix, ofNetwork := network.Check(m, r), network.Check(n, r)
		if fmt.Sprint(ofMatrix) != fmt.Sprint(ofNetwork) {
			t.Fatalf("seed %d: the matrix says %v, and its network %v", seed, ofMatrix, ofNetwork)
		}
		if ofMatrix != nil {
			refused++
		}

		var want []int
		for cell := range m.Cost.Len() {
			reduced := m.Cost.At(cell).Sub(r.Prices.At(cell / m.Columns)).Add(r.Prices.At(m.Rows + cell%m.Columns))
			if reduced.Sign() < 0 && (m.Forbidden == nil || !m.Forbidden[cell]) {
				want = append(want, cell)
			}
		}
		if got := slices.Sorted(slices.Values(m.Underpriced(&r.Prices, m.Columns))); !slices.Equal(got, want) {
			t.Fatalf("seed %d: the underpriced cells are %v, not %v", seed, want, got)
		}
	}
	if refused < 50 {
		t.Errorf("only %d results were refused", refused)
	}
}

func TestMalformedMatricesAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*network.Matrix){
		"cannot have -1 rows":              func(m *network.Matrix) { m.Rows = -1 },
		"more than the limit":              func(m *network.Matrix) { m.Rows, m.Columns = 1<<20, 1<<20 },
		"Supply must":                      func(m *network.Matrix) { m.Supply = network.Zeros(2) },
		"Cost and Forbidden":               func(m *network.Matrix) { m.Forbidden = []bool{true} },
		"is negative":                      func(m *network.Matrix) { m.Capacity = new(network.NewDecimal(-1, 0)) },
		"two nodes are named":              func(m *network.Matrix) { m.Names = []string{"a", "b", "a"} },
		"row 1, column 2 has the cost NaN": func(m *network.Matrix) { m.Cost = network.Floats([]float64{1, math.NaN()}) },
	} {
		m := &network.Matrix{Rows: 1, Columns: 2, Supply: network.Zeros(3), Cost: network.Zeros(2)}
		spoil(m)
		if err := m.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSparseVectorActsAsAFullOne(t *testing.T) {
	v := network.Sparse(4, []int{1, 3}, network.Ints([]int64{15, 20}, 1))
	v.Append(network.NewDecimal(7, 0))
	if text, _ := json.Marshal(v); string(text) != "[0,1.5,0,2,7]" {
		t.Errorf("got %s", text)
	}
}

func TestFloatDecimalIsTheShortestText(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		for _, f := range []float64{math.Float64frombits(rng.Uint64()), float64(rng.IntN(2000)-1000) / 8} {
			want, _ := network.ParseDecimal(strconv.FormatFloat(f, 'e', -1, 64))
			if got := network.FloatDecimal(f); !math.IsNaN(f) && got.Cmp(want) != 0 {
				t.Fatalf("%v became %v", f, got)
			}
		}
	}
}

package lu

import (
	"math"
	"math/rand/v2"
	"testing"
)

// randomColumn has a large entry in one row, which keeps a matrix of them regular.
func randomColumn(rng *rand.Rand, size, row int) []Entry {
	column := []Entry{{int32(row), 4 + rng.Float64()}}
	for _, i := range rng.Perm(size)[:min(size, 3)] {
		if i != row {
			column = append(column, Entry{int32(i), 2*rng.Float64() - 1})
		}
	}
	return column
}

func TestSolvesHoldThroughReplacements(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		size := 1 + rng.IntN(150)
		rows, columns := rng.Perm(size), make([][]Entry, size)
		for j := range columns {
			columns[j] = randomColumn(rng, size, rows[j])
		}
		f := New(size)
		if dependent, _ := f.Factorise(func(j int) []Entry { return columns[j] }, 1e-11); dependent != nil {
			t.Fatalf("seed %d: the columns %v were found dependent", seed, dependent)
		}
		for !f.Worn() {
			j := rng.IntN(size)
			columns[j] = randomColumn(rng, size, rows[j])
			f.Replace(int32(j), columns[j])
			j = rng.IntN(size)
			x, y := NewVector(size), NewVector(size)
			x.AddMultiple(columns[j], 1)
			f.Solve(x)
			y.Add(int32(j), 1)
			f.SolveTransposed(y)
			for k, column := range columns {
				want := map[bool]float64{true: 1}[k == j]
				if math.Abs(x.Value[k]-want) > 1e-12 {
					t.Fatalf("seed %d: entry %d of the solve with column %d is %v", seed, k, j, x.Value[k])
				}
				if math.Abs(y.Dot(column)-want) > 1e-12 {
					t.Fatalf("seed %d: row %d of the inverse times column %d is %v", seed, j, k, y.Dot(column))
				}
			}
		}
	}
}

func TestDependentColumnsAreNamed(t *testing.T) {
	columns := [][]Entry{{{0, 1}, {1, 2}}, {{2, 5}}, {{0, 0.1}, {1, 0.2}}}
	dependent, rows := New(3).Factorise(func(j int) []Entry { return columns[j] }, 1e-11)
	if len(dependent) != 1 || dependent[0] == 1 || len(rows) != 1 || rows[0] == 2 {
		t.Errorf("got the columns %v and the rows %v", dependent, rows)
	}
}

package sample

import (
	"math"
	"math/big"

	"github.com/flowd-engine/flowd/network"
)

// Reference solves a small program with no budgets in exact fractions, by Lemke's method, which shares
// nothing with flowd's own. Each number counts as the shortest decimal that reads as its float64.
func Reference(lp *network.LP) (status network.Status, optimum float64) {
	q := newQuadratic(lp)
	if z := q.solve(true); z != nil {
		total := new(big.Rat).Set(q.constant)
		for j := range q.cost {
			half := product(product(q.curvature[j], z[j]), big.NewRat(1, 2))
			total.Add(total, product(half.Add(half, q.cost[j]), z[j]))
		}
		optimum, _ = total.Float64()
		return network.StatusOptimal, lp.Sense()*optimum + lp.Constant
	}
	if q.solve(false) == nil {
		return network.StatusInfeasible, 0
	}
	return network.StatusUnbounded, 0
}

func fraction(x float64) *big.Rat       { return network.FloatDecimal(x).Rat() }
func product(a, b *big.Rat) *big.Rat    { return new(big.Rat).Mul(a, b) }
func difference(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

// quadratic minimises constant + Σ (cost + curvature·z/2)·z over z ≥ 0, subject to rows·z ≥ limits.
type quadratic struct {
	constant        *big.Rat
	cost, curvature []*big.Rat
	rows            []map[int]*big.Rat
	limits          []*big.Rat
}

// newQuadratic writes each column as an origin within its bounds, plus a variable for each piece
// above that and less one for each piece below.
func newQuadratic(lp *network.LP) *quadratic {
	q := &quadratic{constant: new(big.Rat)}
	rows, atOrigin := make([]map[int]*big.Rat, len(lp.Rows)), make([]big.Rat, len(lp.Rows))
	for i := range rows {
		rows[i] = map[int]*big.Rat{}
	}
	for _, c := range lp.Columns {
		origin := c.Lower
		if math.IsInf(origin, 0) {
			origin = min(0, c.Upper)
		}
		directions := q.addPieces(c, fraction(lp.Sense()), origin)
		for _, e := range c.Entries {
			atOrigin[e.Row].Add(&atOrigin[e.Row], product(fraction(e.Value), fraction(origin)))
			for j, direction := range directions {
				rows[e.Row][j] = fraction(direction * e.Value)
			}
		}
	}
	for i, row := range lp.Rows {
		for k, limit := range []float64{row.Upper, row.Lower} {
			if math.IsInf(limit, 0) {
				continue
			}
			sign, signed := big.NewRat(int64(2*k-1), 1), map[int]*big.Rat{}
			for j, a := range rows[i] {
				signed[j] = product(sign, a)
			}
			q.rows = append(q.rows, signed)
			q.limits = append(q.limits, product(sign, difference(fraction(limit), &atOrigin[i])))
		}
	}
	return q
}

// addPieces returns the direction of each variable that it adds.
func (q *quadratic) addPieces(c network.Column, sense *big.Rat, origin float64) map[int]float64 {
	directions := map[int]float64{}
	square := product(sense, fraction(c.Curve.Quadratic))
	curvature := new(big.Rat).Add(square, square)
	add := func(cost *big.Rat, from, to, direction float64) {
		if direction*from >= direction*to {
			return
		}
		j, slope := len(q.cost), product(curvature, fraction(from))
		directions[j] = direction
		q.cost = append(q.cost, product(slope.Add(slope, cost), fraction(direction)))
		q.curvature = append(q.curvature, curvature)
		if !math.IsInf(to, 0) {
			q.rows = append(q.rows, map[int]*big.Rat{j: big.NewRat(-1, 1)})
			q.limits = append(q.limits, product(difference(fraction(from), fraction(to)), fraction(direction)))
		}
	}
	x, cost, from := fraction(origin), product(sense, fraction(c.Cost)), c.Lower
	q.constant.Add(q.constant, product(new(big.Rat).Add(cost, product(square, x)), x))
	for k := range len(c.Curve.Breaks) + 1 {
		to := c.Upper
		if k < len(c.Curve.Breaks) {
			to = min(to, c.Curve.Breaks[k].From)
		}
		add(cost, max(from, origin), to, 1)
		add(cost, min(to, origin), from, -1)
		if k == len(c.Curve.Breaks) {
			break
		}
		b := c.Curve.Breaks[k]
		next := product(sense, fraction(b.Cost))
		if b.From < origin {
			q.constant.Add(q.constant, product(difference(next, cost), difference(x, fraction(b.From))))
		}
		cost, from = next, max(from, b.From)
	}
	return directions
}

// solve returns a point that meets the optimality conditions, or nil if there is none.
// They are w = M·z + q with w, z ≥ 0 and w·z = 0, where z is the variables and then the duals.
func (q *quadratic) solve(withCost bool) []*big.Rat {
	variables, size := len(q.cost), len(q.cost)+len(q.rows)
	t := newTableau(size)
	for j := 0; withCost && j < variables; j++ {
		t.rows[j][0].Set(q.cost[j])
		t.rows[j][t.z(j)].Neg(q.curvature[j])
	}
	for i, row := range q.rows {
		t.rows[variables+i][0].Neg(q.limits[i])
		for j, a := range row {
			t.rows[variables+i][t.z(j)].Neg(a)
			t.rows[j][t.z(variables+i)].Set(a)
		}
	}
	if solved := t.lemke(); !solved {
		return nil
	}
	z := make([]*big.Rat, size)
	for j := range z {
		z[j] = new(big.Rat)
	}
	for i, basic := range t.basis {
		if basic >= t.z(0) && basic < t.z(size) {
			z[basic-t.z(0)] = &t.rows[i][0]
		}
	}
	return z
}

// tableau has the columns q, w, z and then an artificial variable.
type tableau struct {
	rows  [][]big.Rat
	basis []int
}

func newTableau(size int) *tableau {
	t := &tableau{rows: make([][]big.Rat, size), basis: make([]int, size)}
	for i := range t.rows {
		t.rows[i] = make([]big.Rat, 2*size+2)
		t.rows[i][1+i].SetInt64(1)
		t.basis[i] = 1 + i
	}
	return t
}

func (t *tableau) z(j int) int { return 1 + len(t.rows) + j }

func (t *tableau) lemke() (solved bool) {
	size, artificial := len(t.rows), t.z(len(t.rows))
	for i := range t.rows {
		t.rows[i][artificial].SetInt64(1)
	}
	row := t.leastRatio(artificial)
	if row < 0 || t.rows[row][0].Sign() >= 0 {
		return true
	}
	for i := range t.rows {
		t.rows[i][artificial].SetInt64(-1)
	}
	for entering := artificial; row >= 0; row = t.leastRatio(entering) {
		leaving := t.basis[row]
		t.pivot(row, entering)
		if leaving == artificial {
			return true
		}
		entering = 1 + (leaving-1+size)%(2*size) // its complement
	}
	return false
}

// leastRatio is the lexicographic ratio test, which cannot cycle. It returns −1 if nothing blocks.
func (t *tableau) leastRatio(column int) int {
	best := -1
	for i, row := range t.rows {
		if row[column].Sign() <= 0 {
			continue
		}
		order := 0
		for k := 0; best >= 0 && order == 0; k++ {
			order = product(&row[k], &t.rows[best][column]).Cmp(product(&t.rows[best][k], &row[column]))
		}
		if order <= 0 {
			best = i
		}
	}
	return best
}

func (t *tableau) pivot(at, column int) {
	pivotRow, scale := t.rows[at], new(big.Rat).Inv(&t.rows[at][column])
	var nonzeros []int
	for k := range pivotRow {
		if pivotRow[k].Sign() != 0 {
			pivotRow[k].Mul(&pivotRow[k], scale)
			nonzeros = append(nonzeros, k)
		}
	}
	var factor, term big.Rat
	for i, row := range t.rows {
		if i == at || row[column].Sign() == 0 {
			continue
		}
		factor.Set(&row[column])
		for _, k := range nonzeros {
			row[k].Sub(&row[k], term.Mul(&factor, &pivotRow[k]))
		}
	}
	t.basis[at] = column
}

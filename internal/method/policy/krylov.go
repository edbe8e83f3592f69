package policy

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
)

// krylov is BiCGSTAB (van der Vorst 1992). Its preconditioner is the incomplete factorisation that
// changes only the diagonal, which is exact for a queue. Applied as Eisenstat (1981) does, it costs
// no more than the product itself.
//
// With each row divided by its pivot, the matrix is D − L − U, and the preconditioner (I − L)(I − U).
type krylov struct {
	lower, upper    triangle
	pivot, diagonal []float64

	r, shadow, p, v, t, y, scratch []float64
}

// triangle is a sparse matrix by rows.
type triangle struct {
	first   []int32
	entries []entry
}

type entry struct {
	column int32
	weight float64
}

func (t *triangle) row(i int) []entry { return t.entries[t.first[i]:t.first[i+1]] }

func newKrylov(size int) *krylov {
	k := &krylov{lower: triangle{first: make([]int32, size+1)}, upper: triangle{first: make([]int32, size+1)}}
	for _, v := range []*[]float64{&k.pivot, &k.diagonal, &k.r, &k.shadow, &k.p, &k.v, &k.t, &k.y, &k.scratch} {
		*v = memory.Make[float64](size)
	}
	// The usual shadow, the first residual, breaks down where that is sparse.
	random := rand.New(rand.NewPCG(1, 1))
	for i := range k.shadow {
		k.shadow[i] = random.Float64() - 0.5
	}
	return k
}

func (k *krylov) prepare(c *chain) {
	k.lower.entries = slices.Grow(k.lower.entries[:0], len(c.next))
	k.upper.entries = slices.Grow(k.upper.entries[:0], len(c.next))
	for i := range k.pivot {
		next, probability := c.row(i)
		diagonal, returned := 1.0, 0.0
		for t, j := range next {
			weight := c.discount * probability[t]
			switch {
			case int(j) == i:
				diagonal -= weight
			case int(j) > i:
				k.upper.entries = append(k.upper.entries, entry{j, weight})
			default:
				k.lower.entries = append(k.lower.entries, entry{j, weight})
				returned += weight * weightOf(k.upper.row(int(j)), int32(i))
			}
		}
		k.lower.first[i+1], k.upper.first[i+1] = int32(len(k.lower.entries)), int32(len(k.upper.entries))
		k.pivot[i] = diagonal - returned
		scale := 1 / k.pivot[i]
		k.diagonal[i] = diagonal * scale
		for _, row := range [...][]entry{k.lower.row(i), k.upper.row(i)} {
			for t := range row {
				row[t].weight *= scale
			}
		}
	}
}

// weightOf returns a row's entry in a column. It passes over a long row, which makes the preconditioner only a little worse.
func weightOf(row []entry, column int32) (weight float64) {
	if len(row) > longRow {
		return 0
	}
	for _, e := range row {
		if e.column == column {
			weight += e.weight
		}
	}
	return weight
}

// backward sets out to (I − U)⁻¹·in.
func (k *krylov) backward(in, out []float64) {
	entries, first := k.upper.entries, k.upper.first
	for i := len(in) - 1; i >= 0; i-- {
		sum := in[i]
		for _, e := range entries[first[i]:first[i+1]] {
			sum += e.weight * out[e.column]
		}
		out[i] = sum
	}
}

// apply sets out to (I − L)⁻¹·(D − L − U)·(I − U)⁻¹·in. It returns out's products with itself and with another vector.
func (k *krylov) apply(in, out, other []float64) (squares, product float64) {
	k.backward(in, out)
	entries, first, solved := k.lower.entries, k.lower.first, k.scratch
	for i, t := range out {
		sum := in[i] + (k.diagonal[i]-2)*t
		for _, e := range entries[first[i]:first[i+1]] {
			sum += e.weight * solved[e.column]
		}
		solved[i] = sum
		t += sum
		out[i] = t
		squares += t * t
		product += t * other[i]
	}
	return squares, product
}

// begin sets the first residual, and returns its products with itself and with the shadow.
func (k *krylov) begin(b []float64) (squares, rho float64) {
	for i := range b {
		sum := b[i] / k.pivot[i]
		for _, e := range k.lower.row(i) {
			sum += e.weight * k.r[e.column]
		}
		k.r[i] = sum
		squares += sum * sum
		rho += sum * k.shadow[i]
	}
	copy(k.p, k.r)
	clear(k.y)
	return squares, rho
}

// solve reports whether it reduced the residual as asked, within so many iterations.
func (k *krylov) solve(b, x []float64, reduction float64, iterations int, stop func() bool) bool {
	squares, rho := k.begin(b)
	goal := squares * reduction * reduction
	r, p, v, t, y := k.r, k.p[:len(k.r)], k.v[:len(k.r)], k.t[:len(k.r)], k.y[:len(k.r)]
	for ; !(squares <= goal); iterations-- {
		if iterations == 0 || math.IsNaN(squares) || stop() {
			return false
		}
		_, product := k.apply(p, v, k.shadow)
		alpha := rho / product
		for i := range r {
			r[i] -= alpha * v[i]
		}
		var omega float64
		if tt, tr := k.apply(r, t, r); tt > 0 {
			omega = tr / tt
		}
		before := rho
		squares, rho = 0, 0
		for i := range r {
			y[i] += alpha*p[i] + omega*r[i]
			r[i] -= omega * t[i]
			squares += r[i] * r[i]
			rho += r[i] * k.shadow[i]
		}
		beta := rho / before * alpha / omega
		for i := range r {
			p[i] = r[i] + beta*(p[i]-omega*v[i])
		}
	}
	k.backward(y, x)
	return true
}

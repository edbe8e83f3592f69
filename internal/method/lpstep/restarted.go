package lpstep

import (
	"encoding/gob"
	"slices"

	"github.com/flowd-engine/flowd/internal/method/lpshard"
	"github.com/flowd-engine/flowd/internal/program"
)

func init() {
	gob.Register(Restarted(0))
	gob.Register(Classic(0))
}

// Restarted is the restarted method, for a contractive program. Its value has no meaning.
type Restarted int

// The sums of an epoch. A step is the last one's T(z) − z, and a move is T(z) less the anchor.
const (
	sumStepX = iota
	sumStepY
	sumStepCross // Δyᵀ·A·Δx
	sumMoveX
	sumMoveY
	sumCount
)

// side is the columns' half of the iterate, or the rows'.
type side struct {
	z, anchor, stepped []float64
	change             []float64 // T(z) − z; for the columns, first the extrapolation 2T(z) − z
	product            []float64
}

func newSide(start []float64, own int) side {
	return side{
		z: start, anchor: slices.Clone(start[:own]), stepped: slices.Clone(start[:own]),
		change: make([]float64, len(start)), product: make([]float64, own),
	}
}

type halpern struct {
	*lpshard.Shard
	x, y       side
	tau, sigma float64
	k          float64 // steps since the restart
	left       int     // iterations in the epoch
	phase      int     // calls of Advance in the epoch
}

// Rule returns the method's state in a shard.
func (Restarted) Rule(s *lpshard.Shard) lpshard.Rule {
	return &halpern{Shard: s, x: newSide(s.X, len(s.Cost)), y: newSide(s.Y, len(s.RowLower))}
}

func (h *halpern) Begin(length int, parameters []float64) {
	h.left = length
	h.phase = 0
	h.tau, h.sigma, h.k = parameters[0], parameters[1], parameters[2]
	for _, s := range []side{h.x, h.y} {
		if h.k == 0 {
			copy(s.z, s.stepped)
			copy(s.anchor, s.stepped)
		}
	}
}

// Advance steps the columns and the rows in turn. After the last iteration it
// exchanges the columns' step once more, which the report needs.
func (h *halpern) Advance() lpshard.Need {
	h.phase++
	switch {
	case h.phase == 1:
		return lpshard.Need{Rows: h.y.z}
	case h.left == 0:
		return h.report()
	case h.phase%2 == 0:
		h.stepColumns()
		return lpshard.Need{Columns: h.x.change}
	}
	h.stepRows()
	if h.left > 0 {
		return lpshard.Need{Rows: h.y.z}
	}
	for j, stepped := range h.x.stepped {
		h.x.change[j] -= stepped
	}
	return lpshard.Need{Columns: h.x.change}
}

// stepColumns is x ← prox(x + τ·Aᵀy), reflected and drawn to the anchor.
func (h *halpern) stepColumns() {
	h.ByColumn.Times(h.y.z, h.x.product)
	n, tau, w := len(h.x.product), h.tau, (h.k+1)/(h.k+2)
	z, anchor, stepped, reflected := h.x.z[:n], h.x.anchor[:n], h.x.stepped[:n], h.x.change[:n]
	cost, lower, upper, curved := h.Cost[:n], h.Lower[:n], h.Upper[:n], h.Curves != nil
	for j, product := range h.x.product {
		x := program.Clamp(z[j]+tau*(product-cost[j]), lower[j], upper[j])
		if curved {
			x = h.Prox(j, z[j]+tau*product, tau)
		}
		stepped[j], reflected[j] = x, 2*x-z[j]
		z[j] = anchor[j] + w*(reflected[j]-anchor[j])
	}
}

// stepRows is y ← y + σ·(b − A·x̄), with b the nearest that the row's bounds allow.
func (h *halpern) stepRows() {
	h.ByRow.Times(h.x.change, h.y.product)
	m, sigma, perSigma, w := len(h.y.product), h.sigma, 1/h.sigma, (h.k+1)/(h.k+2)
	z, anchor, stepped, change := h.y.z[:m], h.y.anchor[:m], h.y.stepped[:m], h.y.change[:m]
	lower, upper := h.RowLower[:m], h.RowUpper[:m]
	for i, product := range h.y.product {
		v := product - z[i]*perSigma
		y := sigma * (program.Clamp(v, lower[i], upper[i]) - v)
		stepped[i], change[i] = y, y-z[i]
		z[i] = anchor[i] + w*(y+change[i]-anchor[i])
	}
	h.k++
	h.left--
}

func (h *halpern) report() lpshard.Need {
	sums := make([]float64, sumCount)
	h.ByRow.Times(h.x.change, h.y.product)
	for i, product := range h.y.product {
		sums[sumStepCross] += h.y.change[i] * product
	}
	for k, s := range []side{h.x, h.y} {
		for i, stepped := range s.stepped {
			sums[sumStepX+k] += s.change[i] * s.change[i]
			sums[sumMoveX+k] += (stepped - s.anchor[i]) * (stepped - s.anchor[i])
		}
	}
	return lpshard.Need{End: true, X: h.x.stepped, Y: h.y.stepped, Sums: sums}
}

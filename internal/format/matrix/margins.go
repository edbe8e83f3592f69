package matrix

import (
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/network"
)

// rowEnd reads a row's supply or demand, and makes sure that its total is neither.
func (r *reader) rowEnd() error {
	if r.marginAt >= 0 {
		amount, err := r.amount(r.marginAt, r.byRow)
		r.matrix.byRow = append(r.matrix.byRow, amount)
		return err
	}
	if r.totalsAt >= 0 {
		return r.admitTotal(r.totalsAt, r.matrix.cost.Len()-len(r.places), 1, table.SupplyMargin)
	}
	return nil
}

func (r *reader) amount(i int, of table.Margin) (network.Decimal, error) {
	if len(r.Cell(i)) == 0 {
		return network.Decimal{}, r.ErrorAt(i, "the %v is missing", of)
	}
	if grid.IsDash(r.Cell(i)) {
		return network.Decimal{}, nil
	}
	amount, err := r.style.Read(r.Row, i, unit.Amount)
	switch {
	case err != nil:
		return amount, r.ErrorAt(i, "the %v: %w", of, err)
	case amount.Sign() < 0:
		return amount, r.ErrorAt(i, "the %v %v is negative; write it with no sign", of, amount)
	}
	return amount, nil
}

// margin reads the row of demands, or of supplies. Its corner is only a total.
func (r *reader) margin(of table.Margin) error {
	if r.byColumn != table.NoMargin || of == r.byRow {
		return r.ErrorAt(r.left, "the matrix has its %v already", of)
	}
	r.byColumn = of
	for _, i := range r.places {
		amount, err := r.amount(i, of)
		if err != nil {
			return err
		}
		r.matrix.byColumn = append(r.matrix.byColumn, amount)
	}
	return r.agreeOnUnit(r.left, unit.Amount)
}

// totals skips a row of totals. Where there is no margin at all, it might be one.
func (r *reader) totals() error {
	for k, i := range r.places {
		if r.marginAt >= 0 {
			break
		}
		if err := r.admitTotal(i, k, len(r.places), table.DemandMargin); err != nil {
			return err
		}
	}
	r.Warnf("the row %.40q is read as totals, and is not used", r.Decode(r.Cell(r.left)))
	return nil
}

// admitTotal refuses a total that is not the sum of the costs from one on, at some stride.
func (r *reader) admitTotal(i, from, stride int, otherwise table.Margin) error {
	if !grid.IsNumber(r.Cell(i)) {
		return nil
	}
	var sum network.Decimal
	for k := from; k < r.matrix.cost.Len(); k += stride {
		sum = sum.Add(r.matrix.cost.At(k))
	}
	total, err := r.style.Read(r.Row, i, unit.None)
	const rounding = 1e-3 // A sheet may show its costs rounded.
	if miss := total.Sub(sum).Float64(); err != nil || max(miss, -miss) > rounding*max(sum.Float64(), -sum.Float64()) {
		return r.ErrorAt(i, "the total is not the sum of the costs, %v; if it is a %v, call it so", sum, otherwise)
	}
	return nil
}

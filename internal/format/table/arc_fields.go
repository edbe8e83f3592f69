package table

import (
	"bytes"
	"cmp"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// The functions here read the columns of a table of arcs that take more than a line.

func readCost(f field, r *record) (err error) {
	switch cell := f.text(); {
	case len(cell) > 0 && cell[0]-'0' <= 9: // Most are plain numbers.
	case format.IsInfinite(cell):
		r.arc.Forbidden = true
		return nil
	case len(cell) == 0 && f.t.isSparse():
		f.warnf("the edge has no %.40s, so its cost is 0", f.t.heading(f.t.at[f.c]))
		return nil
	case len(cell) == 0 && len(f.t.cell(arcPeriod)) > 0 && len(f.t.cell(arcCommodity)) == 0:
		r.sharing.LacksCost = true
		f.t.unlessTimed(f.missingCost)
		return nil
	case len(cell) == 0 && len(f.t.cell(arcCommodity)) > 0:
		r.sharing.LacksCost = true
		f.t.unlessShared(f.missingCost)
		return nil
	case len(cell) == 0:
		return f.missingCost()
	case grid.IsForbidding(cell) || grid.IsMissing(cell):
		return f.errorf("the cost is %.40q; write 0 if the arc is free, or inf if it is closed", cell)
	}
	r.arc.Cost, err = f.number()
	return err
}

func (f field) missingCost() error {
	return f.errorf("the cost is missing; write 0 if the arc is free, or inf if it is closed")
}

func readQuadratic(f field, r *record) error {
	quadratic, err := f.orZero()
	r.arc.Curve.Quadratic = quadratic.Float64()
	return err
}

func readBreaks(f field, r *record) error {
	for _, pair := range text.Fields(nil, f.text()) {
		flow, cost, _ := bytes.Cut(pair, []byte{':'})
		from, fromErr := f.t.style.Parse(flow, unit.Amount)
		slope, slopeErr := f.t.style.Parse(cost, unit.Price)
		if err := cmp.Or(fromErr, slopeErr); err != nil {
			return f.errorf("the break %.40q must read FLOW:COST: %w", pair, err)
		}
		r.arc.Curve.Breaks = append(r.arc.Curve.Breaks, network.Break{From: from.Float64(), Cost: slope.Float64()})
	}
	return nil
}

// readDirected reads a column whose yes means one way. A person may leave it empty for either answer.
func readDirected(f field, r *record) error {
	r.hasDirection = r.hasDirection || len(f.text()) > 0
	if len(f.text()) == 0 && f.t.listing == nil && len(f.t.cell(arcCommodity))+len(f.t.cell(arcPeriod)) == 0 {
		f.warnf("%s is empty, and the arc is read as one way", f.role())
	}
	oneWay, err := f.flag(!r.twoWay)
	r.twoWay = !oneWay
	return err
}

func readUndirected(f field, r *record) (err error) {
	r.hasDirection = r.hasDirection || len(f.text()) > 0
	r.twoWay, err = f.flag(r.twoWay)
	return err
}

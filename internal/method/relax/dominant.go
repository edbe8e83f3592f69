package relax

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Dominant is a linear program of Tseng's class, as a decision process with a
// state for each column and a discount of 1. Each row, and each bound on the side
// that the objective pushes towards, is an action of the column that it limits.
type Dominant struct {
	Process *network.MDP
	lp      *network.LP
	// direction is 1 where the objective wants the columns large, and -1 where small.
	direction float64
	limits    []limit // by action
	// units has, by column, what a value of 1 stands for. None is above 1, so a bound on the values' error holds for the columns.
	units []float64
}

// limit is a row, or with the row -1 a bound, solved for one column.
type limit struct {
	column, row int
	pivot       float64 // the column's coefficient there, for a unit of its value
	rhs         float64
}

type term struct {
	column int
	value  float64
}

// Recognise returns an error that names the first thing outside the class.
func Recognise(lp *network.LP) (*Dominant, error) {
	if len(lp.Budgets) > 0 || len(lp.Columns) == 0 {
		return nil, fmt.Errorf("the program has budgets, or no columns")
	}
	var direction float64
	rows := make([][]term, len(lp.Rows))
	for j, c := range lp.Columns {
		wants := -lp.Sense() * c.Cost
		if !c.Curve.IsZero() || wants*direction < 0 {
			return nil, fmt.Errorf("the cost of %s is not linear, or has the other sign from those before it", lp.ColumnName(j))
		}
		if wants != 0 {
			direction = math.Copysign(1, wants)
		}
		for _, e := range c.Entries {
			if e.Value != 0 {
				rows[e.Row] = append(rows[e.Row], term{j, e.Value})
			}
		}
	}
	d, err := recognise(lp, rows, cmp.Or(direction, 1))
	if err != nil && direction == 0 {
		if mirrored, mirrorErr := recognise(lp, rows, -1); mirrorErr == nil {
			return mirrored, nil
		}
	}
	return d, err
}

func recognise(lp *network.LP, rows [][]term, direction float64) (*Dominant, error) {
	d := &Dominant{lp: lp, direction: direction}
	for i, row := range lp.Rows {
		if len(rows[i]) == 0 && row.Lower <= 0 && row.Upper >= 0 {
			continue
		}
		for side, rhs := range []float64{row.Lower, row.Upper} {
			if math.IsInf(rhs, 0) {
				continue
			}
			pivot, err := onlyPositive(rows[i], direction*float64(2*side-1))
			if err != nil {
				return nil, d.refuse(i, err)
			}
			d.limits = append(d.limits, limit{pivot.column, i, pivot.value, rhs})
		}
	}
	if err := d.findUnits(rows); err != nil {
		return nil, err
	}
	for j := range lp.Columns {
		if bound, _ := d.bounds(j); !math.IsInf(bound, 0) {
			d.limits = append(d.limits, limit{j, -1, 1, bound})
		}
	}
	for i, l := range d.limits {
		d.limits[i].pivot *= d.units[l.column]
	}
	slices.SortStableFunc(d.limits, func(a, b limit) int { return a.column - b.column })
	return d, d.build(rows)
}

func (d *Dominant) refuse(row int, fault error) error {
	relation := "≤"
	if d.direction < 0 {
		relation = "≥"
	}
	return fmt.Errorf("%s, written with %s, %w", d.lp.RowName(row), relation, fault)
}

// bounds returns a column's bound on the side that the objective pushes towards, and its other one.
func (d *Dominant) bounds(j int) (ahead, behind float64) {
	if c := d.lp.Columns[j]; d.direction > 0 {
		return c.Upper, c.Lower
	}
	return d.lp.Columns[j].Lower, d.lp.Columns[j].Upper
}

// onlyPositive returns the one term that is positive under the sign.
func onlyPositive(terms []term, sign float64) (pivot term, _ error) {
	var positives int
	for _, t := range terms {
		if sign*t.value > 0 {
			pivot = t
			positives++
		}
	}
	if positives != 1 {
		return pivot, fmt.Errorf("has %d positive coefficients, not one", positives)
	}
	return pivot, nil
}

func (d *Dominant) build(rows [][]term) error {
	m := &network.MDP{Minimize: d.direction > 0, FirstAction: []int32{0}, FirstTransition: []int32{0}}
	limits := d.limits
	for j := range d.lp.Columns {
		if len(limits) == 0 || limits[0].column != j {
			return fmt.Errorf("no row or bound limits %s", d.lp.ColumnName(j))
		}
		for ; len(limits) > 0 && limits[0].column == j; limits = limits[1:] {
			l := limits[0]
			var terms []term // a bound has none
			if l.row >= 0 {
				terms = rows[l.row]
			}
			for _, t := range terms {
				if t.column != j {
					m.Next = append(m.Next, int32(t.column))
					m.Probability = append(m.Probability, -t.value*d.units[t.column]/l.pivot)
				}
			}
			m.Actions = append(m.Actions, int64(len(m.Actions)))
			m.Reward = append(m.Reward, l.rhs/l.pivot)
			m.FirstTransition = append(m.FirstTransition, int32(len(m.Next)))
		}
		m.States = append(m.States, int64(j))
		m.FirstAction = append(m.FirstAction, int32(len(m.Actions)))
	}
	d.Process = m
	return m.Validate()
}

package pipe

import (
	"context"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/exact/matrix"
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// assign assigns the shorter side of a matrix. The array "pairs" has the rows, in order, and then their columns.
func (c *conversation) assign(ctx context.Context, r *request) (reply, error) {
	m, err := r.matrix(network.Vector{})
	if err != nil {
		return reply{}, err
	}
	if cells := m.Cost.Len(); min(m.Rows, m.Columns) < 1 || cells%m.Rows != 0 || cells/m.Rows != m.Columns {
		return reply{}, badInput("%d costs make no matrix of %d rows and %d columns", cells, m.Rows, m.Columns)
	}
	columns, err := columnsOf(ctx, m)
	if err != nil {
		return reply{}, err
	}
	count := min(m.Rows, m.Columns)
	pairs, k := make([]int64, 2*count), 0
	for row, column := range columns {
		if column >= 0 {
			pairs[k], pairs[count+k] = int64(row), int64(column)
			k++
		}
	}
	return reply{arrays: []array{{"pairs", pairs}}}, nil
}

// columnsOf returns the column of each row, or −1.
func columnsOf(ctx context.Context, m *network.Matrix) ([]int32, error) {
	if !isConstant(m) {
		if columns, proved := matrix.Assign(m, func() bool { return ctx.Err() == nil }); proved {
			return columns, nil
		}
		return columnsByEngine(ctx, m)
	}
	diagonal := make([]int32, min(m.Rows, m.Columns)) // SciPy promises it where all costs tie.
	for k := range diagonal {
		diagonal[k] = int32(k)
	}
	return diagonal, nil
}

func isConstant(m *network.Matrix) bool {
	if m.Forbidden != nil {
		return false
	}
	if m.Cost.HoldsFloats() {
		return allEqual(m.Cost.Floats())
	}
	units, fit := m.Cost.Units(m.Cost.Scale())
	return fit && allEqual(units)
}

func allEqual[T comparable](values []T) bool { return slices.Equal(values[1:], values[:len(values)-1]) }

func columnsByEngine(ctx context.Context, m *network.Matrix) ([]int32, error) {
	m.Supply = network.Ints(slices.Concat(slices.Repeat([]int64{1}, m.Rows), slices.Repeat([]int64{-1}, m.Columns)), 0)
	switch {
	case m.Rows > m.Columns:
		m.Balance = network.BalanceSupplyLimit
	case m.Rows < m.Columns:
		m.Balance = network.BalanceDemandLimit
	}
	result, err := actors.Solve(ctx, m, config.Options{})
	switch {
	case err != nil:
		return nil, err
	case result.Status == network.StatusInfeasible:
		return nil, badInput("cost matrix is infeasible") // These are SciPy's words.
	case result.Status != network.StatusOptimal:
		return nil, ctx.Err()
	}
	columns := slices.Repeat([]int32{-1}, m.Rows)
	used, flows := result.Flows.Nonzero()
	cell, arc := -1, -1 // Only the cells that are allowed count as arcs.
	for k, a := range used {
		for arc < a {
			cell++
			if m.Forbidden == nil || !m.Forbidden[cell] {
				arc++
			}
		}
		if flows.At(k).Sign() > 0 {
			columns[cell/m.Columns] = int32(cell % m.Columns)
		}
	}
	return columns, nil
}

var metrics = map[string]kernel.Metric{
	"sqeuclidean": kernel.SquaredEuclidean, "euclidean": kernel.Euclidean, "cityblock": kernel.Cityblock,
}

// points moves the weights "a" at the points "x" to the weights "b" at the points "y".
// The arrays "rows" and "columns" list the pairs that carry any, and "shares" has the share of all weight for each.
func (c *conversation) points(ctx context.Context, r *request) (reply, error) {
	metric, known := metrics[r.Problem.Metric]
	if !known {
		return reply{}, badInput("there is no metric %.40q", r.Problem.Metric)
	}
	from, to := r.cloud("x", "a"), r.cloud("y", "b")
	if err := validateClouds(from, to); err != nil {
		return reply{}, err
	}
	rows, columns := "rows", "columns"
	if len(from.Weights) < len(to.Weights) { // The side with the smaller weights needs fewer bids for each.
		from, to, rows, columns = to, from, columns, rows
	}
	plan, err := matrix.SolvePoints(from, to, metric, func(matrix.Progress) bool { return ctx.Err() == nil })
	switch {
	case err != nil:
		return reply{}, err
	case plan == nil:
		return reply{}, ctx.Err()
	}
	return reply{arrays: []array{{rows, plan.Rows}, {columns, plan.Columns}, {"shares", plan.Shares}}}, nil
}

func (r *request) cloud(coordinates, weights string) (c matrix.Cloud) {
	c.Coordinates, _ = r.arrays[coordinates].([]float64)
	c.Weights, _ = r.arrays[weights].([]float64)
	return c
}

func validateClouds(from, to matrix.Cloud) error {
	const largest = 1e150 // Its square is a float.
	dimensions := len(from.Coordinates) / max(len(from.Weights), 1)
	for _, c := range []matrix.Cloud{from, to} {
		switch {
		case len(c.Coordinates) == 0 || len(c.Coordinates) != dimensions*len(c.Weights):
			return badInput("each side needs some points, all in one space, and a weight for each")
		case slices.ContainsFunc(c.Coordinates, func(x float64) bool { return !(math.Abs(x) < largest) }):
			return badInput("a coordinate is NaN, or is not within ±%g", largest)
		case !(slices.Min(c.Weights) >= 0 && slices.Max(c.Weights) > 0 && slices.Max(c.Weights) < largest):
			return badInput("the weights of a side must be from 0 to %g, and not all zero", largest)
		}
	}
	return nil
}

package matrix

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// Cloud is some points with their weights. The coordinates are point by point.
type Cloud struct{ Coordinates, Weights []float64 }

// Transport is a plan between two clouds. Each entry is a pair of points, with the share of all weight that it carries.
type Transport struct {
	Rows, Columns []int64
	Shares        []float64
}

// SolvePoints returns a cheapest plan from one cloud to another, in memory that grows only with the number of points.
// The clouds must have finite coordinates in one space, and weights that are not negative and not all zero.
// It returns nil if the watch stops it. The error is a [*network.Error].
//
// The auction starts from the nearest pairs, and the finish adds pairs until its prices leave none underpriced.
// The plan is exactly optimal for distances and weights that are rounded to about twelve digits of the largest.
func SolvePoints(from, to Cloud, metric kernel.Metric, watch Watch) (*Transport, error) {
	rows, columns := len(from.Weights), len(to.Weights)
	supply, total := wholeWeights(from.Weights, to.Weights)
	s := &solve{watch: watch, matrix: &network.Matrix{Rows: rows, Columns: columns, Supply: network.Ints(supply, 0)}}
	s.costs = &costs{rows: rows, columns: columns, all: kernel.CostRow{Whole: true}, points: newPoints(from, to, metric)}
	amounts, unit := wholeAmounts(s.matrix)
	s.supply, s.demand, s.unit = amounts[:rows], amounts[rows:], unit
	g, ended := s.runAuction()
	if !ended {
		return nil, nil //nolint:nilnil // It was stopped.
	}
	var solution *Solution
	for f := s.newNarrowFinish(g); solution == nil; { // There is no general solver to give way to.
		solution = f.run()
	}
	if solution.Status == network.StatusLimit {
		return nil, nil //nolint:nilnil // It was stopped.
	}
	if err := s.checkPoints(solution); err != nil {
		return nil, err
	}
	t := new(Transport)
	for _, u := range solution.Used {
		t.Rows, t.Columns = append(t.Rows, int64(u.Row)), append(t.Columns, int64(u.Column))
		t.Shares = append(t.Shares, u.Flow.Float64()/total)
	}
	return t, nil
}

// checkPoints has the checker judge the pairs that carry weight. The finish's last pass has priced all others.
func (s *solve) checkPoints(solution *Solution) error {
	prices := s.costs.rounded(&solution.Prices)
	if len(prices) == 0 || max(slices.Max(prices), -slices.Min(prices)) > kernel.WholeLimit {
		return network.Errorf(network.CodeCheckFailed, "the prices of the points are missing, or too large to add exactly")
	}
	used := &network.Network{Supply: s.matrix.Supply}
	r := &network.Result{Status: network.StatusOptimal, Exact: true, Prices: solution.Prices}
	for _, u := range solution.Used {
		cost := s.costs.whole(u.Row, u.Column)
		used.AddArc(network.Arc{Tail: u.Row, Head: s.matrix.Rows + u.Column, Cost: cost, Uncapacitated: true})
		r.Flows.Append(u.Flow)
	}
	r.Objective = new(used.Cost.Dot(&r.Flows))
	return network.Check(used, r)
}

// wholeWeights returns supplies and demands that are in proportion to some weights, and have one total.
func wholeWeights(from, to []float64) (supply []int64, total float64) {
	isEven := func(weights []float64) bool { return slices.Min(weights) == slices.Max(weights) }
	if isEven(from) && isEven(to) {
		total = float64(len(from) * len(to))
	} else {
		// The simplex takes each amount as it is, if that leaves room for sums over the nodes and the listed pairs.
		largest := 0x1p52 / float64(len(from)+len(to))
		total = math.Floor(largest / max(slices.Max(from)/sum(from), slices.Max(to)/sum(to)))
	}
	return appendParts(appendParts(nil, from, total), to, -total), total
}

// appendParts divides a whole number in proportion to some weights. It rounds their running sum, so that nothing is lost.
func appendParts(parts []int64, weights []float64, total float64) []int64 {
	all := sum(weights)
	var running, given float64
	for _, weight := range weights {
		running += weight
		due := math.Round(running / all * total)
		parts, given = append(parts, int64(due-given)), due
	}
	return parts
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// points has two clouds, stretched so that their distances can be rounded to whole numbers.
type points struct {
	metric     kernel.Metric
	dimensions int
	rows       []float64 // point by point
	columns    []float64 // axis by axis
}

func newPoints(from, to Cloud, metric kernel.Metric) *points {
	count := len(to.Weights)
	p := &points{metric: metric, dimensions: len(to.Coordinates) / count}
	low, high := slices.Clone(to.Coordinates[:p.dimensions]), slices.Clone(to.Coordinates[:p.dimensions])
	for _, cloud := range []Cloud{from, to} {
		for k, x := range cloud.Coordinates {
			axis := k % p.dimensions
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	// The simplex needs room for a price along a path through all nodes.
	longest := min(0x1p55/float64(len(from.Weights)+count), 0x1p48)
	stretch := stretchFor(low, high, metric, longest)
	p.rows, p.columns = make([]float64, len(from.Coordinates)), make([]float64, len(to.Coordinates))
	for k, x := range from.Coordinates {
		p.rows[k] = stretch(x - low[k%p.dimensions])
	}
	for k, x := range to.Coordinates {
		axis := k % p.dimensions
		p.columns[axis*count+k/p.dimensions] = stretch(x - low[axis])
	}
	return p
}

// stretchFor returns the scaling of lengths that makes the diagonal of a box as long as it may be.
func stretchFor(low, high []float64, metric kernel.Metric, longest float64) func(float64) float64 {
	widest := math.SmallestNonzeroFloat64
	for axis := range low {
		widest = max(widest, high[axis]-low[axis])
	}
	var sides, squares float64
	for axis := range low {
		side := (high[axis] - low[axis]) / widest
		sides, squares = sides+side, squares+side*side
	}
	factor := longest / max(sides, 1)
	switch metric {
	case kernel.Euclidean:
		factor = longest / math.Sqrt(max(squares, 1))
	case kernel.SquaredEuclidean:
		factor = math.Sqrt(longest / max(squares, 1))
	}
	return func(length float64) float64 { return length / widest * factor }
}

func (p *points) row(i int) []float64 { return p.rows[i*p.dimensions:][:p.dimensions] }

func (p *points) distance(row, column int) float64 {
	return kernel.Distance(p.metric, p.row(row), p.columns, column)
}

func (p *points) distances(row int, out []float64) {
	kernel.Distances(p.metric, p.row(row), p.columns, out)
}

package pipe

import (
	"cmp"
	"math"

	"github.com/flowd-engine/flowd/internal/num/floats"
	"github.com/flowd-engine/flowd/network"
)

// shape is what a problem has besides its arrays. Nodes count from 0.
//
//	Type     Fields        Arrays
//	mincost                supply, tail, head, capacity, uncapacitated, cost
//	maxflow  nodes, ends   tail, head, capacity, uncapacitated
//	matrix   rows, columns supply, cost, in which plus infinity forbids a cell
type shape struct {
	Type    string `json:"type"`
	Nodes   int    `json:"nodes"`
	Ends    [2]int `json:"ends"` // the source and the sink
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`
	Metric  string `json:"metric"` // of points
}

// problem returns a problem that has yet to be validated.
func (r *request) problem() (network.Problem, error) {
	supply, err := r.exact("supply")
	if err != nil {
		return nil, err
	}
	if r.Floats {
		absorbRounding(&supply)
	}
	if r.Problem.Type == "matrix" {
		return r.matrix(supply)
	}
	n := &network.Network{Supply: supply}
	n.Tail, _ = r.arrays["tail"].([]int32) // Validation finds an array that is missing.
	n.Head, _ = r.arrays["head"].([]int32)
	n.Uncapacitated, _ = r.arrays["uncapacitated"].([]bool)
	n.Lower = network.Zeros(n.Arcs())
	upper, upperErr := r.exact("capacity")
	cost, costErr := r.exact("cost")
	n.Upper, n.Cost = upper, cost
	switch p := r.Problem; {
	case p.Type == "maxflow" && p.Nodes >= 0:
		n.Kind, n.Source, n.Sink = network.MaxFlow, p.Ends[0], p.Ends[1]
		n.Supply, n.Cost = network.Zeros(p.Nodes), network.Zeros(n.Arcs())
	case p.Type != "mincost":
		return nil, badInput("there is no problem of the type %.40q with %d nodes", p.Type, p.Nodes)
	}
	return n, cmp.Or(upperErr, costErr)
}

// exact returns an array as decimals, which the solvers of networks read many times.
func (r *request) exact(name string) (v network.Vector, err error) {
	switch values := r.arrays[name].(type) {
	case []int64:
		return network.Ints(values, 0), nil
	case []float64:
		for _, value := range values {
			v.Append(network.FloatDecimal(value))
		}
	case text:
		if err := v.UnmarshalJSON(values); err != nil {
			return v, badInput("the array %s: %v", name, err)
		}
	}
	return v, nil
}

// absorbRounding makes supplies add up to zero if they miss only by rounding, as thirds do. The largest takes up the difference.
func absorbRounding(supply *network.Vector) {
	const mostMissed = 1e-14 // of the total size
	excess := supply.Sum()
	if excess.Sign() == 0 {
		return
	}
	sizes, largest, allowance := supply.Floats(), 0, 0.0
	for v, size := range sizes {
		allowance += mostMissed * math.Abs(size)
		if math.Abs(size) > math.Abs(sizes[largest]) {
			largest = v
		}
	}
	if math.Abs(excess.Float64()) <= allowance && !math.IsInf(allowance, 0) {
		*supply = supply.Slice(0, supply.Len()) // Its storage may be the client's.
		supply.Set(largest, supply.At(largest).Sub(excess))
	}
}

func (r *request) matrix(supply network.Vector) (_ *network.Matrix, err error) {
	m := &network.Matrix{Rows: r.Problem.Rows, Columns: r.Problem.Columns, Supply: supply}
	costs, isFloat := r.arrays["cost"].([]float64)
	if !isFloat {
		m.Cost, err = r.exact("cost")
		return m, err
	}
	m.Cost, m.Forbidden, err = floats.Read(costs)
	if err != nil {
		return nil, badInput("matrix contains invalid numeric entries: %v", err) // SciPy's tests expect these words.
	}
	return m, nil
}

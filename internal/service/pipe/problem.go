package pipe

import (
	"cmp"
	"math"
	"unsafe"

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
}

// problem returns a problem that has yet to be validated.
func (r *request) problem() (network.Problem, error) {
	supply, err := r.exact("supply")
	if err != nil {
		return nil, err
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
		return nil, network.Errorf(network.CodeBadInput, "there is no problem of the type %.40q with %d nodes", p.Type, p.Nodes)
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
			return v, network.Errorf(network.CodeBadInput, "the array %s: %v", name, err)
		}
	}
	return v, nil
}

func (r *request) matrix(supply network.Vector) (_ *network.Matrix, err error) {
	m := &network.Matrix{Rows: r.Problem.Rows, Columns: r.Problem.Columns, Supply: supply}
	costs, isFloat := r.arrays["cost"].([]float64)
	if !isFloat {
		m.Cost, err = r.exact("cost")
		return m, err
	}
	for cell, cost := range costs {
		if cost > math.MaxFloat64 {
			if m.Forbidden == nil {
				m.Forbidden = make([]bool, len(costs))
			}
			m.Forbidden[cell], costs[cell] = true, 0
		}
	}
	m.Cost = compact(costs)
	return m, nil
}

// compact turns floats that are all short decimals into whole units, in place. Such
// costs often tie, and a tie among floats takes far longer to prove.
func compact(values []float64) network.Vector {
	const mostPlaces, mostUnits = 6, 1e15 // No two decimals of 15 digits round to one float.
	places, perUnit, largest := 0, 1.0, 0.0
	for _, value := range values {
		for math.RoundToEven(value*perUnit)/perUnit != value {
			if places == mostPlaces {
				return network.Floats(values)
			}
			places, perUnit = places+1, 10*perUnit
		}
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	if largest*perUnit >= mostUnits {
		return network.Floats(values)
	}
	units := unsafe.Slice((*int64)(unsafe.Pointer(unsafe.SliceData(values))), len(values))
	for i, value := range values {
		units[i] = int64(math.RoundToEven(value * perUnit))
	}
	return network.Ints(units, places)
}

package matrix

import (
	"cmp"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Restore returns the problem's result for an optimal or infeasible solution of the matrix.
func (f *Form) Restore(s *Solution) *network.Result {
	r := &network.Result{Status: s.Status, Exact: true, Balance: f.balance}
	if s.Status == network.StatusInfeasible {
		r.Certificate = &network.Certificate{Cut: f.cut(s.Cut)}
		return r
	}
	if f.balance != "" {
		r.Unrouted = network.Zeros(f.nodes)
	}
	var used []Shipment
	var objective network.Decimal
	for _, u := range s.Used {
		switch row, column := f.node[u.Row], f.node[f.Matrix.Rows+u.Column]; {
		case column == slack:
			r.Unrouted.Set(row, u.Flow)
		case row == slack:
			r.Unrouted.Set(column, u.Flow.Neg())
		default:
			used = append(used, u)
			objective = objective.Add(u.Flow.Mul(f.Matrix.Cost.At(u.Row*f.Matrix.Columns + u.Column)))
		}
	}
	for _, t := range f.turned {
		objective = objective.Add(t.full.Mul(t.cost))
	}
	r.Objective, r.Flows, r.Prices = &objective, f.flows(used), f.prices(&s.Prices)
	return r
}

func (f *Form) flows(used []Shipment) network.Vector {
	slices.SortFunc(used, func(a, b Shipment) int { return cmp.Or(a.Row-b.Row, a.Column-b.Column) })
	arcs := f.arcsOf(used)
	flowOn := make(map[int]network.Decimal, len(used))
	for k, a := range arcs {
		flowOn[a] = used[k].Flow
	}
	for _, t := range f.turned {
		flowOn[t.arc] = t.full.Sub(flowOn[t.arc])
	}
	arcs = slices.Sorted(maps.Keys(flowOn))
	arcs = slices.DeleteFunc(arcs, func(a int) bool { return flowOn[a].Sign() == 0 })
	var flows network.Vector
	for _, a := range arcs {
		flows.Append(flowOn[a])
	}
	return network.Sparse(f.arcs, arcs, flows)
}

// prices puts the slack node at zero, or else the lowest price.
func (f *Form) prices(solved *network.Vector) network.Vector {
	zero := slices.Index(f.node, slack)
	if zero < 0 {
		zero = 0
		for v := range f.node {
			if solved.At(v).Cmp(solved.At(zero)) < 0 {
				zero = v
			}
		}
	}
	prices := network.Zeros(f.nodes)
	for v, node := range f.node {
		if node != slack {
			prices.Set(node, solved.At(v).Sub(solved.At(zero)))
		}
	}
	return prices
}

// cut returns the side of a cut that lacks the slack node. Either side proves as much.
func (f *Form) cut(nodes []int) (cut []int) {
	inside := make([]bool, len(f.node))
	for _, v := range nodes {
		inside[v-1] = true
	}
	at := slices.Index(f.node, slack)
	side := at < 0 || !inside[at]
	for v, node := range f.node {
		if inside[v] == side {
			cut = append(cut, node+1)
		}
	}
	slices.Sort(cut)
	return cut
}

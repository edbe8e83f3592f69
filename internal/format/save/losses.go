package save

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/lpfile"
	"github.com/flowd-engine/flowd/network"
)

// Losses says what does not carry over when [Problem] writes a problem in a format, such as
// names that it has no place for. It is meaningful only where that succeeds.
func Losses(problem network.Problem, to string) []string {
	var losses []string
	switch p := problem.(type) {
	case *network.Network:
		losses = networkLosses(p, to)
	case *network.Matrix:
		losses = networkLosses(p.Network(), to)
	case *network.Plan:
		if to != format.JSON {
			losses = []string{"periods, production costs or penalties as such: each node and arc is copied for each period, " +
				"gains are negated, and the balance is " + string(cmp.Or(p.Balance, network.BalanceExact))}
		}
	case *network.Multiflow:
		if to != format.JSON {
			losses = []string{"commodities, yields or trips as such: each commodity on each arc becomes a column of a program"}
		}
	case *network.LP:
		losses = programLosses(p, to)
	case *network.MDP:
		losses = processLosses(p)
	}
	for i, loss := range losses {
		losses[i] = format.CannotHold(to, loss).Error()
	}
	return losses
}

func networkLosses(n *network.Network, to string) (losses []string) {
	if len(n.Throughputs) > 0 {
		losses = append(losses, "a node's throughput or handling cost as such: each becomes a node and an arc, after the others")
	}
	if n.Maximize {
		losses = append(losses, "gains as such: each becomes a cost of the opposite sign")
	}
	if n.Undirected {
		losses = append(losses, "undirected arcs as such: each gets a reverse, after the others")
	}
	if n.Balance != "" && n.Balance != network.BalanceExact {
		losses = append(losses, "unequal sides as such: a last node takes up what is left over")
	}
	if to != format.MPS && to != format.LP {
		return losses
	}
	switch {
	case n.Kind == network.MaxFlow:
		losses = append(losses, "a maximum flow as such: it is written as a program, which is solved to a tolerance")
	case !n.Convex():
		losses = append(losses, "a network as such: it is written as a program, which is solved to a tolerance")
	}
	for _, v := range []*network.Vector{&n.Supply, &n.Lower, &n.Upper, &n.Cost} {
		for i := range v.Len() {
			ignored := v == &n.Upper && !n.Capacitated(i)
			if !ignored && !format.FitsFloat(v.At(i)) {
				return append(losses, fmt.Sprintf("every digit of %.40s: it is read back as a float64", v.At(i)))
			}
		}
	}
	return losses
}

func programLosses(p *network.LP, to string) (losses []string) {
	switch to {
	case format.DIMACS, format.CSV:
		for j, c := range p.Columns {
			if _, isLoop := lpfile.LoopAt(c.Name); c.Name != "" && c.Name != format.ColumnName(j) && !isLoop {
				return []string{fmt.Sprintf("the names of columns, such as %.40q: they become arcs, in the same order", c.Name)}
			}
		}
	case format.LP:
		if i := slices.IndexFunc(p.Rows, lpfile.IsRange); i >= 0 {
			return []string{fmt.Sprintf("ranges, such as %s: each upper limit becomes a new row, after the others", p.RowName(i))}
		}
	}
	return nil
}

func processLosses(m *network.MDP) []string {
	reached := make([]bool, len(m.States))
	for _, s := range m.Next {
		reached[s] = true
	}
	for s, id := range m.States {
		if !reached[s] && m.FirstAction[s] == m.FirstAction[s+1] {
			return []string{fmt.Sprintf("states that have no action and that none leads to, such as %d: they are left out", id)}
		}
	}
	return nil
}

package bridge

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// WriteSolution writes a result of a problem. JSON holds all of it, and needs no
// problem. DIMACS has "s" and "f" lines, for a network. CSV is a table in the
// problem's names. Where there is no optimum, each says why, and only JSON holds the proof.
func WriteSolution(w io.Writer, problem network.Problem, r *network.Result, format Format) error {
	if m, ok := problem.(*network.Matrix); ok && format != JSON {
		problem = new(network.Network) // Only an optimum needs the arcs.
		if r.Status == network.StatusOptimal {
			problem = m.Network()
		}
	}
	n, isNetwork := problem.(*network.Network)
	switch {
	case format == JSON:
		return json.NewEncoder(w).Encode(r)
	case format != CSV && (format != DIMACS || !isNetwork):
		return cannotHold(format, "this solution; use CSV or JSON")
	case r.Status == network.StatusOptimal && !fits(problem, r):
		return network.Errorf(network.CodeBadInput, "the result's solution is not of this problem's size")
	case format == DIMACS:
		return writeDIMACSSolution(w, n, r)
	}
	out := csv.NewWriter(w)
	write := func(cells ...string) { _ = out.Write(cells) } // out.Error reports any failure.
	if r.Status != network.StatusOptimal {
		write("status", "explanation")
		write(string(r.Status), escapeFormula(r.Explanation))
	} else {
		solutionTable(problem, r, write)
	}
	out.Flush()
	return out.Error()
}

func fits(problem network.Problem, r *network.Result) bool {
	switch p := problem.(type) {
	case *network.Network:
		return r.Objective != nil && r.Flows.Len() == p.Arcs() && r.Prices.Len() == p.Nodes() &&
			r.Unrouted.Len()%max(p.Nodes(), 1) == 0
	case *network.LP:
		return r.X.Len() == len(p.Columns) && r.Duals.Len() == len(p.Rows)+len(p.Budgets)
	case *network.MDP:
		return r.Values.Len() == len(p.States) && len(r.Policy) == len(p.States)
	}
	return false
}

func solutionTable(problem network.Problem, r *network.Result, write func(...string)) {
	switch p := problem.(type) {
	case *network.Network: // as in the problem's table, a node's row has an empty to
		width := 4 + min(r.Unrouted.Len(), 1)
		write([]string{"from", "to", "flow", "price", "unrouted"}[:width]...)
		for a, tail := range p.Tail {
			from, to := nodeName(p, int(tail)), nodeName(p, int(p.Head[a]))
			write([]string{escapeFormula(from), escapeFormula(to), r.Flows.At(a).String(), "", ""}[:width]...)
		}
		for v := range p.Nodes() {
			write([]string{escapeFormula(nodeName(p, v)), "", "", r.Prices.At(v).String(), r.Unrouted.At(v).String()}[:width]...)
		}
	case *network.LP:
		write("kind", "name", "value")
		for j, c := range p.Columns {
			write("variable", escapeFormula(cmp.Or(c.Name, mpsColumn(j))), r.X.At(j).String())
		}
		for i, row := range p.Rows {
			write("dual", escapeFormula(cmp.Or(row.Name, mpsRow(i))), r.Duals.At(i).String())
		}
		for k, b := range p.Budgets {
			write("dual", escapeFormula(cmp.Or(b.Name, mpsRow(len(p.Rows)+k))), r.Duals.At(len(p.Rows)+k).String())
		}
	case *network.MDP:
		write("idstate", "value", "idaction")
		for s, id := range p.States {
			var action string
			if r.Policy[s] != nil {
				action = strconv.FormatInt(*r.Policy[s], 10)
			}
			write(strconv.FormatInt(id, 10), r.Values.At(s).String(), action)
		}
	}
}

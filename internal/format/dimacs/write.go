package dimacs

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// Write writes a network as "p min", "p asn" or "p max".
func Write(w io.Writer, n *network.Network) error {
	if n.Convex() {
		return format.CannotHold(format.DIMACS, "convex costs or budgets")
	}
	kind, out := n.Kind, bufio.NewWriter(w)
	if kind == network.Assignment && !isAssignment(n) {
		kind = network.MinCost
	}
	fmt.Fprintf(out, "p %s %d %d\n", dialects[kind].word, n.Nodes(), n.Arcs())
	for v, name := range n.Names {
		format.WriteAlias(out, 'c', strconv.Itoa(v+1), name)
	}
	if kind == network.MaxFlow {
		fmt.Fprintf(out, "n %d s\nn %d t\n", n.Source+1, n.Sink+1)
	}
	for v := range n.Nodes() {
		if supply := n.Supply.At(v); kind == network.Assignment && supply.Sign() > 0 {
			fmt.Fprintf(out, "n %d\n", v+1)
		} else if kind == network.MinCost && supply.Sign() != 0 {
			fmt.Fprintf(out, "n %d %v\n", v+1, supply)
		}
	}
	for a := range n.Arcs() {
		arc, upper := n.Arc(a), "inf"
		if !arc.Uncapacitated {
			upper = arc.Upper.String()
		}
		switch kind {
		case network.Assignment:
			fmt.Fprintf(out, "a %d %d %v\n", arc.Tail+1, arc.Head+1, arc.Cost)
		case network.MaxFlow:
			fmt.Fprintf(out, "a %d %d %s\n", arc.Tail+1, arc.Head+1, upper)
		default:
			fmt.Fprintf(out, "a %d %d %v %s %v\n", arc.Tail+1, arc.Head+1, arc.Lower, upper, arc.Cost)
		}
	}
	return out.Flush()
}

// isAssignment reports whether "p asn" says all there is to say of a network.
func isAssignment(n *network.Network) bool {
	for v := range n.Nodes() {
		if supply := n.Supply.At(v); supply.Mul(supply).Cmp(format.One) != 0 {
			return false
		}
	}
	for a := range n.Arcs() {
		arc := n.Arc(a)
		unit := !arc.Uncapacitated && arc.Lower.Sign() == 0 && arc.Upper.Cmp(format.One) == 0
		if !unit || n.Supply.At(arc.Tail).Cmp(n.Supply.At(arc.Head)) <= 0 {
			return false
		}
	}
	return true
}

// WriteSolution writes an "s" line with the objective, and an "f" line for every
// arc. For a result with no optimum it writes comments that say why.
func WriteSolution(w io.Writer, n *network.Network, r *network.Result) error {
	out := bufio.NewWriter(w)
	if r.Status != network.StatusOptimal {
		fmt.Fprintf(out, "c %s\nc %s\n", r.Status, r.Explanation)
		return out.Flush()
	}
	if !r.Exact {
		fmt.Fprintf(out, "c optimal to a tolerance of %g\n", r.Tolerance)
	}
	fmt.Fprintf(out, "s %v\n", r.Objective)
	for a, tail := range n.Tail {
		fmt.Fprintf(out, "f %d %d %v\n", tail+1, n.Head[a]+1, r.Flows.At(a))
	}
	for v := range r.Unrouted.Len() {
		if left := r.Unrouted.At(v); left.Sign() != 0 {
			fmt.Fprintf(out, "c unrouted %d %v\n", v+1, left)
		}
	}
	return out.Flush()
}

package table

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// WriteArcs starts with a row for every node, which keeps their order.
func WriteArcs(w io.Writer, n *network.Network) error {
	if n.Kind == network.MaxFlow || len(n.Budgets) > 0 || n.Nodes() == 0 {
		return format.CannotHold(format.CSV, "a maximum flow problem, budgets, or a network with no nodes")
	}
	out := csv.NewWriter(w)
	header := []string{"from", "to", "cost", "capacity", "lower", "supply", "quadratic", "breaks"}
	if n.Curves == nil {
		header = header[:6]
	}
	write := func(cells ...string) { _ = out.Write(append(cells, "", "")[:len(header)]) } // out.Error reports any failure.
	write(header...)
	for v := range n.Nodes() {
		name := format.NodeName(n, v)
		if name == "" || string(text.Trim([]byte(name))) != name || strings.Contains(name, "\r") {
			return format.CannotHold(format.CSV, fmt.Sprintf("the name %.40q, which is empty or has spaces at its ends", name))
		}
		write(grid.EscapeFormula(name), "", "", "", "", n.Supply.At(v).String())
	}
	for a := range n.Arcs() {
		arc, upper, breaks := n.Arc(a), "", ""
		if !arc.Uncapacitated {
			upper = arc.Upper.String()
		}
		for _, b := range arc.Curve.Breaks {
			breaks += fmt.Sprintf(" %v:%v", b.From, b.Cost)
		}
		from, to := grid.EscapeFormula(format.NodeName(n, arc.Tail)), grid.EscapeFormula(format.NodeName(n, arc.Head))
		write(from, to, arc.Cost.String(), upper, arc.Lower.String(),
			"",
			fmt.Sprint(arc.Curve.Quadratic), strings.TrimSpace(breaks))
	}
	out.Flush()
	return out.Error()
}

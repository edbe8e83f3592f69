package bridge

import (
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// escapeFormula keeps a spreadsheet from running a name as a formula. The reader undoes it.
func escapeFormula(name string) string {
	if rest := strings.TrimLeft(name, "'"); rest != "" && strings.ContainsAny(rest[:1], "=+-@\t\r") {
		return "'" + name
	}
	return name
}

func unescapeFormula(name string) string {
	if bare, ok := strings.CutPrefix(name, "'"); ok && escapeFormula(bare) != bare {
		return bare
	}
	return name
}

// writeArcTable starts with a row for every node, which keeps their order.
func writeArcTable(w io.Writer, n *network.Network) error {
	if n.Kind == network.MaxFlow || len(n.Budgets) > 0 || n.Nodes() == 0 {
		return cannotHold(CSV, "a maximum flow problem, budgets, or a network with no nodes")
	}
	out := csv.NewWriter(w)
	header := []string{"from", "to", "cost", "capacity", "lower", "supply", "quadratic", "breaks"}
	if n.Curves == nil {
		header = header[:6]
	}
	write := func(cells ...string) { _ = out.Write(append(cells, "", "")[:len(header)]) } // out.Error reports any failure.
	write(header...)
	for v := range n.Nodes() {
		name := nodeName(n, v)
		if name == "" || string(text.Trim([]byte(name))) != name || strings.Contains(name, "\r") {
			return cannotHold(CSV, fmt.Sprintf("the name %.40q, which is empty or has spaces at its ends", name))
		}
		write(escapeFormula(name), "", "", "", "", n.Supply.At(v).String())
	}
	for a := range n.Arcs() {
		arc, upper, breaks := n.Arc(a), "", ""
		if !arc.Uncapacitated {
			upper = arc.Upper.String()
		}
		for _, b := range arc.Curve.Breaks {
			breaks += fmt.Sprintf(" %v:%v", b.From, b.Cost)
		}
		from, to := escapeFormula(nodeName(n, arc.Tail)), escapeFormula(nodeName(n, arc.Head))
		write(from, to, arc.Cost.String(), upper, arc.Lower.String(),
			"",
			fmt.Sprint(arc.Curve.Quadratic), strings.TrimSpace(breaks))
	}
	out.Flush()
	return out.Error()
}

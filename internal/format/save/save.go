package save

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/jsonfile"
	"github.com/flowd-engine/flowd/internal/format/lpfile"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Problem writes a problem. If the format cannot hold its meaning, the error is a
// [*network.Error] that says what would be lost. [Losses] lists what else does not carry over.
func Problem(w io.Writer, problem network.Problem, to string) error {
	if err := problem.Validate(); err != nil {
		return err
	}
	if to == format.XLSX {
		return format.CannotHold(to, "a problem, only a solution; use CSV")
	}
	switch p := problem.(type) {
	case *network.Matrix:
		return writeNetwork(w, p.Network(), to)
	case *network.Network:
		return writeNetwork(w, p, to)
	case *network.LP:
		switch to {
		case format.MPS:
			return lpfile.WriteMPS(w, p, nil)
		case format.LP:
			return lpfile.WriteLP(w, p, nil)
		case format.JSON:
			return jsonfile.WriteProgram(w, p)
		}
		n, err := asNetwork(p)
		if err != nil {
			return format.CannotHold(to, "a program that is no network: "+err.Error())
		}
		return writeNetwork(w, n, to)
	case *network.MDP:
		if to == format.CSV {
			return table.WriteProcess(w, p)
		}
	}
	return format.CannotHold(to, "a decision process")
}

// plainNetwork returns a network that states with nodes and arcs alone what no format has words for.
func plainNetwork(n *network.Network) (*network.Network, error) {
	restated, err := network.Restate(n, network.Question{})
	switch {
	case err != nil:
		return nil, err
	case restated != nil && restated.Widest != nil:
		return nil, network.Errorf(network.CodeBadInput, "no format can hold a maximum flow with costs")
	case restated != nil:
		n = restated.Plain.(*network.Network)
	}
	balanced := n.Balanced(n.Balance)
	if balanced != n && n.Names != nil {
		balanced.Names[n.Nodes()] = format.UnusedName(n.Names, "unmatched")
	}
	return balanced, nil
}

func writeNetwork(w io.Writer, n *network.Network, to string) error {
	n, err := plainNetwork(n)
	if err != nil {
		return err
	}
	if to == format.CSV || to == format.JSON {
		if err := admitNames(n, to); err != nil {
			return err
		}
	}
	switch to {
	case format.DIMACS:
		return dimacs.Write(w, n)
	case format.CSV:
		return table.WriteArcs(w, n)
	case format.JSON:
		return jsonfile.WriteNetwork(w, n)
	case format.MPS:
		return lpfile.WriteMPS(w, n.LP(), n)
	case format.LP:
		return lpfile.WriteLP(w, n.LP(), n)
	}
	return format.CannotHold(to, "anything: flowd does not know it")
}

// admitNames refuses two names that a reader would take for one node.
func admitNames(n *network.Network, to string) error {
	byKey := map[string]string{}
	for _, name := range n.Names {
		if other, taken := byKey[text.NameKey(name)]; taken {
			return format.CannotHold(to, fmt.Sprintf("both %.40q and %.40q, which it would read as one node", other, name))
		}
		byKey[text.NameKey(name)] = name
	}
	return nil
}

// asNetwork is the inverse of [network.Network.LP].
func asNetwork(p *network.LP) (*network.Network, error) {
	if p.Maximize || p.Constant != 0 {
		return nil, errors.New("it is a maximum, or has a constant")
	}
	n, named := &network.Network{Budgets: p.Budgets}, false
	for i, row := range p.Rows {
		if row.Lower != row.Upper {
			return nil, fmt.Errorf("%s is no equation", p.RowName(i))
		}
		n.Supply.Append(network.FloatDecimal(row.Lower))
		n.Names = append(n.Names, cmp.Or(row.Name, format.RowName(i)))
		named = named || cmp.Or(row.Name, format.RowName(i)) != format.RowName(i)
	}
	if !named {
		n.Names = nil
	}
	for j, c := range p.Columns {
		e := slices.SortedFunc(slices.Values(c.Entries), func(a, b network.Entry) int { return cmp.Compare(b.Value, a.Value) })
		if v, ok := lpfile.LoopAt(c.Name); ok && len(e) == 0 && v < len(p.Rows) {
			e = []network.Entry{{Row: v, Value: 1}, {Row: v, Value: -1}}
		}
		if len(e) != 2 || e[0].Value != 1 || e[1].Value != -1 || math.IsInf(c.Lower, 0) {
			return nil, fmt.Errorf("%s needs a lower bound, and just the entries 1 and -1", p.ColumnName(j))
		}
		n.AddArc(network.Arc{
			Tail: e[0].Row, Head: e[1].Row, Cost: network.FloatDecimal(c.Cost), Curve: c.Curve,
			Lower: network.FloatDecimal(c.Lower), Upper: network.FloatDecimal(c.Upper),
		})
	}
	return n, n.Validate()
}

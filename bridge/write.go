package bridge

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/network"
)

// Format is a kind of file.
type Format string

// The formats that flowd writes.
const (
	DIMACS Format = "dimacs"
	CSV    Format = "csv"
	JSON   Format = "json"
	MPS    Format = "mps"
	LP     Format = "lp"   // CPLEX LP
	XLSX   Format = "xlsx" // for solutions only
)

func cannotHold(format Format, what string) error {
	return network.Errorf(network.CodeBadInput, "the format %s cannot hold %s", format, what)
}

// Write writes a problem. If the format cannot hold its meaning, the error is a
// [*network.Error] that says what would be lost. [Losses] lists what else does not carry over.
func Write(w io.Writer, problem network.Problem, format Format) error {
	if err := problem.Validate(); err != nil {
		return err
	}
	if format == XLSX {
		return cannotHold(format, "a problem, only a solution; use CSV")
	}
	switch p := problem.(type) {
	case *network.Matrix:
		return writeNetwork(w, p.Network(), format)
	case *network.Network:
		return writeNetwork(w, p, format)
	case *network.LP:
		switch format {
		case MPS:
			return writeMPS(w, p, nil)
		case LP:
			return writeLP(w, p, nil)
		case JSON:
			return writeProgramJSON(w, p)
		}
		n, err := asNetwork(p)
		if err != nil {
			return cannotHold(format, "a program that is no network: "+err.Error())
		}
		return writeNetwork(w, n, format)
	case *network.MDP:
		if format == CSV {
			return writeMDP(w, p)
		}
	}
	return cannotHold(format, "a decision process")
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
		balanced.Names[n.Nodes()] = unusedName(n.Names, "unmatched")
	}
	return balanced, nil
}

func writeNetwork(w io.Writer, n *network.Network, format Format) error {
	n, err := plainNetwork(n)
	if err != nil {
		return err
	}
	switch format {
	case DIMACS:
		return writeDIMACS(w, n)
	case CSV:
		return writeArcTable(w, n)
	case JSON:
		return writeNetworkJSON(w, n)
	case MPS:
		return writeMPS(w, n.LP(), n)
	case LP:
		return writeLP(w, n.LP(), n)
	}
	return cannotHold(format, "anything: flowd does not know it")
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
		n.Names = append(n.Names, cmp.Or(row.Name, mpsRow(i)))
		named = named || cmp.Or(row.Name, mpsRow(i)) != mpsRow(i)
	}
	if !named {
		n.Names = nil
	}
	for j, c := range p.Columns {
		e := slices.SortedFunc(slices.Values(c.Entries), func(a, b network.Entry) int { return cmp.Compare(b.Value, a.Value) })
		if v, ok := loopAt(c.Name); ok && len(e) == 0 && v < len(p.Rows) {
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

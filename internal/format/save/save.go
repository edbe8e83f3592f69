package save

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/jsonfile"
	"github.com/flowd-engine/flowd/internal/format/lpfile"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// asProgram is the features of a plain network that [network.Network.LP] keeps.
const asProgram = feature.Network | feature.MaximumFlow | feature.Convex

// linearMultiflow is the features of a multiflow that a program can state.
const linearMultiflow = feature.Commodities | feature.Limits

// takes has the features that each format's writers take: in a plain network, in a multiflow, and in any other problem.
var takes = map[string]struct{ network, multiflow, other feature.Set }{
	format.DIMACS: {network: feature.Network | feature.MaximumFlow},
	format.CSV:    {network: feature.Network | feature.Quadratic | feature.Breaks, other: feature.Process},
	format.JSON: {
		network:   feature.Network | feature.MaximumFlow | feature.Convex,
		multiflow: linearMultiflow | feature.Congestion,
		other:     feature.Program | feature.Convex,
	},
	format.MPS: {network: asProgram, multiflow: linearMultiflow, other: feature.Program | feature.Quadratic},
	format.LP:  {network: asProgram, multiflow: linearMultiflow, other: feature.Program | feature.Quadratic | feature.Budgets},
}

func admit(problem network.Problem, taken feature.Set, to string) error {
	if refused := feature.Of(problem) &^ taken; refused != 0 {
		return format.CannotHold(to, refused.String())
	}
	return nil
}

// Problem writes a problem. If the format cannot hold its meaning, the error is a
// [*network.Error] that says what would be lost. [Losses] lists what else does not carry over.
func Problem(w io.Writer, problem network.Problem, to string) error {
	if err := problem.Validate(); err != nil {
		return err
	}
	if to == format.XLSX {
		return format.CannotHold(to, "a problem, only a solution; use CSV")
	}
	if _, known := takes[to]; !known {
		return format.CannotHold(to, "anything: flowd does not know it")
	}
	switch p := problem.(type) {
	case *network.Matrix:
		return writeNetwork(w, p.Network(), to)
	case *network.Network:
		return writeNetwork(w, p, to)
	case *network.Plan:
		return writePlan(w, p, to)
	case *network.Multiflow:
		return writeMultiflow(w, p, to)
	case *network.LP:
		if takes[to].other.Has(feature.Program) {
			return writeProgram(w, p, nil, to)
		}
		n, err := asNetwork(p)
		if err != nil {
			return format.CannotHold(to, "a program that is no network: "+err.Error())
		}
		return writeNetwork(w, n, to)
	}
	if err := admit(problem, takes[to].other, to); err != nil {
		return err
	}
	return table.WriteProcess(w, problem.(*network.MDP))
}

// writeProgram is given the network that the program states, if there is one.
func writeProgram(w io.Writer, p *network.LP, n *network.Network, to string) error {
	if err := admit(p, takes[to].other, to); err != nil {
		return err
	}
	switch to {
	case format.MPS:
		return lpfile.WriteMPS(w, p, n)
	case format.LP:
		return lpfile.WriteLP(w, p, n)
	}
	return jsonfile.WriteProgram(w, p)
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
	if err := admit(n, takes[to].network, to); err != nil {
		return err
	}
	if to == format.CSV || to == format.JSON {
		if err := admitNames(n.Names, "node", to); err != nil {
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
	}
	return writeProgram(w, n.LP(), n, to)
}

// admitNames refuses two names that a reader would take for one.
func admitNames(names []string, noun, to string) error {
	byKey := map[string]string{}
	for _, name := range names {
		if other, taken := byKey[text.NameKey(name)]; taken {
			return format.CannotHold(to, fmt.Sprintf("both %.40q and %.40q, which it would read as one %s", other, name, noun))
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

package lpfile

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// loopMark joins a self-loop's name to its node's number, since it has no entries to show it.
const loopMark = "_LOOP_AT_"

// loopSuffix returns what follows the name of arc a. The network may be nil.
func loopSuffix(n *network.Network, a int) string {
	if n == nil || n.Tail[a] != n.Head[a] {
		return ""
	}
	return fmt.Sprint(loopMark, n.Tail[a]+1)
}

// LoopAt returns the node of the self-loop that a column's name stands for, if it stands for one.
func LoopAt(name string) (node int, ok bool) {
	_, digits, _ := strings.Cut(name, loopMark)
	v, err := strconv.Atoi(digits)
	return v - 1, err == nil && v >= 1
}

var plainMPSName = format.NewPattern(`^[A-Za-z0-9_.][\w.,:#()\[\]+/-]{0,254}$`)

// isPlainMPSName leaves out the names of the sets, by which some readers tell whether a line names its set.
func isPlainMPSName(name string) bool {
	return plainMPSName().MatchString(name) && name != "RHS" && name != "RANGE" && name != "BOUND"
}

// mpsWriter writes free MPS, a section in each buffer.
type mpsWriter struct {
	speller
	head, rows, columns, rhs, ranges, bounds, quadratic bytes.Buffer
}

// WriteMPS writes a program. If it was generated from a network, n is that network, and gives the exact numbers.
func WriteMPS(w io.Writer, p *network.LP, n *network.Network) error {
	if len(p.Budgets) > 0 {
		return format.CannotHold(format.MPS, "quadratic constraints")
	}
	m := new(mpsWriter)
	m.speller = newSpeller(&m.head, '*', isPlainMPSName)
	rows := make([]string, len(p.Rows))
	m.head.WriteString("NAME FLOWD FREE\n")
	if p.Maximize {
		m.head.WriteString("OBJSENSE\n MAX\n")
	}
	m.rows.WriteString(" N OBJECTIVE\n")
	if p.Constant != 0 {
		fmt.Fprintln(&m.rhs, " RHS OBJECTIVE", -p.Constant)
	}
	for i, row := range p.Rows {
		var supply any
		rows[i] = m.name(row.Name, format.RowName(i))
		if n != nil {
			supply = n.Supply.At(i)
		}
		m.row(rows[i], row, supply)
	}
	for j, c := range p.Columns {
		if len(c.Curve.Breaks) > 0 {
			return format.CannotHold(format.MPS, "piecewise-linear costs")
		}
		name := m.name(c.Name, format.ColumnName(j)) + loopSuffix(n, j)
		var cost, lower, upper any = c.Cost, nil, nil
		if n != nil {
			lower, upper = n.Lower.At(j), n.Upper.At(j)
			if n.Kind != network.MaxFlow {
				cost = n.Cost.At(j)
			}
		}
		fmt.Fprintln(&m.columns, "", name, "OBJECTIVE", cost)
		for _, e := range c.Entries {
			fmt.Fprintln(&m.columns, "", name, rows[e.Row], e.Value)
		}
		m.limits(name, c, lower, upper)
	}
	if m.tooLarge {
		return format.CannotHold(format.MPS, hugeBound)
	}
	for _, section := range []struct {
		heading string
		lines   *bytes.Buffer
	}{
		{"ROWS", &m.rows}, {"COLUMNS", &m.columns}, {"RHS", &m.rhs},
		{"RANGES", &m.ranges}, {"BOUNDS", &m.bounds}, {"QUADOBJ", &m.quadratic},
	} {
		if section.lines.Len() > 0 {
			fmt.Fprintf(&m.head, "%s\n%s", section.heading, section.lines)
		}
	}
	_, err := fmt.Fprintf(w, "%sENDATA\n", &m.head)
	return err
}

func (m *mpsWriter) row(name string, row network.Row, supply any) {
	kind, rhs := "G", row.Lower
	switch width := row.Upper - row.Lower; {
	case width == 0:
		kind = "E"
	case math.IsInf(row.Lower, 0) || !math.IsInf(width, 0) && row.Lower+width != row.Upper:
		// There is no lower bound, or the range would not reach the upper one exactly from it.
		kind, rhs = "L", row.Upper
	}
	fmt.Fprintln(&m.rows, "", kind, name)
	if math.IsInf(rhs, 0) {
		fmt.Fprintln(&m.rhs, " RHS", name, writtenInfinity)
	} else if rhs != 0 {
		fmt.Fprintln(&m.rhs, " RHS", name, m.bound(rhs, supply))
	}
	if width := row.Upper - row.Lower; width != 0 && !math.IsInf(width, 0) {
		fmt.Fprintln(&m.ranges, " RANGE", name, m.bound(width, nil))
	}
}

func (m *mpsWriter) limits(name string, c network.Column, lower, upper any) {
	if math.IsInf(c.Lower, 0) {
		fmt.Fprintln(&m.bounds, " MI BOUND", name)
	} else if c.Lower != 0 {
		fmt.Fprintln(&m.bounds, " LO BOUND", name, m.bound(c.Lower, lower))
	}
	if !math.IsInf(c.Upper, 0) {
		fmt.Fprintln(&m.bounds, " UP BOUND", name, m.bound(c.Upper, upper))
	}
	if c.Curve.Quadratic != 0 {
		fmt.Fprintln(&m.quadratic, "", name, name, 2*c.Curve.Quadratic)
	}
}

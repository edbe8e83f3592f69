package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Named is a network whose nodes are numbered as their names first appear.
type Named struct {
	network.Network
	index map[string]int
	uses  []int32 // of each name
	// respelt is a whole number that has come both as 3 and as 3.0, or "".
	respelt string
}

// Node returns the number of a name, adding a node if it is new.
func (n *Named) Node(name string) (v int, isNew bool) {
	key := text.NameKey(name)
	v, known := n.index[key]
	if !known {
		if n.index == nil {
			n.index = map[string]int{}
		}
		v = len(n.Names)
		n.index[key] = len(n.Names)
		n.Names = append(n.Names, name)
		n.uses = append(n.uses, 0)
		n.Supply.Append(network.Decimal{})
	}
	if first := n.Names[v]; first != name && text.WithoutZeroFraction(first) == text.WithoutZeroFraction(name) {
		n.respelt = cmp.Or(n.respelt, max(first, name))
	}
	n.uses[v]++
	return v, !known
}

// Known is [Named.Node] for a name that has come before in just this spelling. It is quick, and allocates nothing.
func (n *Named) Known(name []byte) (v int, known bool) {
	v, known = n.index[string(name)]
	if !known || len(n.Names[v]) != len(name) {
		return 0, false
	}
	n.uses[v]++
	return v, true
}

// Numbered returns a network with no arcs, whose nodes are named by their numbers.
func Numbered(nodes int) *Named { return WithNames(&network.Network{Supply: network.Zeros(nodes)}) }

// Has reports whether a name is a node's.
func (n *Named) Has(name string) bool {
	_, known := n.index[text.NameKey(name)]
	return known
}

// WithNames returns a network under its names, or under its nodes' numbers if it has none.
func WithNames(plain *network.Network) *Named {
	n := new(Named)
	for v := range plain.Nodes() {
		n.Node(NodeName(plain, v))
		n.uses[v]++ // Its own reader has warned of any slip.
	}
	names := n.Names
	n.Network = *plain
	n.Names = names
	return n
}

// nameWarnings warns of names that look like slips, each of which makes a node of its own.
// A maximum flow's source or sink may well appear only once.
func (n *Named) nameWarnings(maxFlow bool) (warnings []string) {
	spelt := map[string]string{} // names by their lower case
	for v, name := range n.Names {
		lower := strings.ToLower(name)
		other, clash := spelt[lower]
		if !clash {
			spelt[lower] = name
		}
		switch {
		case clash:
			warnings = append(warnings, fmt.Sprintf("%.40q and %.40q differ only in case, and are two nodes", name, other))
		case n.uses[v] == 1 && !maxFlow:
			const format = "the name %.40q appears only once, so no flow can use its node; is it misspelt?"
			warnings = append(warnings, fmt.Sprintf(format, name))
		}
		if len(warnings) == ExamplesShown {
			break
		}
	}
	return warnings
}

// Finish warns of doubtful names, and drops names that are only the nodes' numbers.
func (n *Named) Finish(s *Source) {
	if n.respelt != "" {
		s.Notef("names such as %.40q and %.40q are read as one node", text.WithoutZeroFraction(n.respelt), n.respelt)
		for v, name := range n.Names {
			n.Names[v] = text.WithoutZeroFraction(name)
		}
	}
	for v, name := range n.Names {
		if name != strconv.Itoa(v+1) {
			s.Warnings = append(s.Warnings, n.nameWarnings(s.MaxFlow)...)
			return
		}
	}
	n.Names = nil
}

// NodeName returns a node's name, or its number if nodes have no names.
func NodeName(n *network.Network, v int) string { return nameOrNumber(n.Names, v) }

func nameOrNumber(names []string, v int) string {
	if names == nil {
		return strconv.Itoa(v + 1)
	}
	return names[v]
}

// UnusedName returns a name that is not among some others, and is as like the given one as can be.
func UnusedName(names []string, name string) string {
	for slices.Contains(names, name) {
		name += "'"
	}
	return name
}

// RowName returns the name that is written for a program's row that has none.
func RowName(i int) string { return "R" + strconv.Itoa(i+1) }

// ColumnName returns the name that is written for a program's column that has none.
func ColumnName(j int) string { return "X" + strconv.Itoa(j+1) }

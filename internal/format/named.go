package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/flowd-engine/flowd/network"
)

// Named is a network whose nodes are numbered as their names first appear.
type Named struct {
	network.Network
	index map[string]int
	uses  []int32 // of each name
}

// NameKey makes names equal that no reader could tell apart: é whether or not its accent is a
// character of its own, and a space whether or not a line may break there.
func NameKey(name string) string { return strings.ReplaceAll(norm.NFC.String(name), "\u00a0", " ") }

// Node returns the number of a name, adding a node if it is new.
func (n *Named) Node(name string) (v int, isNew bool) {
	key := NameKey(name)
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
	n.uses[v]++
	return v, !known
}

// Has reports whether a name is a node's.
func (n *Named) Has(name string) bool {
	_, known := n.index[NameKey(name)]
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

// Finish drops names that are only the nodes' numbers.
func (n *Named) Finish(s *Source) {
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

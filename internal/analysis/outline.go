package analysis

import (
	"slices"
	"strconv"
	"strings"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Outline is the nodes and arcs of any kind of network, as the user knows them.
type Outline struct {
	Nodes      int
	Names      []string // nil if the nodes go by number
	Tail, Head []int32
	// TwoWay reports whether an arc may be used either way.
	TwoWay func(a int) bool

	numbers map[string][]int // by the key of each name, once it is needed
}

// OutlineOf returns nil for a problem that is no network. If undirected is set, so is every arc.
func OutlineOf(problem network.Problem, undirected bool) *Outline {
	o := new(Outline)
	switch p := problem.(type) {
	case *network.Matrix:
		return OutlineOf(p.Network(), undirected)
	case *network.Network:
		o.Nodes, o.Names, o.Tail, o.Head = p.Nodes(), p.Names, p.Tail, p.Head
		o.TwoWay = func(a int) bool { return undirected || p.Undirected && (p.OneWay == nil || !p.OneWay[a]) }
	case *network.Multiflow:
		o.Nodes, o.Names, o.TwoWay = p.Nodes, p.Names, func(a int) bool { return undirected || p.Arcs[a].Undirected }
		for _, arc := range p.Arcs {
			o.Tail, o.Head = append(o.Tail, int32(arc.Tail)), append(o.Head, int32(arc.Head))
		}
	case *network.Plan:
		o.Nodes, o.Names, o.TwoWay = p.Nodes, p.Names, func(a int) bool { return undirected || p.Arcs[a].Undirected }
		for _, arc := range p.Arcs {
			o.Tail, o.Head = append(o.Tail, int32(arc.Tail)), append(o.Head, int32(arc.Head))
		}
	default:
		return nil
	}
	return o
}

// Name returns a node's name, or its number from 1.
func (o *Outline) Name(v int) string {
	if o.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return o.Names[v]
}

// Ends returns the names of an arc's ends.
func (o *Outline) Ends(a int) (from, to string) {
	return o.Name(int(o.Tail[a])), o.Name(int(o.Head[a]))
}

// Match returns, in order, the nodes whose names a pattern matches. One goroutine at a time may call it.
func (o *Outline) Match(pattern string) []int {
	key := text.NameKey(pattern)
	if strings.Contains(pattern, "*") {
		return text.Matching(pattern, o.Nodes, o.Name)
	}
	if o.Names == nil {
		if id, err := strconv.Atoi(key); err == nil && id >= 1 && id <= o.Nodes {
			return []int{id - 1}
		}
		return nil
	}
	if o.numbers == nil {
		o.numbers = make(map[string][]int, o.Nodes)
		for v, name := range o.Names {
			o.numbers[text.NameKey(name)] = append(o.numbers[text.NameKey(name)], v)
		}
	}
	if nodes := o.numbers[key]; nodes != nil {
		return nodes
	}
	return text.Matching(pattern, o.Nodes, o.Name)
}

// MatchAll returns, in order, the nodes that any of an option's patterns match. One that matches none is an error.
func (o *Outline) MatchAll(option string, patterns []string) (nodes []int, _ error) {
	for _, pattern := range patterns {
		matched := o.Match(pattern)
		if len(matched) == 0 {
			return nil, network.Errorf(network.CodeBadOption, "%s is %.80q, which matches no node", option, pattern)
		}
		nodes = append(nodes, matched...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes), nil
}

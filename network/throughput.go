package network

import "strconv"

// Throughput limits what may enter a node over arcs, and puts a cost on each unit that does.
type Throughput struct {
	Node           int
	Capacity, Cost Decimal
	Uncapacitated  bool
}

func (n *Network) validateThroughputs() error {
	seen := make(map[int]bool, len(n.Throughputs))
	for _, t := range n.Throughputs {
		switch {
		case uint(t.Node) >= uint(n.Nodes()) || seen[t.Node]:
			return Errorf(CodeBadInput, "a throughput is of node %d, which is unknown or has one already", t.Node+1)
		case !t.Cost.isFinite() || !t.Uncapacitated && (!t.Capacity.isFinite() || t.Capacity.Sign() < 0):
			return Errorf(CodeBadInput, "%s has the throughput %v at the cost %v; "+
				"both must be finite, and the first not negative",
				n.nodeList([]int{t.Node + 1}), t.Capacity, t.Cost)
		}
		seen[t.Node] = true
	}
	return nil
}

// split returns a copy with no Throughputs. Each becomes a new arc, from a new node that
// takes over the incoming arcs. The slice entry gives, by node, where arcs now enter it.
func (n *Network) split() (out *Network, entry []int) {
	out, entry = n.Clone(), make([]int, n.Nodes())
	out.Throughputs = nil
	for v := range entry {
		entry[v] = v
	}
	taken := setOf(n.Names)
	for _, t := range n.Throughputs {
		entry[t.Node] = out.addNode(n.nodeName(t.Node)+" (entry)", taken)
	}
	for a, head := range n.Head {
		out.Head[a] = int32(entry[head])
	}
	for _, t := range n.Throughputs {
		out.AddArc(Arc{Tail: entry[t.Node], Head: t.Node, Upper: t.Capacity, Cost: t.Cost, Uncapacitated: t.Uncapacitated})
	}
	return out, entry
}

// addNode adds a node with no supply. If nodes have names, it gets one that is not taken.
func (n *Network) addNode(name string, taken map[string]bool) int {
	if n.Names != nil {
		for taken[name] {
			name += "'"
		}
		taken[name] = true
		n.Names = append(n.Names, name)
	}
	n.Supply.Append(Decimal{})
	return n.Nodes() - 1
}

func (n *Network) nodeName(v int) string {
	if n.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return n.Names[v]
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

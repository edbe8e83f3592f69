package matrix

import "math/big"

// plant makes the first basis from the first so many candidates, of which the earlier are the likelier to have flow.
// The supplies decide the flows. Where that would make one negative, the subtree hangs on the root instead.
func (t *tree) plant(c *candidates, used int, supply []big.Int) {
	nodes := len(supply)
	// degree counts a node's arcs in the forest, and arcs has their numbers xor-ed, which is enough to peel leaves.
	degree, arcs := make([]int32, nodes), make([]int32, nodes)
	parts := newParts(supply)
	for a := range int32(used) {
		if joined := parts.join(c.row[a], c.column[a]); joined {
			for _, v := range [...]int32{c.row[a], c.column[a]} {
				degree[v]++
				arcs[v] ^= a
			}
		}
	}
	for v := range supply {
		t.flow[v].Set(&supply[v])
	}
	for first := range int32(nodes) {
		for v := first; degree[v] == 1 && parts.parent[v] != v; {
			a := arcs[v]
			parent := c.row[a] ^ c.column[a] ^ v
			t.hang(v, parent, a)
			degree[v], degree[parent], arcs[parent] = 0, degree[parent]-1, arcs[parent]^a
			v = parent
		}
	}
	for v := range int32(nodes) {
		if parts.parent[v] == v {
			t.hang(v, t.root(), none)
		}
	}
	for top := t.nodes[t.root()].child; top != none; top = t.nodes[top].next {
		t.reprice(top)
	}
}

// hang attaches a subtree, whose net supply stands in for its flow until now.
func (t *tree) hang(v, parent, arc int32) {
	flow := &t.flow[v]
	up := flow.Sign() > 0
	if up != (v < t.rows) {
		parent, arc = t.root(), none
	}
	t.flow[parent].Add(&t.flow[parent], flow)
	flow.Abs(flow)
	t.attach(v, parent)
	t.nodes[v].arc, t.nodes[v].up = arc, up
}

// parts is a union-find of nodes. A part is known by its largest node, which can best take up an imbalance.
type parts struct {
	parent []int32
	supply []big.Int
}

func newParts(supply []big.Int) parts {
	p := parts{make([]int32, len(supply)), supply}
	for v := range p.parent {
		p.parent[v] = int32(v)
	}
	return p
}

func (p parts) find(v int32) int32 {
	for p.parent[v] != v {
		p.parent[v] = p.parent[p.parent[v]]
		v = p.parent[v]
	}
	return v
}

// join reports whether a row and a column were in different parts.
func (p parts) join(row, column int32) bool {
	smaller, larger := p.find(row), p.find(column)
	if p.supply[smaller].CmpAbs(&p.supply[larger]) > 0 {
		smaller, larger = larger, smaller
	}
	p.parent[smaller] = larger
	return smaller != larger
}

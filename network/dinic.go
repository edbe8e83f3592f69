package network

import "context"

// residualGraph finds a maximum flow by Dinic's method, in O(nodes²·arcs) exact steps at worst.
// It is plain on purpose: the checker must share no code with the solvers of flows.
type residualGraph struct {
	out [][]int32 // the arcs that leave each node

	// These have an entry for each arc. The reverse of arc a is a^1.
	head []int32
	room []Decimal
}

func newResidualGraph(nodes int) *residualGraph { return &residualGraph{out: make([][]int32, nodes)} }

func (g *residualGraph) addArc(tail, head int, room Decimal) {
	a := int32(len(g.head))
	g.out[tail] = append(g.out[tail], a)
	g.out[head] = append(g.out[head], a^1)
	g.head = append(g.head, int32(head), int32(tail))
	g.room = append(g.room, room, Decimal{})
}

// maxFlow sends all that it can from the source to the sink, and returns how much that is. The error is ctx's.
func (g *residualGraph) maxFlow(ctx context.Context, source, sink int) (value Decimal, _ error) {
	for ctx.Err() == nil {
		level := g.levels(int32(source))
		if level[sink] == 0 {
			return value, nil
		}
		value = value.Add(g.blockingFlow(int32(source), int32(sink), level))
	}
	return value, ctx.Err()
}

// levels numbers the nodes by their distance over arcs with room. The source has
// level 1, and a node that is out of reach has level 0.
func (g *residualGraph) levels(source int32) []int32 {
	level := make([]int32, len(g.out))
	level[source] = 1
	for queue := []int32{source}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, a := range g.out[v] {
			if w := g.head[a]; level[w] == 0 && g.room[a].Sign() > 0 {
				level[w] = level[v] + 1
				queue = append(queue, w)
			}
		}
	}
	return level
}

// blockingFlow fills paths that go up one level with each arc, until none is left.
func (g *residualGraph) blockingFlow(source, sink int32, level []int32) (value Decimal) {
	tried := make([]int, len(g.out)) // how many of each node's arcs are known to lead nowhere
	var path []int32
	for v := source; tried[source] < len(g.out[source]); {
		switch {
		case v == sink:
			value = value.Add(g.augment(path))
			v, path = source, path[:0]
		case tried[v] == len(g.out[v]): // This is a dead end, so step back.
			v = g.head[path[len(path)-1]^1]
			path = path[:len(path)-1]
			tried[v]++
		default:
			a := g.out[v][tried[v]]
			if level[g.head[a]] == level[v]+1 && g.room[a].Sign() > 0 {
				path = append(path, a)
				v = g.head[a]
			} else {
				tried[v]++
			}
		}
	}
	return value
}

// augment sends as much along a path as it has room for, and returns that amount.
func (g *residualGraph) augment(path []int32) Decimal {
	amount := g.room[path[0]]
	for _, a := range path {
		if g.room[a].Cmp(amount) < 0 {
			amount = g.room[a]
		}
	}
	for _, a := range path {
		g.room[a] = g.room[a].Sub(amount)
		g.room[a^1] = g.room[a^1].Add(amount)
	}
	return amount
}

package report

import (
	"fmt"
	"slices"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

const (
	// mostNodesDrawn and mostArcsDrawn are as many as a reader can follow.
	mostNodesDrawn, mostArcsDrawn = 80, 160
	// mostArcsWithIdle is the largest network whose unused arcs are drawn too.
	mostArcsWithIdle = 40
	// mostArcsSearched is the largest problem in which to look for a flow small enough to draw.
	mostArcsSearched = 100_000
)

// Drawing is a network with its flow, or with the cut or the cycle that rules out an optimum. The page lays it out.
type Drawing struct {
	Nodes []Node `json:"nodes"`
	Arcs  []Arc  `json:"arcs"`
	// Note says what is not drawn.
	Note string `json:"note,omitempty"`
}

// Node is a node of a drawing.
type Node struct {
	Name string `json:"name"`
	// Supply is what it sends, or less than 0 what it receives. Without a flow, it is what the problem asks.
	Supply string `json:"supply"`
	Mark   Mark   `json:"mark,omitempty"`
}

// Arc is an arc of a drawing. It points the way that its flow goes.
type Arc struct {
	Tail     int    `json:"tail"`
	Head     int    `json:"head"`
	Flow     string `json:"flow,omitempty"`
	Capacity string `json:"capacity,omitempty"`
	Mark     Mark   `json:"mark,omitempty"`
}

// Mark is what a drawing points out about an arc, or about a node's throughput.
type Mark string

const (
	markIdle  Mark = "idle"
	markFull  Mark = "full"
	markCut   Mark = "cut"
	markCycle Mark = "cycle"
)

// drawProblem draws a network. The tables, if there are any, have its nodes' names as the file wrote them.
func (s *Solve) drawProblem(tables []bridge.Table) *Drawing {
	if _, arcs := s.Problem.Size(); arcs > mostArcsSearched {
		return nil
	}
	n, isNetwork := s.Problem.(*network.Network)
	if m, isMatrix := s.Problem.(*network.Matrix); isMatrix {
		n = m.Network()
	} else if !isNetwork {
		return nil
	}
	d := new(Drawing)
	for v := range n.Nodes() {
		d.Nodes = append(d.Nodes, Node{Name: fmt.Sprint(nameOrNumber(n.Names, v)), Supply: n.Supply.At(v).String()})
	}
	for a := range n.Arcs() {
		arc := Arc{Tail: int(n.Tail[a]), Head: int(n.Head[a])}
		if n.Capacitated(a) {
			arc.Capacity = n.Upper.At(a).String()
		}
		d.Arcs = append(d.Arcs, arc)
	}
	if s.Result.Status != network.StatusOptimal {
		s.markObstacles(d)
		return d.reduced()
	}
	if sites := slices.IndexFunc(tables, func(t bridge.Table) bool { return t.Name == "Sites" }); sites >= 0 {
		for v, row := range slices.Collect(tables[sites].Rows) {
			d.Nodes[v].Name = fmt.Sprint(row[0])
		}
	}
	d.carry(&s.Result.Flows)
	for k, t := range n.Throughputs {
		if !t.Uncapacitated && s.Result.Added.Flows.At(k).Cmp(t.Capacity) == 0 {
			d.Nodes[t.Node].Mark = markFull
		}
	}
	return d.reduced()
}

// markObstacles marks the arcs that make a problem infeasible, or the cycle that makes it unbounded.
func (s *Solve) markObstacles(d *Drawing) {
	cut := map[[2]int]bool{}
	for _, arc := range s.Advice.Cut {
		cut[[2]int{arc.Tail, arc.Head}] = true
		if arc.Tail == arc.Head {
			d.Nodes[arc.Tail].Mark = markCut
		}
	}
	for a, arc := range d.Arcs {
		if cut[[2]int{arc.Tail, arc.Head}] || s.Result.Undirected && cut[[2]int{arc.Head, arc.Tail}] {
			d.Arcs[a].Mark = markCut
		}
	}
	if s.Result.Certificate == nil {
		return
	}
	for _, number := range s.Result.Certificate.Cycle {
		if number <= len(d.Arcs) { // Any later arc was added by a restatement.
			d.Arcs[number-1].Mark = markCycle
		}
	}
}

// drawResult draws a flow without its problem. That takes names, since only they tell an arc's ends.
func drawResult(r *network.Result) *Drawing {
	// The total of several commodities, or a flow with losses, does not show what a node supplies.
	if r.Status != network.StatusOptimal || r.Names == nil || len(r.Commodities) > 0 {
		return nil
	}
	if arcs := r.Flows.Len(); arcs != len(r.Names.Arcs) || arcs > mostArcsSearched {
		return nil
	}
	d, numbers := new(Drawing), map[string]int{}
	for v, name := range r.Names.Nodes {
		numbers[name] = v
		d.Nodes = append(d.Nodes, Node{Name: name})
	}
	if len(numbers) < len(d.Nodes) || len(numbers) == 0 { // A matrix may give a row and a column one name.
		return nil
	}
	for _, ends := range r.Names.Arcs {
		d.Arcs = append(d.Arcs, Arc{Tail: numbers[ends[0]], Head: numbers[ends[1]]})
	}
	d.carry(&r.Flows)
	return d.reduced()
}

// carry puts flows on the arcs, and gives each node the supply that those flows take from it.
func (d *Drawing) carry(flows *network.Vector) {
	sent := make([]network.Decimal, len(d.Nodes))
	for a := range d.Arcs {
		arc, flow := &d.Arcs[a], flows.At(a)
		if flow.Sign() < 0 {
			arc.Tail, arc.Head, flow = arc.Head, arc.Tail, flow.Neg()
		}
		sent[arc.Tail] = sent[arc.Tail].Add(flow)
		sent[arc.Head] = sent[arc.Head].Sub(flow)
		arc.Flow = flow.String()
		if flow.Sign() == 0 {
			arc.Mark = markIdle
		} else if arc.Flow == arc.Capacity {
			arc.Mark = markFull
		}
	}
	for v, amount := range sent {
		d.Nodes[v].Supply = amount.String()
	}
}

// reduced leaves out what is idle if there is much to draw. It returns nil if there is still too much, or nothing.
func (d *Drawing) reduced() *Drawing {
	if all := len(d.Arcs); all > mostArcsWithIdle || len(d.Nodes) > mostNodesDrawn {
		d.Arcs = slices.DeleteFunc(d.Arcs, func(a Arc) bool { return a.Mark == markIdle })
		if len(d.Arcs) < all {
			d.dropLoneNodes()
			d.Note = fmt.Sprintf("Only the arcs in use are drawn: %d of %d.", len(d.Arcs), all)
		}
	}
	if len(d.Arcs) == 0 || len(d.Arcs) > mostArcsDrawn || len(d.Nodes) > mostNodesDrawn {
		return nil
	}
	return d
}

func (d *Drawing) dropLoneNodes() {
	used := make([]bool, len(d.Nodes))
	for _, arc := range d.Arcs {
		used[arc.Tail], used[arc.Head] = true, true
	}
	var kept []Node
	numbers := make([]int, len(d.Nodes))
	for v, node := range d.Nodes {
		if used[v] {
			numbers[v] = len(kept)
			kept = append(kept, node)
		}
	}
	d.Nodes = kept
	for a, arc := range d.Arcs {
		d.Arcs[a].Tail, d.Arcs[a].Head = numbers[arc.Tail], numbers[arc.Head]
	}
}

package altstep

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

func init() {
	gob.Register(shardBuilder{})
	gob.Register(nodeBuilder{})
	gob.Register(arcBuilder{})
}

func named(kind string, index int32) string { return kind + "-" + strconv.Itoa(int(index)+1) }

type shardBuilder struct {
	Index   int
	Graph   *partition.Shard
	Far     float64
	Classic bool
}

func (s shardBuilder) Part() mesh.Part {
	if s.Classic {
		return newPlainShard(s.Index, s.Graph, s.Far)
	}
	return newSlicedShard(s.Index, s.Graph, s.Far)
}

func shards(cut []*partition.Shard, far float64, classic bool) (specs []mesh.Spec) {
	for i, g := range cut {
		shard := shardBuilder{Index: i, Graph: g, Far: far, Classic: classic}
		specs = append(specs, mesh.Spec{Name: named("shard", int32(i)), Position: float64(i) / float64(len(cut)), Builder: shard})
	}
	return specs
}

func nodeID(v int32) mesh.ID { return mesh.PartID(int(v)) }

type nodeBuilder struct {
	Node                   int32
	Links                  []link
	Supply, Price, Outflow float64
}

func (s nodeBuilder) Part() mesh.Part {
	return &nodeElement{
		id: nodeID(s.Node), node: s.Node, links: s.Links, outflows: make([]float64, len(s.Links)),
		state: newNodeState(s.Supply, len(s.Links), s.Price, s.Outflow),
	}
}

type arcBuilder struct {
	ID                    mesh.ID
	Arc                   int32
	Ends                  [2]mesh.ID
	Cost, Room, Far, Flow float64
}

func (s arcBuilder) Part() mesh.Part {
	return &arcElement{id: s.ID, arc: s.Arc, ends: s.Ends, cost: s.Cost, room: s.Room, far: s.Far, state: newArcState(s.Flow)}
}

// elements returns a spec for each node and then each arc: the bipartite
// implementation of §6.4.1 of the thesis. An arc goes where its tail does.
func elements(g *partition.Graph, far float64) []mesh.Spec {
	specs := make([]mesh.Spec, g.Nodes())
	arcAt := make([]mesh.ID, len(g.Halves)) // by half
	for v := range int32(g.Nodes()) {
		specs[v] = mesh.Spec{Name: named("node", v), Position: float64(v) / float64(g.Nodes())}
		for h := g.First[v]; h < g.First[v+1]; h++ {
			if g.Arc[h] == 0 {
				continue
			}
			id := mesh.PartID(len(specs))
			arcAt[h], arcAt[g.Halves[h].Twin] = id, id
			arc := arcBuilder{
				ID: id, Arc: g.Arc[h] - 1, Ends: [2]mesh.ID{nodeID(v), nodeID(g.Halves[h].Other)},
				Cost: g.Cost(h), Room: g.Room(h), Far: far, Flow: g.StartFlow(h),
			}
			specs = append(specs, mesh.Spec{Name: named("arc", arc.Arc), Position: specs[v].Position, Builder: arc})
		}
	}
	for v := range int32(g.Nodes()) {
		node := nodeBuilder{Node: v, Supply: g.Supply[v]}
		node.Price, node.Outflow = g.Start(v)
		for h := g.First[v]; h < g.First[v+1]; h++ {
			node.Links = append(node.Links, link{Arc: arcAt[h], Slot: h - g.First[v], Leaves: g.Arc[h] != 0})
		}
		slices.SortFunc(node.Links, func(a, b link) int { return int(a.Arc - b.Arc) })
		specs[v].Builder = node
	}
	return specs
}

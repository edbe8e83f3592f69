package altstep

import (
	"encoding/gob"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

func init() {
	gob.Register(shardSeed{})
	gob.Register(nodeSeed{})
	gob.Register(arcSeed{})
}

func named(kind string, index int32) string { return kind + "-" + strconv.Itoa(int(index)+1) }

type shardSeed struct {
	Index   int
	Graph   *partition.Shard
	Far     float64
	Classic bool
}

func (s shardSeed) Part() mesh.Part {
	if s.Classic {
		return newPlainShard(s.Index, s.Graph, s.Far)
	}
	return newSlicedShard(s.Index, s.Graph, s.Far)
}

func shards(cut []*partition.Shard, far float64, classic bool) (roles []mesh.Role) {
	for i, g := range cut {
		roles = append(roles, mesh.Role{Name: named("shard", int32(i)), Where: float64(i) / float64(len(cut)), Seed: shardSeed{i, g, far, classic}})
	}
	return roles
}

func elementID(index int32) mesh.ID { return mesh.Coordinator + 1 + mesh.ID(index) }

type nodeSeed struct {
	Node                   int32
	Links                  []link
	Supply, Price, Outflow float64
}

func (s nodeSeed) Part() mesh.Part {
	return &nodeElement{
		id: elementID(s.Node), node: s.Node, links: s.Links, outflows: make([]float64, len(s.Links)),
		state: newNodeState(s.Supply, len(s.Links), s.Price, s.Outflow),
	}
}

type arcSeed struct {
	ID                    mesh.ID
	Arc                   int32
	Ends                  [2]mesh.ID
	Cost, Room, Far, Flow float64
}

func (s arcSeed) Part() mesh.Part {
	return &arcElement{id: s.ID, arc: s.Arc, ends: s.Ends, cost: s.Cost, room: s.Room, far: s.Far, state: newArcState(s.Flow)}
}

// elements returns a role for each node and then each arc: the bipartite
// implementation of §6.4.1 of the thesis. An arc goes where its tail does.
func elements(g *partition.Graph, far float64) []mesh.Role {
	roles, arcAt := make([]mesh.Role, g.Nodes()), make([]mesh.ID, len(g.Halves))
	for v := range int32(g.Nodes()) {
		roles[v] = mesh.Role{Name: named("node", v), Where: float64(v) / float64(g.Nodes())}
		for h := g.First[v]; h < g.First[v+1]; h++ {
			if g.Arc[h] == 0 {
				continue
			}
			id := elementID(int32(len(roles)))
			arcAt[h], arcAt[g.Halves[h].Twin] = id, id
			roles = append(roles, mesh.Role{Name: named("arc", g.Arc[h]-1), Where: roles[v].Where, Seed: arcSeed{
				id, g.Arc[h] - 1, [2]mesh.ID{elementID(v), elementID(g.Halves[h].Other)}, g.Cost(h), g.Room(h), far, g.StartFlow(h),
			}})
		}
	}
	for v := range int32(g.Nodes()) {
		seed := nodeSeed{Node: v, Supply: g.Supply[v]}
		seed.Price, seed.Outflow = g.Start(v)
		for h := g.First[v]; h < g.First[v+1]; h++ {
			seed.Links = append(seed.Links, link{Arc: arcAt[h], Slot: h - g.First[v], Leaves: g.Arc[h] != 0})
		}
		slices.SortFunc(seed.Links, func(a, b link) int { return int(a.Arc - b.Arc) })
		roles[v].Seed = seed
	}
	return roles
}

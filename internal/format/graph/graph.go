// Package graph reads the files in which programs keep a graph with attributes: GraphML, LEMON's LGF and TNTP.
// Each becomes two lists, of nodes and of edges, which package table reads as it does any others.
package graph

import (
	"errors"
	"fmt"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// Graph is nodes and edges with their attributes, as a file gives them.
type Graph struct {
	Nodes, Edges *List
	Undirected   bool

	source *format.Source
	named  *format.Named
}

// New returns an empty graph. Its attributes mean what they do in NetworkX.
// The two patterns give the place of a node and of an edge in a message, as "line %d" does.
func New(s *format.Source, nodePlace, edgePlace string) *Graph {
	g := &Graph{source: s, named: new(format.Named), Nodes: newList(nodePlace, "node"), Edges: newList(edgePlace, "from", "to")}
	g.Nodes.listing.Noun, g.Nodes.listing.Known = "node attribute", "supply demand"
	g.Edges.listing.Noun, g.Edges.listing.Known = "edge attribute", "cost capacity directed"
	// A key only tells parallel edges apart, as their order does here.
	g.Edges.listing.Roles = map[string]string{"weight": "cost", "capacity": "capacity", "key": table.Ignore}
	g.Nodes.listing.Roles = map[string]string{"demand": "demand"}
	return g
}

// AddNode starts a node, to which [List.Set] then adds attributes. The place is its line, or its number in its list.
func (g *Graph) AddNode(place int, name string) error {
	if name == "" {
		return errors.New("the node has no id")
	}
	if _, isNew := g.named.Node(name); !isNew {
		return fmt.Errorf("the id %.40q is repeated", name)
	}
	g.Nodes.add(place, name)
	return g.admit()
}

// AddEdge starts an edge, as AddNode does a node.
func (g *Graph) AddEdge(place int, from, to string) error {
	if from == "" || to == "" {
		return errors.New("the edge needs a source and a target")
	}
	g.Edges.add(place, from, to)
	return g.admit()
}

func (g *Graph) admit() error {
	nodes, edges := int64(g.Nodes.Len()), int64(g.Edges.Len())
	limits := &g.source.Limits
	if err := limits.AdmitSize(nodes, edges); err != nil {
		return err
	}
	return limits.AdmitNeed(memory.Footprint(nodes, edges) + g.Nodes.size() + g.Edges.size())
}

// Network reads the graph as a network, whose nodes are numbered in the order in which they were listed.
func (g *Graph) Network() (*network.Network, error) {
	s := g.source
	g.Edges.listing.Undirected = g.Undirected
	if _, err := table.ReadArcs(g.named, g.Edges.listing.Arcs(s)); err != nil {
		return nil, err
	}
	if len(g.Nodes.listing.Headings) == 1 {
		return &g.named.Network, nil
	}
	return &g.named.Network, table.ReadNodes(g.named, g.Nodes.listing.Nodes(s))
}

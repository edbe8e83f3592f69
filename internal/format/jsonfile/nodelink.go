package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// attributes are those of a graph, a node or an edge.
type attributes map[string]json.RawMessage

// nodeLink is a graph as NetworkX's node_link_data writes it.
type nodeLink struct {
	top    attributes
	n      format.Named
	unused map[string]bool
}

// nodeLinkIn returns the graph that a text holds, if it is valid JSON with links or edges.
func nodeLinkIn(raw []byte) (g *nodeLink, ok bool) {
	if !bytes.Contains(raw, []byte(`"links"`)) && !bytes.Contains(raw, []byte(`"edges"`)) {
		return nil, false
	}
	g = &nodeLink{unused: map[string]bool{}}
	err := json.Unmarshal(raw, &g.top)
	return g, err == nil && (g.top["links"] != nil || g.top["edges"] != nil)
}

// take decodes an attribute, if it is there, and removes it.
func (a attributes) take(key string, into any) error {
	raw, found := a[key]
	delete(a, key)
	if found && json.Unmarshal(raw, into) != nil {
		return fmt.Errorf("%s cannot be %.40s", key, raw)
	}
	return nil
}

// name takes a node's id, which may be a string, a number, or the list that a tuple becomes.
func (a attributes) name(key string) (string, error) {
	raw := a[key]
	delete(a, key)
	var name string
	if json.Unmarshal(raw, &name) != nil {
		var compact bytes.Buffer
		_ = json.Compact(&compact, raw) // It fails only for a missing id.
		name = compact.String()
	}
	if name == "" {
		return "", fmt.Errorf("it needs the key %s", key)
	}
	return name, nil
}

func (g *nodeLink) network(s *format.Source) (network.Problem, error) {
	edgesKey := "links"
	if g.top[edgesKey] == nil {
		edgesKey = "edges"
	}
	directed, multigraph := false, true // NetworkX's defaults
	var graph attributes
	var nodes, edges []attributes
	if err := cmp.Or(g.top.take("directed", &directed), g.top.take("multigraph", &multigraph), g.top.take("graph", &graph),
		g.top.take("nodes", &nodes), g.top.take(edgesKey, &edges)); err != nil {
		return nil, network.Errorf(network.CodeBadInput, "%v", err)
	}
	g.n.Undirected = !directed
	if !directed {
		s.Warnings = append(s.Warnings, "the graph is not directed, so each edge may be used either way, within one capacity")
	}
	for i, node := range nodes {
		if err := g.node(node); err != nil {
			return nil, badItem("nodes", i, err.Error())
		}
	}
	joined := map[[2]int]bool{}
	for i, edge := range edges {
		arc, err := g.edge(edge)
		if err != nil {
			return nil, badItem(edgesKey, i, err.Error())
		}
		if ends := [2]int{arc.Tail, arc.Head}; joined[ends] {
			return nil, badItem(edgesKey, i, "it repeats an edge, but the graph is no multigraph")
		} else if !multigraph {
			joined[ends] = true
		}
		g.n.AddArc(arc)
	}
	delete(graph, "name")
	g.leave("graph", graph)
	g.leave("graph", g.top)
	for _, unused := range slices.Sorted(maps.Keys(g.unused)) {
		s.Warnings = append(s.Warnings, unused+" is not used; flowd reads a node's demand, and an edge's weight and capacity")
	}
	return s.Keep(&g.n), nil
}

// leave notes the attributes that have not been taken.
func (g *nodeLink) leave(owner string, rest attributes) {
	const most = 10 * format.ExamplesShown
	for _, key := range slices.Sorted(maps.Keys(rest)) {
		if len(g.unused) < most {
			g.unused[fmt.Sprintf("the %s attribute %.40q", owner, key)] = true
		}
	}
}

func (g *nodeLink) node(a attributes) error {
	name, err := a.name("id")
	var demand *network.Decimal
	if err := cmp.Or(err, a.take("demand", &demand)); err != nil {
		return err
	}
	v, isNew := g.n.Node(name)
	if !isNew {
		return fmt.Errorf("the id %.40q is repeated", name)
	}
	g.n.Supply.Set(v, network.Decimal{}.Sub(orZero(demand)))
	g.leave("node", a)
	return nil
}

func (g *nodeLink) edge(a attributes) (network.Arc, error) {
	from, fromErr := a.name("source")
	to, toErr := a.name("target")
	var item jsonArc
	if err := cmp.Or(fromErr, toErr, a.take("weight", &item.Cost), a.take("capacity", &item.Capacity)); err != nil {
		return network.Arc{}, err
	}
	delete(a, "key") // It only tells parallel edges apart, as their order does here.
	g.leave("edge", a)
	arc, err := item.arc()
	arc.Tail, _ = g.n.Node(from)
	arc.Head, _ = g.n.Node(to)
	return arc, err
}

package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/graph"
	"github.com/flowd-engine/flowd/network"
)

// This file reads a graph as NetworkX's node_link_data writes it.

// attributes are those of a graph, a node or an edge.
type attributes map[string]json.RawMessage

// textOf returns a string without its quotes, and any other value without its spaces.
func textOf(raw json.RawMessage) []byte {
	var quoted string
	if bytes.HasPrefix(raw, []byte{'"'}) && json.Unmarshal(raw, &quoted) == nil {
		return []byte(quoted)
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, raw) // It fails only if there is no value.
	return compact.Bytes()
}

// takeName removes a node's id, which may be a string, a number, or the list that a tuple becomes. It is "" if there is none.
func (a attributes) takeName(key string) string {
	raw := a[key]
	delete(a, key)
	if string(raw) == "null" || string(raw) == notANumber {
		return ""
	}
	return string(textOf(raw))
}

// take decodes an attribute, if it is there, and removes it.
func (a attributes) take(key string, into any) error {
	raw, found := a[key]
	delete(a, key)
	if found && json.Unmarshal(raw, into) != nil {
		return format.BadInput("%s cannot be %.40s", key, raw)
	}
	return nil
}

// setOn gives the attributes to the last item of a list.
func (a attributes) setOn(list *graph.List) error {
	for _, key := range slices.Sorted(maps.Keys(a)) {
		if err := list.Set(key, textOf(a[key])); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) edges(key string) error {
	if r.graph != nil {
		return errors.New("the file has both links and edges")
	}
	r.graph, r.edgesKey = graph.New(r.Source, "nodes: item %d", key+": item %d"), key
	return eachItem(r.in, func(a attributes) error {
		if err := r.graph.AddEdge(r.graph.Edges.Len()+1, a.takeName("source"), a.takeName("target")); err != nil {
			return err
		}
		return a.setOn(r.graph.Edges)
	})
}

func (r *reader) node(number int, raw json.RawMessage) error {
	var a attributes
	if json.Unmarshal(raw, &a) != nil {
		return errors.New("it must be an object")
	}
	if err := r.graph.AddNode(number, a.takeName("id")); err != nil {
		return err
	}
	return a.setOn(r.graph.Nodes)
}

func (r *reader) nodeLink() (network.Problem, error) {
	directed, multigraph := false, true // NetworkX's defaults
	var own attributes
	top := r.others
	if err := cmp.Or(top.take("directed", &directed), top.take("multigraph", &multigraph), top.take("graph", &own)); err != nil {
		return nil, err
	}
	for i, raw := range r.nodes {
		if err := r.node(i+1, raw); err != nil {
			return nil, r.Errorf("nodes: item %d: %w", i+1, err)
		}
	}
	delete(own, "name")
	for _, key := range slices.Concat(slices.Sorted(maps.Keys(own)), slices.Sorted(maps.Keys(top)), r.keys) {
		if key != "nodes" && key != r.edgesKey {
			r.WarnOfSome("the graph attribute %.40q is not used", key)
		}
	}
	r.graph.Undirected = !directed
	n, err := r.graph.Network()
	if err != nil || multigraph {
		return n, err
	}
	joined := map[[2]int32]bool{}
	for a, tail := range n.Tail {
		if joined[[2]int32{tail, n.Head[a]}] {
			return nil, badItem(r.edgesKey, a, "it repeats an edge, but the graph is no multigraph")
		}
		joined[[2]int32{tail, n.Head[a]}] = true
	}
	return n, nil
}

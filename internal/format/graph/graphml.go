package graph

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/markup"
	"github.com/flowd-engine/flowd/network"
)

// graphML reads GraphML, as NetworkX, OSMnx, igraph and yEd write it.
type graphML struct {
	*Graph
	in         *markup.Decoder
	attributes map[string]string // by the ids of their keys
	graphs     int               // at the top
}

// ReadGraphML reads a GraphML file. The nodes of a nested graph count as the outer one's.
func ReadGraphML(s *format.Source, file io.Reader) (network.Problem, error) {
	r := &graphML{
		Graph: New(s, "line %d", "line %d"), in: markup.NewDecoder(file, s.Limits.Nesting), attributes: map[string]string{},
	}
	if err := r.in.Children(r.root); err != nil {
		return nil, format.AtLine(r.in.Line(), err)
	}
	if r.graphs == 0 {
		return nil, format.BadInput("the GraphML file holds no graph")
	}
	return r.Network()
}

func (r *graphML) root(e markup.Element) error {
	if e.Name != "graphml" {
		return fmt.Errorf("the file is XML of the kind %.40q, and the only XML that flowd reads is GraphML", e.Name)
	}
	return r.in.Children(func(e markup.Element) error {
		switch e.Name {
		case "key":
			return r.key(e)
		case "graph":
			r.graphs++
			if r.graphs > 1 {
				return errors.New("the file holds a second graph; give flowd one at a time")
			}
			r.Undirected = e.Attribute("edgedefault") != "directed" // NetworkX too reads it so.
			return r.graph(e)
		}
		return nil
	})
}

func (r *graphML) key(e markup.Element) error {
	name, owner := cmp.Or(e.Attribute("attr.name"), e.Attribute("id")), cmp.Or(e.Attribute("for"), "all")
	r.attributes[e.Attribute("id")] = name
	return r.in.Children(func(e markup.Element) error {
		if e.Name != "default" {
			return nil
		}
		content, err := r.in.Text()
		if err == nil && (owner == "node" || owner == "all") {
			err = r.Nodes.setDefault(name, content)
		}
		if err == nil && (owner == "edge" || owner == "all") {
			err = r.Edges.setDefault(name, content)
		}
		return err
	})
}

func (r *graphML) graph(graph markup.Element) error {
	if own := graph.Attribute("edgedefault"); own != "" && r.Undirected != (own != "directed") {
		return errors.New("a nested graph has another edgedefault than the outer one")
	}
	return r.in.Children(func(e markup.Element) error {
		switch e.Name {
		case "node":
			return r.node(e)
		case "edge":
			return r.edge(e)
		case "hyperedge", "locator":
			return fmt.Errorf("the graph has a %s, which flowd does not read", e.Name)
		}
		return nil
	})
}

func (r *graphML) node(e markup.Element) error {
	if err := r.AddNode(r.in.Line(), e.Attribute("id")); err != nil {
		return err
	}
	return r.data(r.Nodes)
}

func (r *graphML) edge(e markup.Element) error {
	if err := r.AddEdge(r.in.Line(), e.Attribute("source"), e.Attribute("target")); err != nil {
		return err
	}
	if directed := e.Attribute("directed"); directed != "" {
		if err := r.Edges.Set("directed", []byte(directed)); err != nil {
			return err
		}
	}
	return r.data(r.Edges)
}

// data reads the attributes of a list's last item.
func (r *graphML) data(list *List) error {
	items := list.Len()
	return r.in.Children(func(e markup.Element) error {
		switch {
		case e.Name == "graph":
			return r.graph(e)
		case e.Name != "data":
			return nil
		case list.Len() != items:
			return errors.New("data must come before a nested graph")
		}
		name, declared := r.attributes[e.Attribute("key")]
		if !declared {
			return fmt.Errorf("the key %.40q is not declared", e.Attribute("key"))
		}
		content, err := r.in.Text()
		if err != nil {
			return err
		}
		return list.Set(name, content)
	})
}

package jsonfile

import (
	"fmt"
	"io"
	"math"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

type jsonNode struct {
	Name   jsonName         `json:"name"`
	Supply *network.Decimal `json:"supply,omitempty"`
	sharedNode
}

type jsonArc struct {
	From     jsonName         `json:"from"`
	To       jsonName         `json:"to"`
	Cost     *jsonAmount      `json:"cost,omitempty"`
	Capacity *jsonAmount      `json:"capacity,omitempty"`
	Lower    *network.Decimal `json:"lower,omitempty"`
	network.Curve
	sharedArc
}

// jsonAmount is an exact number, or plus infinity.
type jsonAmount struct {
	network.Decimal
	infinite bool
}

func (a *jsonAmount) UnmarshalJSON(raw []byte) error {
	a.infinite = jsonInfinity(raw) > 0
	if a.infinite {
		return nil
	}
	return a.Decimal.UnmarshalJSON(raw)
}

func (a *jsonAmount) MarshalJSON() ([]byte, error) {
	if a.infinite {
		return []byte(`"inf"`), nil
	}
	return a.Decimal.MarshalJSON()
}

func (a jsonArc) arc() (network.Arc, error) {
	arc := network.Arc{Curve: a.Curve, Lower: orZero(a.Lower), Uncapacitated: a.Capacity == nil || a.Capacity.infinite}
	if !arc.Uncapacitated {
		arc.Upper = a.Capacity.Decimal
	}
	if a.Cost == nil {
		return arc, nil
	}
	arc.Cost = a.Cost.Decimal
	if a.Cost.infinite {
		err := format.Forbid(&arc)
		return arc, err
	}
	return arc, nil
}

type jsonBudget struct {
	Name  string     `json:"name,omitempty"`
	Limit *float64   `json:"limit"`
	Terms []jsonTerm `json:"terms"`
}

type jsonTerm struct {
	Arc       float64 `json:"arc"` // from 1
	Linear    float64 `json:"linear,omitempty"`
	Quadratic float64 `json:"quadratic,omitempty"`
}

func orZero(d *network.Decimal) network.Decimal {
	if d == nil {
		return network.Decimal{}
	}
	return *d
}

func unlessZero(d network.Decimal) *network.Decimal {
	if d.Sign() == 0 {
		return nil
	}
	return &d
}

func badItem(list string, index int, cause string) error {
	return network.Errorf(network.CodeBadInput, "%s: item %d: %s", list, index+1, cause)
}

func (doc *document) network(s *format.Source) (network.Problem, error) {
	var n format.Named
	for i, node := range doc.Nodes {
		v, isNew := n.Node(string(node.Name))
		if !isNew || node.Name == "" {
			return nil, badItem("nodes", i, "its name is missing or repeated")
		}
		n.Supply.Set(v, orZero(node.Supply))
	}
	maxFlow := doc.Source != nil || doc.Sink != nil
	for i, a := range doc.Arcs {
		arc, err := a.arc()
		if err != nil {
			return nil, badItem("arcs", i, err.Error())
		}
		if a.From == "" || a.To == "" || a.Cost == nil && !maxFlow {
			return nil, badItem("arcs", i, "it needs from, to and cost")
		}
		arc.Tail, _ = n.Node(string(a.From))
		arc.Head, _ = n.Node(string(a.To))
		n.AddArc(arc)
		if err := s.AdmitSize(int64(n.Nodes()), int64(n.Arcs())); err != nil {
			return nil, err
		}
	}
	if maxFlow {
		if doc.Source == nil || doc.Sink == nil {
			return nil, network.Errorf(network.CodeBadInput, "a maximum flow problem needs both a source and a sink")
		}
		var newSource, newSink bool
		n.Source, newSource = n.Node(string(*doc.Source))
		n.Sink, newSink = n.Node(string(*doc.Sink))
		if newSource || newSink {
			return nil, network.Errorf(network.CodeBadInput,
				"the source %.40q or the sink %.40q is no node", *doc.Source, *doc.Sink)
		}
		n.Kind = network.MaxFlow
	}
	for i, b := range doc.Budgets {
		if b.Limit == nil {
			return nil, badItem("budgets", i, "it needs a limit")
		}
		budget := network.Budget{Name: b.Name, Limit: *b.Limit}
		for _, t := range b.Terms {
			if t.Arc != math.Trunc(t.Arc) || t.Arc < 1 || t.Arc > float64(n.Arcs()) {
				return nil, badItem("budgets", i, fmt.Sprintf("there is no arc %v: the arcs are 1 to %d", t.Arc, n.Arcs()))
			}
			budget.Terms = append(budget.Terms, network.Term{Index: int(t.Arc) - 1, Linear: t.Linear, Quadratic: t.Quadratic})
		}
		n.Budgets = append(n.Budgets, budget)
	}
	return s.Keep(&n), nil
}

// WriteNetwork writes a network with its names.
func WriteNetwork(w io.Writer, n *network.Network) error {
	doc := &document{Arcs: []jsonArc{}}
	name := func(v int) jsonName { return jsonName(format.NodeName(n, v)) }
	if n.Kind == network.MaxFlow {
		doc.Source, doc.Sink = new(name(n.Source)), new(name(n.Sink))
	}
	for v := range n.Nodes() {
		if name(v) == "" {
			return format.CannotHold(format.JSON, "a node whose name is empty")
		}
		doc.Nodes = append(doc.Nodes, jsonNode{Name: name(v), Supply: unlessZero(n.Supply.At(v))})
	}
	for a := range n.Arcs() {
		arc := n.Arc(a)
		item := jsonArc{From: name(arc.Tail), To: name(arc.Head), Lower: unlessZero(arc.Lower), Curve: arc.Curve}
		item.Cost = &jsonAmount{Decimal: arc.Cost}
		if !arc.Uncapacitated {
			item.Capacity = &jsonAmount{Decimal: arc.Upper}
		}
		doc.Arcs = append(doc.Arcs, item)
	}
	for _, b := range n.Budgets {
		item := jsonBudget{Name: b.Name, Limit: &b.Limit}
		for _, t := range b.Terms {
			item.Terms = append(item.Terms, jsonTerm{float64(t.Index + 1), t.Linear, t.Quadratic})
		}
		doc.Budgets = append(doc.Budgets, item)
	}
	return writeDocument(w, doc)
}

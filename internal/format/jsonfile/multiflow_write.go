package jsonfile

import (
	"io"
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// WriteMultiflow writes a problem with commodities, yields or trips, with its names.
func WriteMultiflow(w io.Writer, m *network.Multiflow) error {
	if slices.Contains(m.Names, "") || slices.Contains(m.Commodities, "") {
		return format.CannotHold(format.JSON, "a node or a commodity whose name is empty")
	}
	doc := &document{
		Maximize: m.Maximize, Balance: m.Balance, Congestion: m.Congestion, Nodes: sharedNodes(m), Arcs: sharedArcs(m),
	}
	for _, name := range m.Commodities {
		doc.Commodities = append(doc.Commodities, jsonName(name))
	}
	for _, t := range m.Trips {
		origin, destination := jsonName(m.NodeName(t.Origin)), jsonName(m.NodeName(t.Destination))
		doc.Trips = append(doc.Trips, jsonTrip{origin, destination, new(jsonNumber(t.Amount))})
	}
	return writeDocument(w, doc)
}

func sharedNodes(m *network.Multiflow) []jsonNode {
	nodes, commodities := make([]jsonNode, m.Nodes), m.CommodityNames()
	for v := range nodes {
		nodes[v].Name = jsonName(m.NodeName(v))
	}
	for _, v := range m.Zones {
		nodes[v].Zone = true
	}
	places := map[[2]int]int{}
	own := func(v, k int) *jsonNodeTerms {
		if _, listed := places[[2]int{v, k}]; !listed {
			places[[2]int{v, k}] = len(nodes[v].Commodities)
			nodes[v].Commodities = append(nodes[v].Commodities, jsonNodeTerms{Name: jsonName(commodities[k])})
		}
		return &nodes[v].Commodities[places[[2]int{v, k}]]
	}
	for _, s := range m.Supplies {
		own(s.Node, s.Commodity).Supply += jsonNumber(s.Amount)
	}
	for _, t := range m.NodeTerms {
		capacity, cost := unlessInfinite(t.Capacity), new(jsonNumber(t.Cost))
		if t.Commodity == network.AllCommodities {
			nodes[t.Node].Capacity, nodes[t.Node].Cost = capacity, cost
			continue
		}
		terms := own(t.Node, t.Commodity)
		terms.Capacity, terms.Cost = capacity, cost
	}
	return nodes
}

func sharedArcs(m *network.Multiflow) []jsonArc {
	arcs, commodities := make([]jsonArc, len(m.Arcs)), m.CommodityNames()
	b, power := usualDelay(m)
	for a, arc := range m.Arcs {
		arcs[a] = jsonArc{
			From: jsonName(m.NodeName(arc.Tail)), To: jsonName(m.NodeName(arc.Head)),
			Cost: unlessInfinite(arc.Cost), Capacity: unlessInfinite(arc.Capacity),
			Lower: unlessZero(network.FloatDecimal(arc.Lower)),
			sharedArc: sharedArc{
				Yield: unlessUsual(arc.Yield, 1), Reserved: arc.Reserved, Undirected: arc.Undirected,
				B: unlessUsual(arc.B, b), Power: unlessUsual(arc.Power, power),
			},
		}
	}
	for i, t := range m.Terms {
		own := jsonTerms{
			Name: jsonName(commodities[t.Commodity]), Capacity: unlessInfinite(t.Capacity), Lower: jsonNumber(t.Lower),
		}
		if capacity, isForbidden := m.Forbidden[i]; isForbidden {
			own.Cost, own.Capacity = &jsonAmount{infinite: true}, unlessInfinite(capacity)
		} else if t.Cost != m.Arcs[t.Arc].Cost {
			own.Cost = unlessInfinite(t.Cost)
		}
		arcs[t.Arc].Commodities = append(arcs[t.Arc].Commodities, own)
	}
	return arcs
}

func unlessInfinite(x float64) *jsonAmount {
	if math.IsInf(x, 1) {
		return nil
	}
	return &jsonAmount{Decimal: network.FloatDecimal(x)}
}

func unlessUsual(x, usual float64) *jsonNumber {
	if x == usual {
		return nil
	}
	return new(jsonNumber(x))
}

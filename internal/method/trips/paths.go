package trips

import (
	"math"
	"slices"

	"github.com/flowd-engine/flowd/internal/commodity"
	"github.com/flowd-engine/flowd/internal/shortest"
	"github.com/flowd-engine/flowd/network"
)

// roads is the network on which trips travel.
type roads struct {
	Nodes int
	Links []shortest.Link
	Zones []int
}

// origin is a node with the trips that leave it.
type origin struct {
	Node  int32
	Trips []trip
}

type trip struct {
	Number, Destination int32
	Amount              float64
	Paths               []path
}

type path struct {
	// Arcs leads from the destination back to the origin.
	Arcs []int32
	Flow float64
	// idle counts the rounds for which it has had no flow.
	idle int
}

func roadsOf(m *network.Multiflow) roads {
	r := roads{Nodes: m.Nodes, Zones: m.Zones}
	for _, arc := range m.Arcs {
		r.Links = append(r.Links, shortest.Link{From: int32(arc.Tail), To: int32(arc.Head)})
	}
	return r
}

// originsOf lists the origins in the order of their commodities. It leaves out the trips that need not travel.
func originsOf(m *network.Multiflow) (origins []origin) {
	place := map[int]int{}
	for i, t := range m.Trips {
		if _, seen := place[t.Origin]; !seen {
			place[t.Origin], origins = len(origins), append(origins, origin{Node: int32(t.Origin)})
		}
		if o := &origins[place[t.Origin]]; t.Amount > 0 && t.Destination != t.Origin {
			o.Trips = append(o.Trips, trip{Number: int32(i), Destination: int32(t.Destination), Amount: t.Amount})
		}
	}
	return origins
}

func (p *path) length(lengths []float64) (sum float64) {
	for _, a := range p.Arcs {
		sum += lengths[a]
	}
	return sum
}

// pricer finds the shortest paths of some origins.
type pricer struct {
	*roads
	search  *shortest.Search
	targets []int32
	walked  []int32
}

func newPricer(r *roads) *pricer {
	return &pricer{roads: r, search: shortest.NewGraph(r.Nodes, r.Links, r.Zones).NewSearch()}
}

// price renews the paths of some origins.
// It returns what their trips would cost on the shortest, which is infinite if one has none.
func (p *pricer) price(origins []origin, lengths []float64) (least float64) {
	p.search.SetLengths(lengths)
	for _, o := range origins {
		if len(o.Trips) == 0 {
			continue
		}
		p.targets = p.targets[:0]
		for _, t := range o.Trips {
			p.targets = append(p.targets, t.Destination)
		}
		distance := p.search.From(o.Node, p.targets...)
		for i := range o.Trips {
			t := &o.Trips[i]
			least += t.Amount * distance[t.Destination]
			if best := t.prune(lengths, distance[t.Destination]); distance[t.Destination] < best*(1-leastSaving) {
				p.addShortest(o.Node, t)
			}
		}
	}
	return least
}

// prune drops the paths that have long carried nothing, and the dear ones at once.
// It returns the least length of those that stay.
func (t *trip) prune(lengths []float64, shortest float64) (best float64) {
	best = math.Inf(1)
	kept := t.Paths[:0]
	for _, p := range t.Paths {
		length := p.length(lengths)
		p.idle++
		if p.Flow > 0 {
			p.idle = 0
		}
		dear := length > shortest*(1+leastSaving) && (p.idle > mostIdle || length > shortest*(1+mostExcess))
		if p.Flow > 0 || !dear {
			kept, best = append(kept, p), min(best, length)
		}
	}
	t.Paths = kept
	return best
}

// addShortest gives the path all the flow if it is the trip's first.
func (p *pricer) addShortest(from int32, t *trip) {
	p.walked = p.walked[:0]
	for v := t.Destination; v != from; v = p.Links[p.search.Via(v)].From {
		p.walked = append(p.walked, p.search.Via(v))
	}
	added := path{Arcs: slices.Clone(p.walked)}
	if len(t.Paths) == 0 {
		added.Flow = t.Amount
	}
	t.Paths = append(t.Paths, added)
}

// addLoads adds the flows of some origins to the arcs' loads.
func addLoads(load []float64, origins []origin) {
	for _, o := range origins {
		for _, t := range o.Trips {
			for _, p := range t.Paths {
				for i := 0; p.Flow > 0 && i < len(p.Arcs); i++ {
					load[p.Arcs[i]] += p.Flow
				}
			}
		}
	}
}

// packPaths lists the paths that have flow. Each is its trip's number, its flow, how many arcs it has, and those arcs.
func packPaths(origins []origin) (packed []float64) {
	for _, o := range origins {
		for _, t := range o.Trips {
			for _, p := range t.Paths {
				if p.Flow == 0 {
					continue
				}
				packed = append(packed, float64(t.Number), p.Flow, float64(len(p.Arcs)))
				for _, a := range p.Arcs {
					packed = append(packed, float64(a))
				}
			}
		}
	}
	return packed
}

// unpackPaths returns a problem's origins with some paths. It reports false if those are not of the problem.
func unpackPaths(m *network.Multiflow, packed []float64) (origins []origin, fits bool) {
	origins = originsOf(m)
	byNumber := make(map[float64]*trip, len(m.Trips))
	for _, o := range origins {
		for i := range o.Trips {
			byNumber[float64(o.Trips[i].Number)] = &o.Trips[i]
		}
	}
	for len(packed) >= 3 {
		t, p, count := byNumber[packed[0]], path{Flow: packed[1]}, packed[2]
		if t == nil || !(count >= 0 && count <= float64(len(packed)-3)) {
			return nil, false
		}
		for _, a := range packed[3:][:int(count)] {
			if !(a >= 0 && a < float64(len(m.Arcs))) {
				return nil, false
			}
			p.Arcs = append(p.Arcs, int32(a))
		}
		t.Paths, packed = append(t.Paths, p), packed[3+int(count):]
	}
	return origins, len(packed) == 0
}

// flowsOf adds the paths up by origin and arc.
func flowsOf(m *network.Multiflow, origins []origin) network.Shared {
	flows, load := commodity.Empty(m), make([]float64, len(m.Arcs))
	for k := range origins {
		addLoads(load, origins[k:k+1])
		own := &flows.Commodities[k]
		for a, flow := range load {
			if flow != 0 {
				own.Arcs, own.Flows, load[a] = append(own.Arcs, a+1), append(own.Flows, flow), 0
			}
		}
	}
	return flows
}

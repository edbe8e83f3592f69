package netgen

import (
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// Parameters are NETGEN's fifteen, in its order.
type Parameters struct {
	Seed    int64
	Problem int64 // a label, with no effect

	Nodes, Sources, Sinks, Arcs int64
	MinCost, MaxCost            int64
	Supply                      int64 // in total

	// TransshipmentSources may have arcs in, and TransshipmentSinks arcs out.
	TransshipmentSources, TransshipmentSinks int64
	// HighCost is the percentage of skeleton arcs that cost MaxCost, and
	// Capacitated that of all arcs whose capacity is drawn, not Supply.
	HighCost, Capacitated    int64
	MinCapacity, MaxCapacity int64
}

type parameter struct {
	name  string
	value *int64
}

func (p *Parameters) table() []parameter {
	return []parameter{
		{"seed", &p.Seed}, {"problem number", &p.Problem}, {"nodes", &p.Nodes}, {"sources", &p.Sources}, {"sinks", &p.Sinks},
		{"arcs", &p.Arcs}, {"minimum cost", &p.MinCost}, {"maximum cost", &p.MaxCost}, {"supply", &p.Supply},
		{"transshipment sources", &p.TransshipmentSources}, {"transshipment sinks", &p.TransshipmentSinks},
		{"high-cost percentage", &p.HighCost}, {"capacitated percentage", &p.Capacitated},
		{"minimum capacity", &p.MinCapacity}, {"maximum capacity", &p.MaxCapacity},
	}
}

func bad(format string, args ...any) error {
	return network.Errorf(network.CodeBadInput, format, args...)
}

// ParseParameters reads the fifteen parameters. The error is a [*network.Error].
func ParseParameters(fields []string) (p Parameters, err error) {
	table := p.table()
	if len(fields) != len(table) {
		return p, bad("NETGEN takes %d parameters, but there are %d", len(table), len(fields))
	}
	for i, parameter := range table {
		*parameter.value, err = strconv.ParseInt(fields[i], 10, 64)
		if err != nil {
			return p, bad("NETGEN's parameter %d (%s) is %.40q, not a whole number", i+1, parameter.name, fields[i])
		}
	}
	return p, nil
}

func (p *Parameters) validate() error {
	const mostElements, largest = 1 << 29, 1 << 60
	for _, limit := range []struct {
		value     *int64
		low, high int64
	}{
		{&p.Nodes, 2, mostElements}, {&p.Sources, 1, p.Nodes - 1}, {&p.Sinks, 1, p.Nodes - p.Sources},
		{&p.TransshipmentSources, 0, p.Sources}, {&p.TransshipmentSinks, 0, p.Sinks},
		{&p.Arcs, p.skeletonArcs(), min(p.possibleArcs(), mostElements-1)},
		{&p.MinCost, -largest, largest}, {&p.MaxCost, p.MinCost, largest}, {&p.Supply, max(p.Sources, p.Sinks), largest},
		{&p.HighCost, 0, 100}, {&p.Capacitated, 0, 100}, {&p.MinCapacity, 0, largest}, {&p.MaxCapacity, p.MinCapacity, largest},
	} {
		for i, parameter := range p.table() {
			if v := *limit.value; parameter.value == limit.value && (v < limit.low || v > limit.high) {
				return bad("NETGEN's parameter %d (%s) is %d, but with the others it must be from %d to %d",
					i+1, parameter.name, v, limit.low, limit.high)
			}
		}
	}
	return nil
}

// Sources come first and sinks last. Arcs leave the nodes below tails, and enter
// those from firstHead on.
func (p *Parameters) tails() int64     { return p.Nodes - p.Sinks + p.TransshipmentSinks }
func (p *Parameters) firstHead() int64 { return p.Sources - p.TransshipmentSources }

func (p *Parameters) skeletonArcs() int64 { return p.Nodes - min(p.Sources, p.Sinks) }

func (p *Parameters) possibleArcs() int64 {
	return p.tails()*(p.Nodes-p.firstHead()) - (p.tails() - p.firstHead())
}

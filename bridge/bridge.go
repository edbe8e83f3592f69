// Package bridge reads and writes problem files. [Read] recognises a format by its
// content, whatever the compression, encoding or line ends; docs/formats.md
// describes each.
package bridge

import (
	"io"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/load"
	"github.com/flowd-engine/flowd/network"
)

// Option changes how [Read] reads.
type Option func(*request)

// request keeps an internal type out of the signature of [Option].
type request format.Source

// WithNodes gives a network a table of its nodes, with their supplies, demands, throughputs and handling costs.
func WithNodes(r io.Reader) Option { return func(s *request) { s.Nodes = r } }

// ForMaxFlow says whether a source and a sink will be named. If so, a table of arcs needs no costs,
// and a square matrix, or the one number beside each arc, holds capacities.
func ForMaxFlow(named bool) Option { return func(s *request) { s.MaxFlow = named } }

// WithEnds is [ForMaxFlow] with the names or ids of the sources and the sinks, which a TNTP file with zones needs.
// With none, it asks for no maximum flow.
func WithEnds(sources, sinks []string) Option {
	return func(s *request) { s.Sources, s.Sinks, s.MaxFlow = sources, sinks, len(sources)+len(sinks) > 0 }
}

// WithColumns gives headings their roles, as in "Qty=demand". "Notes=ignore" sets a column or a sheet aside.
func WithColumns(assignments ...string) Option {
	return func(s *request) {
		for _, text := range assignments {
			s.Columns = append(s.Columns, format.NewAssignment(text))
		}
	}
}

// InBatches reads a network that is too large to hold. The file must be DIMACS, of the kind "min".
//
// take is given the arcs in order, some thousands at a time, as a network that is valid only during the call.
// The first batch has no arcs. An error from take ends the reading. [Read] returns the nodes with their supplies, and no arcs.
func InBatches(take func(*network.Network) error) Option {
	return func(s *request) { s.Batches = take }
}

// WithMatrices lets [Read] return a [*network.Matrix] for a matrix, and for a DIMACS file that is a large,
// full or nearly full one. That takes a third of the memory of the network that it stands for.
func WithMatrices() Option { return func(s *request) { s.Matrices = true } }

// WithLayout has [Read] note the file's layout. A nil layout notes nothing.
func WithLayout(l *Layout) Option {
	return func(s *request) {
		if l != nil {
			s.Layout = &l.noted
		}
	}
}

// Limits bound what [Read] takes in. See [network.Limits] for the fields and their defaults.
type Limits = network.Limits

// WithLimits replaces the default limits.
func WithLimits(l Limits) Option { return func(s *request) { s.Limits = format.Limits(l) } }

// Read reads a problem, and returns it with warnings about what it had to assume.
// The error is a [*network.Error] that names the place and the cause.
func Read(r io.Reader, options ...Option) (_ network.Problem, warnings []string, _ error) {
	s := new(request)
	for _, option := range options {
		option(s)
	}
	problem, err := load.Problem((*format.Source)(s), r)
	if err != nil {
		return nil, nil, err
	}
	return problem, s.Warnings, nil
}

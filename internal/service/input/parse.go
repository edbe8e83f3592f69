package input

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/planner"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// Parsed is a problem with its options, and with the warnings of its reader.
type Parsed struct {
	Problem   network.Problem
	Options   config.Options
	Scenarios []network.Scenario
	Warnings  []string
}

// Study returns the problem with all that is asked about it.
func (p *Parsed) Study(env job.Env) (*planner.Study, error) {
	env.Scenarios = p.Scenarios
	return planner.New(p.Problem, p.Options, env)
}

// Options reads options from their texts, by name.
func Options(texts map[string]string) (options config.Options, _ error) {
	for name, text := range texts {
		if err := options.Set(name, text); err != nil {
			return options, err
		}
	}
	return options, nil
}

// Parse reads a problem within some limits.
func Parse(ctx context.Context, in store.Input, options map[string]string, limits network.Limits) (p Parsed, err error) {
	p.Options, err = Options(options)
	if err != nil {
		return p, err
	}
	var failure error
	reading := []bridge.Option{
		bridge.WithLimits(limits), bridge.WithMatrices(), bridge.ForScenarios(in.Scenarios != nil),
		bridge.WithEnds(p.Options.Source.Names(), p.Options.Sink.Names()), bridge.WithColumns(p.Options.Columns.Assignments()...),
	}
	if in.Scenarios != nil { // The layout has the units that the scenarios must share.
		reading = append(reading, bridge.WithLayout(new(bridge.Layout)))
	}
	if in.Nodes != nil {
		if in.Nodes.Size > limits.Memory/2 {
			return p, network.Errorf(network.CodeTooLarge,
				"the table of nodes has %d MB, which is past half of jobs.memory", in.Nodes.Size>>20)
		}
		reading = append(reading, bridge.WithNodes(watchedReader{in.Nodes.Open(ctx), &failure}))
	}
	p.Problem, p.Warnings, err = bridge.Read(watchedReader{in.Problem.Open(ctx), &failure}, reading...)
	if err == nil && in.Scenarios != nil {
		var warnings []string
		p.Scenarios, warnings, err = bridge.ReadScenarios(watchedReader{in.Scenarios.Open(ctx), &failure}, reading...)
		p.Warnings = append(p.Warnings, warnings...)
	}
	return p, cmp.Or(failure, err)
}

// watchedReader keeps a failure of the store, which a parser or a decompressor might report as bad input.
type watchedReader struct {
	io.Reader
	failure *error
}

func (w watchedReader) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		*w.failure = err
	}
	return n, err
}

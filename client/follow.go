package client

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// catchUpEvery is how long a follower goes without an event before it asks whether it has missed one.
const catchUpEvery = 5 * time.Second

// Follow calls take with the model's current version and each later one, until ctx ends, take fails or the model is closed.
//
// Events are not stored, so some may be missed. Follow then skips to the current version, and works out its changes.
// Either way, the changes lead from the flows of the last answer that take got. Before the first, all flows are 0.
func (m *Model) Follow(ctx context.Context, take func(*network.Answer) error) error {
	if err := m.validate(); err != nil {
		return err
	}
	events := make(chan *nats.Msg, 1024)
	sub, err := m.client.conn.ChanSubscribe(m.client.prefix.Model(m.name, api.Changes), events)
	if err != nil {
		return err
	}
	defer func() { _ = sub.Unsubscribe() }()
	f := follower{model: m, version: -1, flows: map[int]network.Change{}}
	answer, err := f.catchUp(ctx)
	for err == nil {
		if answer != nil {
			f.note(answer)
			if err := take(answer); err != nil {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case msg := <-events:
			answer, err = f.receive(ctx, msg)
		case <-time.After(catchUpEvery):
			answer, err = f.poll(ctx)
		}
	}
	return err
}

// follower is what a caller of [Model.Follow] has been told. Its methods return a nil answer if there is nothing new.
type follower struct {
	model   *Model
	version int64
	flows   map[int]network.Change // those that are not zero
	// inStep says that flows are those of the model's last optimal version, to which the next changes refer.
	inStep bool
}

func (f *follower) note(answer *network.Answer) {
	f.version = answer.Version
	for _, c := range answer.Changes {
		f.flows[c.Arc] = c
		if c.Flow.Sign() == 0 {
			delete(f.flows, c.Arc)
		}
	}
}

func (f *follower) receive(ctx context.Context, msg *nats.Msg) (*network.Answer, error) {
	answer := new(network.Answer)
	err := json.Unmarshal(msg.Data, answer)
	switch {
	case err == nil && answer.Version <= f.version && answer.Version > 0:
		return nil, nil //nolint:nilnil // It was published twice.
	case err != nil || answer.Version != f.version+1 || !f.inStep:
		return f.catchUp(ctx)
	}
	answer, err = fetched(ctx, f.model.client, answer, answer.Object)
	if api.HasCode(err, network.CodeNotFound) { // Later versions have displaced it.
		return f.catchUp(ctx)
	}
	return answer, err
}

// poll spares a large model a request for all its flows, if the list shows that it has not changed.
func (f *follower) poll(ctx context.Context) (*network.Answer, error) {
	if s := f.model.status(ctx); s.Name != "" && s.Version == f.version {
		return nil, nil //nolint:nilnil // Nothing is new.
	}
	return f.catchUp(ctx)
}

func (f *follower) catchUp(ctx context.Context) (*network.Answer, error) {
	r, err := f.model.Get(ctx)
	if err != nil {
		return nil, err
	}
	answer := &network.Answer{
		Version: r.Version, Status: r.Status, Objective: r.Objective, Exact: r.Exact, Method: r.Method,
		SolveSeconds: r.SolveSeconds, Explanation: r.Explanation, Certificate: r.Certificate, Changes: []network.Change{},
	}
	if f.inStep = r.Status == network.StatusOptimal; f.inStep {
		answer.Changes = f.changesTo(r)
	}
	if r.Version == f.version && len(answer.Changes) == 0 {
		return nil, nil //nolint:nilnil // Nothing is new.
	}
	return answer, nil
}

func (f *follower) changesTo(r *network.ModelResult) []network.Change {
	changes, carrying := []network.Change{}, map[int]bool{}
	for i := range r.Flows.Len() {
		arc, flow := i+1, r.Flows.At(i)
		if r.ArcNumbers != nil {
			arc = r.ArcNumbers[i]
		}
		if flow.Sign() == 0 {
			continue
		}
		carrying[arc] = true
		change := network.Change{Arc: arc, Flow: flow}
		if r.Names != nil && i < len(r.Names.Arcs) {
			change.From, change.To = r.Names.Arcs[i][0], r.Names.Arcs[i][1]
		}
		if flow.Cmp(f.flows[arc].Flow) != 0 {
			changes = append(changes, change)
		}
	}
	for arc, change := range f.flows {
		if !carrying[arc] {
			change.Flow = network.Decimal{}
			changes = append(changes, change)
		}
	}
	slices.SortFunc(changes, func(a, b network.Change) int { return a.Arc - b.Arc })
	return changes
}

// Package live is a network that stays solved while it is edited.
//
// A model holds its network twice. The table has the user's exact numbers, and the flows that were last
// reported. The mirror has the same in int64, where package repair mends what a batch has disturbed.
// What the repair finds is checked against the table, arc by moved arc, so no step of a small batch
// reads the whole network. If the repair runs out of budget, the simplex goes on from its point.
// If that runs out too, or the batch is large, or the numbers are too wide for the mirror, the engine solves the whole network.
package live

import (
	"cmp"
	"context"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/network"
)

// Model is a live model. One goroutine at a time may use it.
type Model struct {
	// Admit, if set, is asked after each batch is applied, and before each solve of the whole network.
	Admit Admit

	table   *table
	options config.Options // for a solve of the whole network
	env     job.Env

	// mirror is nil before the first optimum, and where the numbers are too wide. The prices are then in prices.
	mirror *mirror
	prices network.Vector
	// coldWork is what a solve from cold last took, and wholeMethod what last solved the whole network.
	coldWork    int64
	wholeMethod string

	// latest is the current version's answer, less its changes. While stale is set, the prices do not prove it.
	latest network.Answer
	stale  bool
}

// Admit may refuse a model that has so many of the user's nodes and arcs, and needs about so many bytes.
type Admit func(nodes, arcs int, bytes int64) error

// Open solves a problem, and returns it as a model with the answer of version 0. It copies the problem.
// The error is ctx's, or a [*network.Error].
func Open(ctx context.Context, problem network.Problem, options config.Options, env job.Env) (*Model, *network.Answer, error) {
	return OpenAdmitted(ctx, problem, options, env, nil)
}

// OpenAdmitted is [Open] for a model that has an Admit from its first solve on.
func OpenAdmitted(
	ctx context.Context, problem network.Problem, options config.Options, env job.Env, admit Admit,
) (*Model, *network.Answer, error) {
	began := time.Now()
	j, err := engine.NewJob(problem, options, env)
	if err != nil {
		return nil, nil, err
	}
	options.Balance = j.Balance // It may be a configured default.
	q, err := restate.Ask(problem, options)
	if err != nil {
		return nil, nil, err
	}
	if err := refusal(q, options); err != nil {
		return nil, nil, err
	}
	m := newModel(newTable(q), options, env)
	m.Admit = admit
	answer, err := m.solve(ctx)
	if err != nil {
		return nil, nil, err
	}
	m.publish(answer, began)
	return m, answer, nil
}

func newModel(t *table, options config.Options, env job.Env) *Model {
	// The table has taken in the question, and a model is always exact.
	options.Maximize, options.Undirected, options.Balance = false, false, ""
	env.Defaults.Balance, env.Defaults.Finish, env.WarmStart = "", "", nil
	return &Model{table: t, options: options, env: env}
}

// takes is the features that a table can keep through edits.
const takes = feature.Network | feature.Matrix | feature.Maximize | feature.Undirected | feature.Throughputs | feature.Limits

// refusal returns nil if a model can hold the question.
func refusal(q *restate.Question, o config.Options) error {
	switch refused := feature.Of(q.Given) &^ (takes | feature.Most); {
	case refused != 0:
		return network.Errorf(network.CodeBadInput,
			"a live model must be a minimum-cost network with linear costs, and cannot hold %s", refused)
	case o.Source != "" || o.Sink != "" || o.Finish == config.FinishNone || o.Workers > 1:
		return network.Errorf(network.CodeBadOption, "source, sink, workers and finish none do not apply to a live model")
	case o.HasQuestions():
		return network.Errorf(network.CodeBadOption, "routes, ranges and each-closed do not apply to a live model")
	case q.Features().Has(feature.Most):
		return network.Errorf(network.CodeBadOption,
			"balance most does not apply to a live model: give each supply a dear arc by which it may go unserved")
	}
	return nil
}

// Edit applies a batch and returns the next version's answer. After an error the model is as it was.
// The error is ctx's, or a [*network.Error].
func (m *Model) Edit(ctx context.Context, edits []network.Edit) (*network.Answer, error) {
	began, t := time.Now(), m.table
	added, err := t.apply(edits)
	if err == nil && m.Admit != nil {
		err = m.admit(Footprint(t.net.Size()))
	}
	if err := cmp.Or(err, ctx.Err()); err != nil {
		t.rollBack()
		return nil, err
	}
	answer, err := m.solve(ctx)
	if err != nil {
		t.rollBack()
		m.dropMirror()
		m.stale = true
		return nil, err
	}
	answer.Version, answer.Added = m.latest.Version+1, added
	m.publish(answer, began)
	return answer, nil
}

func (m *Model) publish(answer *network.Answer, began time.Time) {
	answer.SolveSeconds = time.Since(began).Seconds()
	m.latest, m.stale = *answer, false
	m.latest.Changes = nil
	m.table.journal = journal{}
}

// Latest returns the current version's answer, less its changes.
func (m *Model) Latest() network.Answer { return m.latest }

// Size returns the numbers of nodes and arcs that the user has in the model.
func (m *Model) Size() (nodes, arcs int) { return m.table.nodes.given, m.table.arcs.given }

func (m *Model) admit(bytes int64) error {
	nodes, arcs := m.Size()
	return m.Admit(nodes, arcs, bytes)
}

// Footprint estimates the least bytes that it takes to hold and to solve a model.
// Wide numbers and some methods take more, which a model tells its Admit before it needs them.
func Footprint(nodes, arcs int) int64 {
	return held(nodes, arcs) + memory.Footprint(int64(nodes), int64(arcs))
}

// held estimates the bytes that a model holds between batches.
func held(nodes, arcs int) int64 { return bytesPerNode*int64(nodes) + bytesPerArc*int64(arcs) }

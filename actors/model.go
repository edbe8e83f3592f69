package actors

import (
	"context"
	"sync"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/live"
	"github.com/flowd-engine/flowd/network"
)

// Model is a minimum-cost network that stays solved while it is edited. Several goroutines may use it.
type Model struct {
	mu   sync.Mutex
	live *live.Model
}

// Open solves a network or a matrix, and returns it as a model with the answer of version 0. It copies the problem.
// The error is ctx's, or a [*network.Error].
func Open(
	ctx context.Context, problem network.Problem, options config.Options, extras ...Option,
) (*Model, *network.Answer, error) {
	m, answer, err := live.Open(ctx, problem, options, environment(extras))
	if err != nil {
		return nil, nil, err
	}
	return &Model{live: m}, answer, nil
}

// Edit applies a batch, and returns the checked answer of the next version. Its cost follows what the batch
// disturbs. After an error the model is as it was. The error is ctx's, or a [*network.Error] that names the edit at fault.
func (m *Model) Edit(ctx context.Context, edits ...network.Edit) (*network.Answer, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.live.Edit(ctx, edits)
}

// Result returns the whole result of the current version.
func (m *Model) Result(ctx context.Context) (*network.ModelResult, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.live.Result(ctx)
}

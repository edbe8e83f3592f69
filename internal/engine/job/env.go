package job

import (
	"context"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// Env is what a solve takes from the program around it. It is internal, so that the
// daemon can set more than package actors promises.
type Env struct {
	// Defaults fill in the options that are not set, where they apply.
	Defaults config.Options
	// ElementLimit is the most arcs for which grain "auto" means elements.
	ElementLimit int
	// WarmStart, if set, is an earlier result to start from.
	WarmStart *network.Result
	// Scenarios are to be compared with the problem. Package planner does that, and no driver reads them.
	Scenarios []network.Scenario
	// Spent, if set, is told at the end how much work the solve took.
	Spent func(work int64)
	// Progress, if set, takes reports from one goroutine at a time.
	Progress func(network.Progress)
	// Trace, if set, takes those reports, and between them the measurements that an iteration makes anyway.
	Trace *trace.Trace
	// Worker names this process among the groups of actors.
	Worker string
	// EveryStep asks for reports close enough together to draw a short solve.
	EveryStep bool
	// Log takes the stack of a panic.
	Log *slog.Logger
	// Conn carries the actors' messages under Subject. If it is nil, transport
	// "nats" starts a server of its own. Silence is how long actors may go unheard.
	Conn    *nats.Conn
	Subject string
	Silence time.Duration
	// Cluster, if set, takes a checkpoint about once in CheckpointEvery. If that is 0, it takes one at every chance.
	Cluster         Cluster
	CheckpointEvery time.Duration
}

// DefaultEnv returns the environment of a solve with no daemon and no configuration.
func DefaultEnv() Env {
	return Env{ElementLimit: config.Default().Actors.ElementLimit, Log: slog.Default()}
}

// Cluster is the other daemons, and the store that they share.
type Cluster interface {
	// Peers lists the other daemons, the least busy first.
	Peers(ctx context.Context) []Peer
	// Assign has a peer run a share of the actors until the run ends.
	Assign(ctx context.Context, peer Peer, share *host.Share) error
	// Save stores a checkpoint, if it can. Load returns the last one, or nil.
	Save(ctx context.Context, c *mesh.Checkpoint)
	Load(ctx context.Context) *mesh.Checkpoint
}

// Peer is a daemon.
type Peer struct{ Name, Instance string }

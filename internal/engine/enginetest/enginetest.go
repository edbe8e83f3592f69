// Package enginetest holds what the tests of the engine's drivers share.
package enginetest

import (
	"context"
	"os"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/netgen"
	"github.com/flowd-engine/flowd/network"
)

// Solved solves a problem, and ends the test on an error.
func Solved(t testing.TB, p network.Problem, o config.Options, extras ...func(*job.Env)) *network.Result {
	t.Helper()
	env := job.DefaultEnv()
	for _, extra := range extras {
		extra(&env)
	}
	r, err := engine.Solve(t.Context(), p, o, env)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return r
}

// Sparse is NETGEN's parameters for a network of 32,768 arcs.
const Sparse = "1 1 4096 64 64 32768 1 10000 64000 0 0 100 100 1 1000"

// Generated returns the network for a line of NETGEN's parameters.
func Generated(t testing.TB, line string) *network.Network {
	t.Helper()
	p, err := netgen.ParseParameters(strings.Fields(line))
	if err != nil {
		t.Fatal(err)
	}
	n, err := netgen.Generate(p)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// Store is a cluster of one daemon, which keeps checkpoints in memory.
type Store struct {
	// Saved has every checkpoint, in order.
	Saved []*mesh.Checkpoint
}

// Attach is an extra for [Solved] that takes a checkpoint at every chance.
func (s *Store) Attach(e *job.Env) { e.Cluster = s }

// Peers returns none.
func (*Store) Peers(context.Context) []job.Peer { return nil }

// Assign is never called, since there are no peers.
func (*Store) Assign(context.Context, job.Peer, *host.Share) error { return nil }

// Save keeps a checkpoint.
func (s *Store) Save(_ context.Context, c *mesh.Checkpoint) { s.Saved = append(s.Saved, c) }

// Load returns the last checkpoint, or nil.
func (s *Store) Load(context.Context) *mesh.Checkpoint {
	if len(s.Saved) == 0 {
		return nil
	}
	return s.Saved[len(s.Saved)-1]
}

// ReadFile reads a problem, and ends the test on an error.
func ReadFile(t *testing.T, path string) network.Problem {
	f, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	problem, _, err := bridge.Read(f)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// Package group runs an iterative method's actors, in this process and on other daemons.
// It takes checkpoints, and when a daemon is lost it goes on from the last one without it.
package group

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// Method is an iteration as a group runs it.
type Method interface {
	// Parts makes the parts for so many daemons, from a checkpoint or, given nil, from the start.
	Parts(from *mesh.Checkpoint, daemons int) (coordinator mesh.Part, specs []mesh.Spec)
	// Checkpoint returns where the parts stopped.
	Checkpoint() *mesh.Checkpoint
}

// Group is the actors of one method.
type Group struct {
	// From is where the parts start when they are next made. Nil is the method's own start.
	From *mesh.Checkpoint

	job         *job.Job
	method      Method
	checkpoints *job.Checkpoints // nil if none are taken
	pausing     bool

	host       *host.Host
	stopServer func() // of the in-process server, if there is one
	peers      []job.Peer
	lost       map[job.Peer]bool
	// members has the endpoints that have actors. It is nil until all have taken their shares.
	members []member
}

// New returns a group for the job's own problem, which resumes from the job's checkpoint
// if a method of the same name took it. The caller must close the group.
func New(ctx context.Context, j *job.Job, method Method) *Group {
	g := NewAuxiliary(j, method)
	g.checkpoints = j.NewCheckpoints(j.Name)
	g.From = g.checkpoints.Load(ctx)
	return g
}

// NewAuxiliary returns a group for another problem than the job's own, which has no checkpoints.
func NewAuxiliary(j *job.Job, method Method) *Group {
	host.Prepare() // This overlaps with laying out the method's parts.
	return &Group{job: j, method: method, lost: map[job.Peer]bool{}}
}

// Proceed is asked by a coordinator that would go on. It returns false if the
// coordinator should stop: for want of time, or for a checkpoint, after which Run starts it again.
func (g *Group) Proceed() bool {
	if g.job.IsOutOfTime() {
		return false
	}
	worthSaving := g.job.Ran.Iterations > 0 && !g.job.OutOfIterations()
	g.pausing = g.checkpoints != nil && g.checkpoints.Due() && worthSaving
	return !g.pausing
}

// Run runs the actors until their coordinator stops of its own accord.
func (g *Group) Run(ctx context.Context) error {
	for {
		if err := g.ensureOpen(ctx); err != nil {
			return err
		}
		g.pausing = false
		err := g.runWatched(ctx)
		silence, silent := errors.AsType[*transport.SilenceError](err)
		switch {
		case silent && g.job.Env.Cluster != nil:
			g.markLost(silence)
			g.Close()
		case err != nil || !g.pausing:
			return err
		default:
			g.From = g.checkpoints.Save(ctx, g.method.Checkpoint)
		}
	}
}

// markLost blames no daemon while NATS itself is silent. One that is lost too will not take its next share.
func (g *Group) markLost(silence *transport.SilenceError) {
	const promptly = 100 * time.Millisecond
	endpoint, _ := strconv.Atoi(silence.Peer)
	if endpoint <= 0 || silence.LostPeer {
		return
	}
	if err := g.job.Env.Conn.FlushTimeout(promptly); err == nil {
		g.lost[g.peers[endpoint-1]] = true
	}
}

// ensureOpen makes the parts for the daemons that are to be had, and hands out their
// shares. It starts again without any daemon that does not take its share.
func (g *Group) ensureOpen(ctx context.Context) error {
	for g.host == nil {
		if err := ctx.Err(); err != nil {
			return err
		}
		g.peers = g.availablePeers(ctx)
		whole, err := g.openHere()
		if err != nil {
			return err
		}
		if taken := g.assignShares(ctx, whole); !taken {
			g.Close()
		}
	}
	return nil
}

func (g *Group) availablePeers(ctx context.Context) []job.Peer {
	cluster, wanted := g.job.Env.Cluster, g.job.Workers-1
	if cluster == nil || wanted <= 0 {
		return nil
	}
	peers := slices.DeleteFunc(cluster.Peers(ctx), func(p job.Peer) bool { return g.lost[p] })
	return peers[:min(len(peers), wanted)]
}

// openHere starts this process's actors, and returns the share that has every part.
func (g *Group) openHere() (whole host.Share, err error) {
	env := &g.job.Env
	if g.From != nil {
		g.job.Ran.ResumedFrom = g.From.Iterations
	}
	whole = host.Share{
		Subject:   cmp.Or(env.Subject, "flow.actor.solve.1") + "-" + strconv.Itoa(g.job.NextGroup()),
		Endpoints: 1 + len(g.peers),
		Silence:   cmp.Or(env.Silence, time.Minute),
		All:       g.job.Transport == config.TransportNATS,
	}
	coordinator, specs := g.method.Parts(g.From, whole.Endpoints)
	whole.Specs = specs
	conn := env.Conn
	if conn == nil && whole.All {
		conn, g.stopServer, err = transport.InProcess()
		if err != nil {
			return whole, err
		}
	}
	g.host, err = whole.Open(conn, coordinator)
	return whole, err
}

// assignShares reports whether every peer took its share.
func (g *Group) assignShares(ctx context.Context, whole host.Share) bool {
	var names []string
	members := []member{{g.job.Env.Worker, 0, whole.Actors(0)}}
	for i, peer := range g.peers {
		share, busy := whole.For(i + 1)
		if !busy {
			continue
		}
		if err := g.job.Env.Cluster.Assign(ctx, peer, share); err != nil {
			g.lost[peer] = true
			return false
		}
		names, members = append(names, peer.Name), append(members, member{peer.Name, i + 1, whole.Actors(i + 1)})
	}
	g.members = members
	if len(members) > 1 {
		g.job.Spread = g.activity
	}
	g.job.Ran.Workers, g.job.Ran.Warnings = names, nil
	if workers := 1 + len(names); workers < g.job.Workers {
		g.job.Ran.Warnings = []string{fmt.Sprintf("%d workers were asked for, and the job ended on %d", g.job.Workers, workers)}
	}
	return true
}

// Close stops the actors. It may be called again.
func (g *Group) Close() {
	if g.host != nil {
		g.host.Close()
		g.job.Ran.Actors, g.job.Spread, g.members = g.activity(), nil, nil
	}
	if g.stopServer != nil {
		g.stopServer()
	}
	g.host, g.stopServer = nil, nil
}

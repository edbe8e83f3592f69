package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine/env"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/transport"
)

// iterative is a method as an ensemble runs it.
type iterative interface {
	// cast makes the parts for so many daemons, from a checkpoint or, given nil, from the start.
	cast(from *mesh.Checkpoint, daemons int) (coordinator mesh.Part, roles []mesh.Role)
	// checkpoint returns where the parts stopped.
	checkpoint() *mesh.Checkpoint
}

// ensemble is a method's actors, here and on other daemons. It takes checkpoints,
// and when a daemon is lost it goes on from the last one without it.
type ensemble struct {
	*job
	method iterative

	host  *host.Host
	stop  func() // the in-process server, if there is one
	peers []env.Peer
	lost  map[env.Peer]bool

	last     *mesh.Checkpoint
	nextSave time.Time
	pausing  bool
}

// newEnsemble needs the job's method to be set. The caller must close it.
func (j *job) newEnsemble(ctx context.Context, method iterative) *ensemble {
	host.Prepare() // while the method lays out its parts
	e := &ensemble{job: j, method: method, lost: map[env.Peer]bool{}, nextSave: time.Now().Add(j.env.CheckpointEvery)}
	if j.env.Cluster != nil {
		if last := j.env.Cluster.Load(ctx); last != nil && last.Method == j.ran.Method {
			e.last = last
		}
	}
	return e
}

// pause is for a coordinator that would go on: it says whether to stop for a checkpoint.
// The starting point is not worth one.
func (e *ensemble) pause() bool {
	e.pausing = e.env.Cluster != nil && e.ran.Iterations > 0 && !e.usedUp() && !time.Now().Before(e.nextSave)
	return e.pausing
}

// run runs the actors until their coordinator stops of its own accord.
func (e *ensemble) run(ctx context.Context) error {
	for {
		if e.host == nil {
			if err := e.open(ctx); err != nil {
				return err
			}
		}
		e.pausing = false
		err := e.host.Run(ctx)
		if silence, ok := errors.AsType[*transport.SilenceError](err); ok && e.env.Cluster != nil {
			if endpoint, _ := strconv.Atoi(silence.Peer); endpoint > 0 && !silence.Second {
				e.lost[e.peers[endpoint-1]] = true
			}
			e.close()
			continue
		}
		if err != nil || !e.pausing {
			return err
		}
		began := time.Now()
		e.last = e.method.checkpoint()
		e.last.Method = e.ran.Method
		e.env.Cluster.Save(ctx, e.last)
		e.nextSave = time.Now().Add(max(e.env.CheckpointEvery, 10*time.Since(began)))
	}
}

// open casts the method for the daemons that are to be had, and hands out their shares.
func (e *ensemble) open(ctx context.Context) (err error) {
	for ctx.Err() == nil {
		if e.peers = nil; e.plan.Workers > 1 && e.env.Cluster != nil {
			e.peers = slices.DeleteFunc(e.env.Cluster.Peers(ctx), func(p env.Peer) bool { return e.lost[p] })
			e.peers = e.peers[:min(len(e.peers), e.plan.Workers-1)]
		}
		if e.runs++; e.last != nil {
			e.ran.ResumedFrom = e.last.Iterations
		}
		whole := host.Share{
			Subject: cmp.Or(e.env.Subject, "flow.actor.solve.1") + "-" + strconv.Itoa(e.runs), Endpoints: 1 + len(e.peers),
			Silence: cmp.Or(e.env.Silence, time.Minute), All: e.plan.Transport == config.TransportNATS,
		}
		var coordinator mesh.Part
		coordinator, whole.Roles = e.method.cast(e.last, whole.Endpoints)
		conn := e.env.Conn
		if conn == nil && whole.All {
			if conn, e.stop, err = transport.InProcess(); err != nil {
				return err
			}
		}
		if e.host, err = whole.Open(conn, coordinator); err != nil || e.lend(ctx, whole) {
			return err
		}
		e.close()
	}
	return ctx.Err()
}

// lend reports whether every peer took its share.
func (e *ensemble) lend(ctx context.Context, whole host.Share) bool {
	var names []string
	for i, peer := range e.peers {
		share, busy := whole.For(i + 1)
		if !busy {
			continue
		}
		if e.env.Cluster.Lend(ctx, peer, share) != nil {
			e.lost[peer] = true
			return false
		}
		names = append(names, peer.Name)
	}
	if e.ran.Workers, e.ran.Warnings = names, nil; 1+len(names) < e.plan.Workers {
		e.ran.Warnings = []string{fmt.Sprintf("%d workers were asked for, and the job ended on %d", e.plan.Workers, 1+len(names))}
	}
	return true
}

func (e *ensemble) close() {
	if e.host != nil {
		e.host.Close()
	}
	if e.stop != nil {
		e.stop()
	}
	e.host, e.stop = nil, nil
}

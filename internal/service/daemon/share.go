package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/network"
)

// loan asks a daemon to run a share of a job.
type loan struct {
	ID     string `json:"id"`
	Object string `json:"object"`
	Size   int    `json:"size"`
	// Pieces names the job's stored parts, if it runs in parts.
	Pieces string `json:"pieces,omitempty"`
}

// Peers is part of [job.Cluster], as are Assign, Save and Load.
func (j *attempt) Peers(ctx context.Context) (peers []job.Peer) {
	daemons, err := j.d.store.Daemons(ctx)
	if err != nil {
		j.log.Warn("cannot list the other daemons", "error", err)
	}
	slices.SortStableFunc(daemons, func(a, b store.Presence) int { return len(a.Running) - len(b.Running) })
	for _, p := range daemons {
		if p.Instance != j.d.instance && p.Release == Version() {
			peers = append(peers, job.Peer{Name: p.Name, Instance: p.Instance})
		}
	}
	return peers
}

func (j *attempt) Assign(ctx context.Context, peer job.Peer, share *host.Share) (err error) {
	defer func() {
		if err != nil {
			j.log.Warn("a daemon did not take its share", "daemon", peer.Name, "error", err)
		}
	}()
	l := loan{ID: j.ID, Pieces: j.PiecesName()}
	var remove func()
	l.Object, l.Size, remove, err = j.PutShare(ctx, share)
	if err != nil {
		return err
	}
	defer remove()
	request, _ := json.Marshal(l) // strings and a number
	ctx, cancel := context.WithTimeout(ctx, share.Silence/2+time.Duration(l.Size>>20)*time.Second/10)
	defer cancel()
	msg, err := j.d.conn.RequestWithContext(ctx, j.d.prefix.Internal("lend", peer.Instance), request)
	if err != nil {
		return err
	}
	return refusalIn(msg)
}

func (j *attempt) Save(ctx context.Context, c *mesh.Checkpoint) {
	if err := j.SaveCheckpoint(ctx, c); err != nil {
		j.log.Warn("cannot store a checkpoint", "error", err)
		return
	}
	j.log.Info("checkpoint stored", "iteration", c.Iterations)
}

// Load waits a lease at most, since a job can do without its checkpoint.
func (j *attempt) Load(ctx context.Context) (c *mesh.Checkpoint) {
	waiting, cancel := context.WithTimeout(ctx, min(j.d.store.Lease(), longestCheckpointWait))
	defer cancel()
	err := j.persist(waiting, func() (err error) {
		c, err = j.Checkpoint(ctx)
		return err
	}, network.CodeUnavailable)
	if err != nil {
		j.log.Warn("cannot read the checkpoint, so the job starts over", "error", err)
	}
	return c
}

// borrow runs a share until its run ends or serving does. A share needs memory but
// no slot, or two daemons could each wait for the other's.
func (d *daemon) borrow(serving context.Context) handler {
	return func(ctx context.Context, msg *nats.Msg) (_ any, err error) {
		var l loan
		if err := json.Unmarshal(msg.Data, &l); err != nil {
			return nil, err
		}
		const growth = 6 // from gob to working state
		need := growth * int64(max(l.Size, 0))
		if serving.Err() != nil || !d.memory.TryAcquire(need) {
			return nil, errors.New("the daemon is stopping, or has no memory to spare")
		}
		var h *host.Host
		sharing, end := context.WithCancelCause(serving)
		defer func() {
			if h == nil {
				end(nil)
				d.memory.Release(need)
			}
		}()
		share, err := d.store.Share(ctx, l.Object)
		if err != nil {
			return nil, err
		}
		site := &parted.Site{Context: sharing, Store: d.store.Pieces(l.Pieces), Fail: end}
		stored := site.Adopt(share.Specs)
		if stored > 0 && !d.memory.TryAcquire(stored) {
			return nil, errors.New("the daemon has no memory to spare")
		}
		need += stored
		h, err = share.Open(d.conn, nil)
		if err != nil {
			return nil, err
		}
		d.log.Info("share started", "id", l.ID)
		d.running.Store(&l, l.ID)
		d.worked.Store(true)
		d.tasks.Go(func() {
			defer d.memory.Release(need)
			defer d.running.Delete(&l)
			end(h.Wait(sharing))
			d.log.Info("share ended", "id", l.ID, "cause", context.Cause(sharing))
		})
		return struct{}{}, nil
	}
}

// Package shares spreads one job over daemons.
// A share is the actors, or the scenarios, that one daemon takes on for another's job.
package shares

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/engine/job"
	"github.com/flowd-engine/flowd/internal/engine/parted"
	"github.com/flowd-engine/flowd/internal/runtime/host"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/endpoint"
	"github.com/flowd-engine/flowd/internal/service/store"
	"github.com/flowd-engine/flowd/internal/service/worker"
	"github.com/flowd-engine/flowd/network"
)

// request asks a daemon to run a share.
type request struct {
	ID string `json:"id"`
	// Source is the subject that hands out the share's Size bytes.
	Source string `json:"source"`
	Size   int    `json:"size"`
	// PartFiles names the job's stored parts, if it runs in parts.
	PartFiles string `json:"pieces,omitempty"`
	// Scenarios is set if the share is some of those. Its bytes are then the unchanged problem's result.
	Scenarios *exchange `json:"scenarios,omitempty"`
}

// leastTimeToTake is what a daemon has to take a share, however short the lease. One that is later is left out of the whole job.
const leastTimeToTake = 2 * time.Second

var errNoRoom = errors.New("the daemon is stopping, or has no memory to spare")

func subject(w *worker.Worker, instance string) string { return w.Prefix.Internal("lend", instance) }

// Cluster is the [job.Cluster] of a job that this daemon has claimed.
type Cluster struct {
	Worker *worker.Worker
	Job    *store.Delivery
	Log    *slog.Logger
}

// Peers lists the daemons that could take a share, the least busy first.
func (c Cluster) Peers(ctx context.Context) (peers []job.Peer) {
	partners, err := c.Worker.Partners(ctx)
	if err != nil {
		c.Log.Warn("cannot list the other daemons", "error", err)
	}
	slices.SortStableFunc(partners, func(a, b store.Presence) int { return len(a.Running) - len(b.Running) })
	for _, p := range partners {
		peers = append(peers, job.Peer{Name: p.Name, Instance: p.Instance})
	}
	return peers
}

// Assign has a peer run a share until the run ends.
func (c Cluster) Assign(ctx context.Context, peer job.Peer, share *host.Share) (err error) {
	defer func() {
		if err != nil {
			c.Log.Warn("a daemon did not take its share", "daemon", peer.Name, "error", err)
		}
	}()
	var encoded bytes.Buffer
	if err := gob.NewEncoder(&encoded).Encode(share); err != nil {
		return err
	}
	source, withdraw, err := offer(c.Worker, encoded.Bytes())
	if err != nil {
		return err
	}
	defer withdraw()
	r := request{ID: c.Job.ID, Source: source, Size: encoded.Len(), PartFiles: c.Job.PartFilesName()}
	return c.ask(ctx, peer.Instance, r, max(share.Silence/2, leastTimeToTake)+time.Duration(r.Size>>20)*time.Second/10)
}

// ask returns nil once a daemon has taken a share.
func (c Cluster) ask(ctx context.Context, instance string, r request, timeout time.Duration) error {
	data, _ := json.Marshal(r) // strings and numbers
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	reply, err := c.Worker.Conn.RequestWithContext(ctx, subject(c.Worker, instance), data)
	if err != nil {
		return err
	}
	return api.RefusalIn(reply.Data)
}

// Save stores a checkpoint, if it can.
func (c Cluster) Save(ctx context.Context, checkpoint *mesh.Checkpoint) {
	if err := c.Job.SaveCheckpoint(ctx, checkpoint); err != nil {
		c.Log.Warn("cannot store a checkpoint", "error", err)
		return
	}
	c.Log.Info("checkpoint stored", "iteration", checkpoint.Iterations)
}

// Load returns the last checkpoint, or nil. It waits a lease at most, since a job can do without.
func (c Cluster) Load(ctx context.Context) (checkpoint *mesh.Checkpoint) {
	const longestWait = 12 * time.Second // This outlasts the election of a NATS cluster.
	waiting, cancel := context.WithTimeout(ctx, min(c.Worker.Store.Lease(), longestWait))
	defer cancel()
	err := worker.Persist(waiting, c.Log, func() (err error) {
		checkpoint, err = c.Job.Checkpoint(ctx)
		return err
	}, network.CodeUnavailable)
	if err != nil {
		c.Log.Warn("cannot read the checkpoint, so the job starts over", "error", err)
	}
	return checkpoint
}

// Endpoint takes shares from other daemons. Each runs until its run ends or serving does.
// A share needs memory but no slot, or two daemons could each wait for the other's.
func Endpoint(serving context.Context, w *worker.Worker) endpoint.Endpoint {
	return endpoint.Endpoint{Subject: subject(w, w.Instance), Handle: func(ctx context.Context, msg *nats.Msg) (any, error) {
		var r request
		if err := json.Unmarshal(msg.Data, &r); err != nil {
			return nil, err
		}
		if r.Scenarios != nil {
			return struct{}{}, startScenarios(ctx, serving, w, r)
		}
		return struct{}{}, start(ctx, serving, w, r)
	}}
}

func start(ctx, serving context.Context, w *worker.Worker, r request) error {
	const growth = 6 // from the bytes that travel to working state
	need := growth * int64(max(r.Size, 0))
	if serving.Err() != nil || !w.Memory.TryAcquire(need) {
		return errNoRoom
	}
	var h *host.Host
	sharing, end := context.WithCancelCause(serving)
	defer func() {
		if h == nil {
			end(nil)
			w.Memory.Release(need)
		}
	}()
	data, err := fetch(ctx, w.Conn, r)
	if err != nil {
		return err
	}
	share := new(host.Share)
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(share); err != nil {
		return err
	}
	site := &parted.Site{Context: sharing, Store: w.Store.PartFiles(r.PartFiles), Fail: end}
	stored := site.Adopt(share.Specs)
	if stored > 0 && !w.Memory.TryAcquire(stored) {
		return errors.New("the daemon has no memory to spare")
	}
	need += stored
	h, err = share.Open(w.Conn, nil)
	if err != nil {
		return err
	}
	w.Log.Info("share started", "id", r.ID)
	endJob := w.BeginJob(r.ID)
	w.Tasks.Go(func() {
		defer w.Memory.Release(need)
		defer endJob()
		end(h.Wait(sharing))
		w.Log.Info("share ended", "id", r.ID, "cause", context.Cause(sharing))
	})
	return nil
}

package parted

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"strconv"
	"time"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

func init() { gob.Register(&ticket{}) }

// ticket is all that travels to a daemon that is to run a part. The part itself comes from the store.
type ticket struct {
	Index, Arcs, MaxDelay int
	Bounds                partition.Ranges
	Footprint             int64
	// From names the points to start from, if any. Run begins the names of those that this run stores.
	From, Run string

	site *Site
}

// Site is where some parts run.
type Site struct {
	Context context.Context
	Store   Store
	// Fail ends the run, if a part cannot be loaded.
	Fail func(error)
}

// Adopt has the stored parts among some specs run at the site, and returns the memory that they need.
func (s *Site) Adopt(specs []mesh.Spec) (footprint int64) {
	for _, spec := range specs {
		if t, stored := spec.Builder.(*ticket); stored {
			t.site = s
			footprint += t.Footprint
		}
	}
	return footprint
}

func (t *ticket) Part() mesh.Part { return &storedShard{ticket: t} }

// storedShard is a shard that loads its part at its first message, so that all load at once. Its points go to the store.
type storedShard struct {
	*ticket
	shard     mesh.Part
	failed    bool
	out       mesh.Outbox
	collected int
}

func (s *storedShard) Name() string                    { return epsilon.ShardName(s.Index) }
func (*storedShard) Unpack(p mesh.Packet) mesh.Message { return epsilon.Unpack(p) }

func (s *storedShard) Receive(m mesh.Message, out mesh.Outbox) {
	if s.shard == nil && !s.failed {
		s.begin()
	}
	if !s.failed {
		s.out = out
		s.shard.Receive(m, s)
	}
}

func (s *storedShard) begin() {
	context.AfterFunc(s.site.Context, memory.CollectEarly(s.Footprint))
	p, err := s.load(s.site.Context)
	if err != nil {
		s.failed = true
		s.site.Fail(err)
		return
	}
	s.shard = p.Part()
	memory.Release(bytesPerArc * s.Arcs)
}

func (t *ticket) load(ctx context.Context) (*epsilon.Part, error) {
	p := epsilon.NewPart(t.Arcs)
	p.Index, p.Name, p.MaxDelay = t.Index, epsilon.ShardName(t.Index), t.MaxDelay
	stored := openNumbers(ctx, t.site.Store, partName(t.Index))
	for range t.Arcs {
		p.AddArc(int32(stored.next()), int32(stored.next()), stored.next(), stored.next())
	}
	p.Supply = stored.list(int64(t.Bounds[t.Index+1] - t.Bounds[t.Index]))
	if err := stored.end(); err != nil {
		return nil, err
	}
	p.Localise(t.Bounds, make([]int32, t.Bounds[t.Bounds.Shards()]))
	if t.From == "" {
		return p, nil
	}
	point := openPoint(ctx, t.site.Store, t.From, t.Index)
	p.Start = epsilon.Point{Price: point.prices, Flow: point.list(int64(t.Arcs))}
	return p, point.end()
}

// What the coordinator gets in place of a point: a cut of one number, which says how the store took it.
const (
	wasStored = iota
	storeIsFull
	storeIsAway
)

// Send makes the stored shard its shard's outbox.
func (s *storedShard) Send(to mesh.ID, m mesh.Message) {
	if c, isPoint := m.(*epsilon.Collected); isPoint {
		s.collected++
		var outcome int32
		switch err := s.savePoint(&c.Point); {
		case hasCode(err, network.CodeFull):
			outcome = storeIsFull
		case err != nil:
			outcome = storeIsAway
		}
		c.Point = epsilon.Point{Cut: []int32{outcome}}
	}
	s.out.Send(to, m)
}

func (s *storedShard) Done() { s.out.Done() }

func (s *storedShard) Remind(m mesh.Message, after time.Duration) {
	s.out.(mesh.Timer).Remind(m, after)
}

// pointsName names the points that a run collects for the nth time.
func pointsName(run string, n int) string { return run + "-" + strconv.Itoa(n) }

// savePoint stores varints: the cut and the prices, each after its length, and then the flows.
func (s *storedShard) savePoint(p *epsilon.Point) error {
	var data bytes.Buffer
	w := bufio.NewWriter(&data)
	writeNumbers(w, int64(len(p.Cut)))
	for _, v := range p.Cut {
		writeNumbers(w, int64(v))
	}
	for _, list := range [][]int64{{int64(len(p.Price))}, p.Price, p.Flow} {
		for _, x := range list {
			writeNumbers(w, x)
		}
	}
	return cmp.Or(w.Flush(), s.site.Store.Put(s.site.Context, pointName(pointsName(s.Run, s.collected), s.Index), &data))
}

// storedPoint is a point whose flows are still to be read.
type storedPoint struct {
	*numbers
	cut, prices []int64
}

func openPoint(ctx context.Context, store Store, points string, part int) storedPoint {
	p := storedPoint{numbers: openNumbers(ctx, store, pointName(points, part))}
	p.cut = p.list(p.next())
	p.prices = p.list(p.next())
	return p
}

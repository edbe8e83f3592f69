package group

import (
	"context"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/flowd-engine/flowd/network"
)

// A daemon has stalled once ten of its heartbeats are missing. It is then named in a report every stallEvery.
const stalledAfter, stallEvery = 500 * time.Millisecond, 250 * time.Millisecond

// member is a daemon that has some of the actors.
type member struct {
	name             string
	endpoint, actors int
}

// activity returns what each daemon's actors have done for the job, those of its earlier runs included.
func (g *Group) activity() network.ActorGroups {
	groups := slices.Clone(g.job.Ran.Actors)
	for i, m := range g.members {
		// Names need not be unique, so each member moves its group to the front, where no later one looks.
		own := network.ActorGroup{Worker: m.name}
		if at := slices.IndexFunc(groups[i:], func(e network.ActorGroup) bool { return e.Worker == m.name }); at >= 0 {
			own = groups[i+at]
			groups = slices.Delete(groups, i+at, i+at+1)
		}
		load := g.host.Endpoint(m.endpoint)
		own.Actors = m.actors
		own.WorkSeconds += load.Work.Seconds()
		own.WaitSeconds += load.Wait.Seconds()
		own.Messages += load.Messages
		own.Bytes += load.Bytes
		groups = slices.Insert(groups, i, own)
	}
	return groups
}

// runWatched runs the host. The coordinator cannot report while it waits for a daemon, so another goroutine does that.
func (g *Group) runWatched(ctx context.Context) error {
	if len(g.members) == 1 {
		return g.host.Run(ctx)
	}
	var watcher sync.WaitGroup
	defer watcher.Wait()
	watching, stop := context.WithCancel(ctx)
	defer stop()
	watcher.Go(func() {
		for ticks := time.Tick(stallEvery); ; {
			select {
			case <-ticks:
				g.reportStalls()
			case <-watching.Done():
				return
			}
		}
	})
	return g.host.Run(ctx)
}

func (g *Group) reportStalls() {
	var stalled []string
	for _, m := range g.members {
		if g.host.Endpoint(m.endpoint).Silence >= stalledAfter {
			stalled = append(stalled, m.name)
		}
	}
	if stalled != nil {
		g.job.ReportStall(strings.Join(stalled, ", "), g.activity())
	}
}

package epsilon

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// census holds each shard's latest report, and tells when a stream has fallen quiet. This is Mattern's channel counting (1987).
//
// Suppose that every shard has reported itself idle, and that the two ends of every channel agree. The first shard to
// wake after its report would need a message sent before its sender's report. The counts show that there is none.
type census struct {
	latest []*report
	order  int64
	// behind counts the shards that have not answered the order, and busy those that are at work on each stream.
	behind int
	busy   [streams]int
	// inFlight is what a channel's sender has counted, less what its receiver has. It holds no zeros.
	inFlight      [streams]map[[2]mesh.ID]int64
	stuck         int
	effort        int64
	observedDelay int64
}

func newCensus(shards int) census {
	c := census{latest: make([]*report, shards)}
	for stream := range c.inFlight {
		c.inFlight[stream] = map[[2]mesh.ID]int64{}
	}
	return c
}

// await starts the wait for the answers to an order.
func (c *census) await(order int64) { c.order, c.behind = order, len(c.latest) }

// add takes in a report, unless a later one has overtaken it.
func (c *census) add(r *report) {
	last := c.latest[r.from.Index()]
	if last != nil && last.number >= r.number {
		return
	}
	if r.order == c.order && (last == nil || last.order < c.order) {
		c.behind--
	}
	if last != nil {
		c.count(last, -1)
	}
	c.count(r, 1)
	c.latest[r.from.Index()], c.observedDelay = r, max(c.observedDelay, r.observedDelay)
}

func (c *census) count(r *report, sign int) {
	c.effort += int64(sign) * r.effort
	if r.isStuck {
		c.stuck += sign
	}
	for stream, channels := range c.inFlight {
		if r.busy[stream] {
			c.busy[stream] += sign
		}
		adjust := func(channel [2]mesh.ID, by int64) {
			channels[channel] += by
			if channels[channel] == 0 {
				delete(channels, channel)
			}
		}
		for _, t := range r.tallies {
			adjust([2]mesh.ID{r.from, t.peer}, int64(sign)*t.sent[stream])
			adjust([2]mesh.ID{t.peer, r.from}, -int64(sign)*t.received[stream])
		}
	}
}

func (c *census) answered() bool { return c.behind == 0 }

func (c *census) quiet(stream int) bool {
	return c.answered() && c.busy[stream] == 0 && len(c.inFlight[stream]) == 0
}

// findings adds up what the shards have found in a survey. Each must have reported.
func (c *census) findings() findings {
	all := findings{beyond: closed}
	for _, r := range c.latest {
		all.waiting += r.waiting
		all.level, all.beyond = max(all.level, r.level), min(all.beyond, r.beyond)
		all.gaveUp = all.gaveUp || r.gaveUp
		all.cutSupply, all.cutCapacity = all.cutSupply+r.cutSupply, min(all.cutCapacity+r.cutCapacity, lot)
	}
	return all
}

// standing adds up the shards' measures. Each must have reported.
func (c *census) standing() (all standing) {
	for _, r := range c.latest {
		all.unrouted, all.cost, all.gap = all.unrouted+r.unrouted, all.cost+r.cost, all.gap+r.gap
		all.overflowed = all.overflowed || r.overflowed
	}
	return all
}

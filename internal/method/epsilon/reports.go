package epsilon

import "github.com/flowd-engine/flowd/internal/runtime/mesh"

// reports holds each shard's latest report, and tells when a stream has fallen quiet. This is Mattern's channel counting (1987).
//
// Suppose that every shard has reported itself idle, and that the two ends of every channel agree. The first shard to
// wake after its report would need a message sent before its sender's report. The counts show that there is none.
type reports struct {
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

func newReports(shards int) reports {
	all := reports{latest: make([]*report, shards)}
	for stream := range all.inFlight {
		all.inFlight[stream] = map[[2]mesh.ID]int64{}
	}
	return all
}

// await starts the wait for the answers to an order.
func (all *reports) await(order int64) { all.order, all.behind = order, len(all.latest) }

// add takes in a report, unless a later one has overtaken it.
func (all *reports) add(r *report) {
	last := all.latest[r.from.Index()]
	if last != nil && last.number >= r.number {
		return
	}
	if r.order == all.order && (last == nil || last.order < all.order) {
		all.behind--
	}
	if last != nil {
		all.count(last, -1)
	}
	all.count(r, 1)
	all.latest[r.from.Index()], all.observedDelay = r, max(all.observedDelay, r.observedDelay)
}

func (all *reports) count(r *report, sign int) {
	all.effort += int64(sign) * r.effort
	if r.isStuck {
		all.stuck += sign
	}
	for stream, channels := range all.inFlight {
		if r.busy[stream] {
			all.busy[stream] += sign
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

func (all *reports) answered() bool { return all.behind == 0 }

func (all *reports) quiet(stream int) bool {
	return all.answered() && all.busy[stream] == 0 && len(all.inFlight[stream]) == 0
}

// findings adds up what the shards have found in a survey. Each must have reported.
func (all *reports) findings() findings {
	sum := findings{beyond: closed}
	for _, r := range all.latest {
		sum.waiting += r.waiting
		sum.level, sum.beyond = max(sum.level, r.level), min(sum.beyond, r.beyond)
		sum.unsent = sum.unsent || r.unsent
		sum.gaveUp = sum.gaveUp || r.gaveUp
		sum.cutSupply, sum.cutCapacity = sum.cutSupply+r.cutSupply, min(sum.cutCapacity+r.cutCapacity, lot)
	}
	return sum
}

// standing adds up the shards' measures. Each must have reported.
func (all *reports) standing() (sum standing) {
	for _, r := range all.latest {
		sum.unrouted, sum.cost, sum.gap = sum.unrouted+r.unrouted, sum.cost+r.cost, sum.gap+r.gap
		sum.overflowed = sum.overflowed || r.overflowed
	}
	return sum
}

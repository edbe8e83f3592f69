package hubs

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// begin finds the flows that are best at the first prices, and lists the ways between the hubs.
func (s *solver) begin() (_ intflow.Outcome, ended bool) {
	outcome, ended := s.placeFlows(s.firstPrices())
	if ended && !outcome.Proved() { // The sample's prices may have opened a gain without limit.
		outcome, ended = s.placeFlows(make([]int64, len(s.hubs)))
	}
	if ended {
		return outcome, true
	}
	s.surplus = memory.Pick(s.Surpluses(s.flow), s.hubs)
	entries, ways := s.entries()
	if ways > mostWaysPerArc*s.Arcs() {
		return intflow.Stopped(), true
	}
	if proceed := s.meter.Spend(workToList*s.Arcs() + workToScan*ways); !proceed {
		return intflow.Stopped(), true
	}
	s.listWays(entries, ways)
	return intflow.Stopped(), false
}

// placeFlows balances each spoke, and gives every arc complementary slackness at some prices of the hubs.
func (s *solver) placeFlows(price []int64) (_ intflow.Outcome, ended bool) {
	s.price = price
	s.flow = s.FlowsAt(nil)
	for _, a := range s.direct {
		if s.Cost[a] >= s.price[s.hubOf[s.Tail[a]]]-s.price[s.hubOf[s.Head[a]]] {
			continue
		}
		if s.Capacity[a] == intflow.Unlimited {
			return intflow.Stopped(), true
		}
		s.flow[a] = s.Capacity[a]
	}
	for v := range int32(s.Nodes()) {
		if s.hubOf[v] != none {
			continue
		}
		if balanced := s.balance(v); !balanced {
			return intflow.Infeasible([]int32{v}), true
		}
		if bounded := s.takeGains(v); !bounded {
			return intflow.Stopped(), true
		}
	}
	return intflow.Stopped(), false
}

// A side of a spoke is its links out, or those in. An exclusive or with it turns an exit to that side.
const outwards, inwards link = 0, -1

// costOn returns the cost of an exit's link on one side, with the price of its hub.
func (s *solver) costOn(side link, x exit) int64 {
	return (s.cost(x.link) + s.price[x.hub]) * int64(side|1)
}

// cheapestOn returns the cheapest link with room on one side of a spoke, or noLink, and its cost.
func (s *solver) cheapestOn(side link, v int32) (found link, least int64) {
	found, least = noLink, unreached
	for _, x := range s.exitsOf(v) {
		if cost := s.costOn(side, x); cost < least && s.room(x.link^side) > 0 {
			found, least = x.link^side, cost
		}
	}
	s.meter.Work += int64(workToScan * len(s.exitsOf(v)))
	return found, least
}

// balance sends a spoke's supply, or fetches its demand, by its cheapest links. It reports false if they are too narrow.
func (s *solver) balance(v int32) (balanced bool) {
	side, left := outwards, s.Supply[v]
	if left < 0 {
		side, left = inwards, -left
	}
	fill := func(l link) {
		amount := min(left, s.room(l))
		s.push(l, amount)
		left -= amount
	}
	if left > 0 { // One link is mostly enough, and then there is no need to sort.
		if l, _ := s.cheapestOn(side, v); l != noLink {
			fill(l)
		}
	}
	if left == 0 {
		return true
	}
	exits := s.exitsOf(v)
	slices.SortFunc(exits, func(x, y exit) int { return cmp.Compare(s.costOn(side, x), s.costOn(side, y)) })
	for _, x := range exits {
		if x.link^side >= 0 {
			fill(x.link ^ side)
		}
	}
	return left == 0
}

// takeGains sends flow through a spoke while that lowers the cost. It reports false if nothing limits it.
func (s *solver) takeGains(v int32) (bounded bool) {
	if exits := s.exitsOf(v); !slices.ContainsFunc(exits, func(x exit) bool { return x.link^exits[0].link < 0 }) {
		return true // All its arcs point one way.
	}
	for {
		in, toEnter := s.cheapestOn(inwards, v)
		out, toLeave := s.cheapestOn(outwards, v)
		if toEnter+toLeave >= 0 {
			return true
		}
		amount := min(s.room(in), s.room(out))
		if amount > intflow.FlowLimit {
			return false
		}
		s.push(in, amount)
		s.push(out, amount)
	}
}

// entries returns the open links into the spokes, and how many ways they begin at most.
func (s *solver) entries() (entries []link, ways int) {
	for v := range int32(s.Nodes()) {
		exits := s.exitsOf(v)
		for _, in := range exits {
			if s.room(^in.link) > 0 {
				entries, ways = memory.Append(entries, ^in.link), ways+len(exits)
			}
		}
	}
	return entries, ways
}

// listWays makes each pair of hubs its list. It counts them first, so that all can share one array.
func (s *solver) listWays(entries []link, total int) {
	hubs := len(s.hubs)
	counts := make([]int32, hubs*hubs)
	for _, in := range entries {
		hub, spoke := s.ends(in)
		from := counts[int(s.hubOf[hub])*hubs:]
		for _, out := range s.exitsOf(spoke) {
			from[out.hub]++
		}
	}
	s.ways, s.cheapest = make([]ways, len(counts)), slices.Repeat([]int64{far}, len(counts))
	space := memory.Make[way](total + total/spareShare)
	for pair, count := range counts {
		size := count + count/spareShare
		s.ways[pair].all, space = space[:0:size], space[size:]
	}
	for _, a := range s.direct {
		s.addDirect(a)
		s.addDirect(^a)
	}
	for _, in := range entries {
		s.addAfter(in)
	}
}

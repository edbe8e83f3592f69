package paths

import (
	"math"

	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/radix"
	"github.com/flowd-engine/flowd/internal/memory"
)

// label is what a scan reads of the node at the far end of an arc.
type label struct {
	price int64
	// reach is the cost of the best path that the search has found to the node, plus its start's price. It is
	// unreached between searches. Unlike a distance in reduced costs, it can be compared without the node's price.
	reach int64
}

// unreached is far beyond any path, and leaves room to subtract.
const unreached = 1 << 62

// A node's link says how the search reached it: by an arc, or against one, as its complement.
const (
	isStart = math.MaxInt32
	// blocked replaces the link of a node whose path has no room left.
	blocked = math.MinInt32
)

// search is Dijkstra's method, from one or more nodes with a surplus, or backwards from some with a deficit.
type search struct {
	*Solver
	star *star
	sign int64
	// No node at bound or beyond is worth reaching, since the search will end before it.
	bound int64
	// left is what the starts have still to send, and sought what the search has still to find.
	left, sought int64
	single       bool
	scans        int
	// pastSink says that the sink is settled. What it still lacks is then no longer part of what is sought.
	pastSink bool
}

// outcome is how a search ended.
type outcome int

const (
	served  outcome = iota // It has sent what it could.
	tooLong                // It has used up its scans.
	cutOff                 // There is no way on from the nodes that it settled.
)

// searchFrom sends flow to each opposite node that it settles, and then moves the prices. A search from
// one node ends once a path is full. One from several goes on, since the other starts have paths of their own.
func (s *Solver) searchFrom(d direction, starts []int32, mostScans int) outcome {
	x := search{Solver: s, star: s.starOf(d), sign: d.sign(), bound: unreached, single: len(starts) == 1}
	if other := s.stars[1-d]; other != nil {
		clear(other.hubs)
	}
	s.heap.Reset()
	s.settled = s.settled[:0]
	for _, v := range starts {
		x.left += x.sign * s.surplus[v]
		s.labels[v].reach, s.links[v] = -x.sign*s.labels[v].price, isStart
		s.reached = append(s.reached, v)
		s.heap.Push(radix.Entry{Node: v})
	}
	x.sought = x.left
	result := x.run(mostScans)
	x.movePrices()
	s.meter.Work += int64(workToSearch + workPerScan*x.scans + workToReach*len(s.reached) + workToSettle*len(s.settled))
	for _, v := range s.reached {
		s.labels[v].reach = unreached
	}
	s.reached = s.reached[:0]
	return result
}

func (x *search) distance(v int32) int64 { return x.labels[v].reach + x.sign*x.labels[v].price }

func (x *search) run(mostScans int) outcome {
	for {
		next, found := x.heap.Pop()
		if !found {
			return cutOff
		}
		v := next.Node
		if v < 0 { // It is a hub's complement.
			x.scanHub(^v, next.Distance)
			continue
		}
		if next.Distance != x.distance(v) {
			continue
		}
		x.settled = append(x.settled, v)
		x.pastSink = x.pastSink || v == x.star.sink
		if x.terminal.has(v) && x.sign*x.surplus[v] < 0 {
			x.sought += x.sign * x.surplus[v]
			pathIsFull := x.augment(v)
			if x.sought <= 0 || x.left == 0 || pathIsFull && x.single {
				return served
			}
		}
		if x.scans+x.star.degree(v) > mostScans {
			return tooLong
		}
		x.prefetchNext()
		x.scan(v)
	}
}

// prefetchNext asks for the arcs of the node that will probably be scanned next.
func (x *search) prefetchNext() {
	if v, found := x.heap.Peek(); found && v >= 0 {
		first := x.star.first[v]
		memory.Prefetch(x.star.far[first:])
		memory.Prefetch(x.star.cost[first:])
	}
}

// movePrices takes the reduced cost out of the shortest paths to the settled nodes.
func (x *search) movePrices() {
	farthest := x.distance(x.settled[len(x.settled)-1])
	for _, v := range x.settled {
		l := &x.labels[v]
		l.price = x.sign * (farthest - l.reach)
	}
}

func (x *search) scan(v int32) {
	s, labels, base := x.star, x.labels, x.labels[v].reach
	if x.single && s.degree(v) >= s.leastHubArcs {
		x.enterHub(v)
	} else {
		x.scanArcs(int(s.first[v]), int(s.first[v+1]), base)
	}
	for link := &s.firstUsed[v]; *link != 0; {
		u := &s.used[*link]
		x.scans += scansPerUsedArc
		if l, reach := &labels[u.near], base-u.cost; reach < l.reach && reach+x.sign*l.price < x.bound {
			if x.flow[u.arc] == 0 {
				s.unlist(link)
				continue
			}
			x.reachBy(^u.arc, u.near, reach)
		}
		link = &u.next
	}
}

// scanArcs follows a run of the star's arcs, from a node whose reach is base.
func (x *search) scanArcs(first, end int, base int64) {
	s := x.star
	far, cost := s.far[:end], s.cost[:end]
	for i := x.nextShorter(far, cost, first, base); i < end; i = x.nextShorter(far, cost, i+1, base) {
		if a := s.arcAt(i); !x.full.has(a) {
			x.reachBy(a, far[i], base+cost[i])
		}
	}
	x.scans += 1 + end - first
}

// nextShorter returns the first arc from i on that gives its far end a shorter path, within the bound.
// Either test alone is hard to predict, so the two share one branch. It is kept apart so that its values stay in registers.
//
//go:noinline
func (x *search) nextShorter(far []int32, cost []int64, i int, base int64) int {
	labels, sign, bound := x.labels, x.sign, x.bound
	cost = cost[:len(far)]
	for ; uint(i) < uint(len(far)); i++ {
		l, reach := labels[far[i]], base+cost[i]
		if (reach-l.reach)&(reach+sign*l.price-bound) < 0 {
			break
		}
	}
	return i
}

func (x *search) reachBy(link, v int32, reach int64) {
	l := &x.labels[v]
	if l.reach == unreached {
		x.reached = append(x.reached, v)
	}
	l.reach, x.links[v] = reach, link
	distance := reach + x.sign*l.price
	x.heap.Push(radix.Entry{Distance: distance, Node: v})
	if x.terminal.has(v) && -x.sign*x.surplus[v] >= x.sought {
		x.bound = distance
	}
	if x.star.toSink != nil && !x.pastSink {
		x.lookAhead(&x.star.toSink[v], reach)
	}
}

// lookAhead bounds the search by the way on to the sink. Most of the arcs that it meets afterwards then lead too far.
func (x *search) lookAhead(on *sinkArc, reach int64) {
	if sink := x.star.sink; on.exists && !x.full.has(on.arc) && -x.sign*x.surplus[sink] >= x.sought {
		x.bound = min(x.bound, reach+on.cost+x.sign*x.labels[sink].price+1)
	}
}

// augment sends what it can between a node and the start of its path, and reports whether that path is then full.
func (x *search) augment(end int32) (full bool) {
	room, start := int64(intflow.Unlimited), end
	for ; x.links[start] != isStart && room > 0; start = x.before(start) {
		if x.links[start] == blocked {
			room = 0
			break
		}
		room = min(room, x.roomOf(x.links[start]))
		x.scans += scansPerStep
	}
	amount := min(room, -x.sign*x.surplus[end])
	if room > 0 {
		amount = min(amount, x.sign*x.surplus[start])
	}
	if amount == 0 { // Later paths through these nodes need not be followed so far.
		for v := end; v != start; {
			next := x.before(v)
			x.links[v], v = blocked, next
		}
		return true
	}
	for v := end; v != start; v = x.before(v) {
		x.push(x.links[v], amount)
	}
	x.surplus[start] -= x.sign * amount
	x.surplus[end] += x.sign * amount
	x.left -= amount
	x.unrouted -= amount
	x.meter.Augmentations++
	return amount == room
}

// before returns the node from which the search reached v.
func (s *Solver) before(v int32) int32 {
	link := s.links[v]
	return s.OtherEnd(max(link, ^link), v)
}

func (s *Solver) roomOf(link int32) int64 {
	if link < 0 {
		return s.flow[^link]
	}
	return s.Capacity[link] - s.flow[link]
}

// push sends flow over a link. The caller sees to the surpluses.
func (s *Solver) push(link int32, amount int64) {
	if link < 0 {
		s.flow[^link] -= amount
		s.full.set(^link, s.flow[^link] == s.Capacity[^link])
		return
	}
	s.flow[link] += amount
	s.full.set(link, s.flow[link] == s.Capacity[link])
	if star := s.stars[forwards]; star != nil {
		star.use(link, s.Tail[link], s.Head[link], s.Cost[link])
	}
	if star := s.stars[backwards]; star != nil {
		star.use(link, s.Head[link], s.Tail[link], s.Cost[link])
	}
}

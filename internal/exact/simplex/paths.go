package simplex

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// router sends surpluses to deficits along shortest paths, keeping complementary
// slackness. Where few nodes carry flow it is much quicker than pivoting, which
// has to hang every idle node in the tree, and again as the paths change.
type router struct {
	*instance
	stars   [2]star
	flow    []int64
	surplus []int64
	labels  []label
	carries []bool // whether any of the node's arcs has had flow
	meter   *meter

	// The search under way.
	heap    heap
	search  int32
	settled []int32
	budget  int // arcs left to scan
}

type label struct {
	price, distance int64
	search          int32 // the one that set distance and via
	via             int32 // the arc that reached the node, or its complement if against the search
}

// route starts from flows and prices that satisfy complementary slackness, and
// gives up after scanning budget arcs for each of the instance's.
//
// It works in rounds of longer and longer searches, so that a node behind dear
// arcs finds its own way out before a search from elsewhere crosses the whole
// network to reach it.
func (r *router) route(flow, price []int64, budget float64) (a answer, done bool) {
	stranded := r.load(flow, price)
	r.budget = int(budget * float64(len(flow)))
	for limit := 32; len(stranded) > 0; limit = min(4*limit, len(r.supply)+1) {
		for _, v := range stranded {
			for more := true; more && r.surplus[v] != 0; more = len(r.settled) < limit {
				before := r.budget
				switch open := r.searchFrom(v, limit); {
				case !open:
					return answer{status: network.StatusInfeasible, cut: slices.Sorted(slices.Values(r.settled))}, true
				case !r.meter.spend(8*(before-r.budget), r):
					return answer{status: network.StatusLimit}, true
				case r.budget < 0 || max(r.labels[v].price, -r.labels[v].price) > priceLimit:
					return answer{}, false
				}
			}
		}
		stranded = slices.DeleteFunc(stranded, func(v int32) bool { return r.surplus[v] == 0 })
	}
	return optimum(r), true
}

// load takes over a point, and returns the nodes with a surplus or a deficit.
func (r *router) load(flow, price []int64) (stranded []int32) {
	if r.labels == nil {
		r.stars, r.labels, r.carries = r.instance.stars(), memory.Make[label](len(r.supply)), make([]bool, len(r.supply))
	}
	r.flow, r.surplus = flow, slices.Clone(r.supply)
	for v := range price {
		r.labels[v].price = price[v]
	}
	for a, x := range flow {
		if x != 0 {
			r.surplus[r.tail[a]] -= x
			r.surplus[r.head[a]] += x
			r.carries[r.tail[a]], r.carries[r.head[a]] = true, true
		}
	}
	for v, surplus := range r.surplus {
		if surplus != 0 {
			stranded = append(stranded, int32(v))
		}
	}
	return stranded
}

// guess returns the point that the router has reached.
func (r *router) guess() *guess {
	g, longest := r.resume(r.flow), r.longestPath()
	for v, l := range r.labels {
		g.price[v] = min(max(l.price, -longest), longest)
	}
	return g
}

// searchFrom is Dijkstra's method from a node with a surplus, or backwards from
// one with a deficit. It augments to each opposite node that it settles, until a
// path is full, and then moves the prices. It reports false if there is no way on.
func (r *router) searchFrom(start int32, limit int) (open bool) {
	direction, sign := forwards, int64(1)
	if r.surplus[start] < 0 {
		direction, sign = backwards, -1
	}
	r.search, r.settled = r.search+1, r.settled[:0]
	r.heap.reset()
	r.reach(start, 0, 0)
	for {
		next, ok := r.heap.pop()
		if !ok {
			return false
		}
		v := next.node
		if next.distance > r.labels[v].distance {
			continue
		}
		r.settled = append(r.settled, v)
		if r.surplus[v]*sign < 0 && !r.augment(start, v, sign) || len(r.settled) == limit {
			for _, v := range r.settled {
				r.labels[v].price += sign * (next.distance - r.labels[v].distance)
			}
			return true
		}
		r.scan(v, direction, sign)
	}
}

func (r *router) scan(v int32, direction int, sign int64) {
	base, carries := r.labels[v].distance-sign*r.labels[v].price, r.carries[v]
	r.budget -= 1 + len(r.stars[direction].at(v))
	for _, l := range r.stars[direction].at(v) {
		if !carries || r.flow[l.arc] < r.room[l.arc] {
			r.reach(l.other, base+r.cost[l.arc]+sign*r.labels[l.other].price, l.arc)
		}
	}
	if !carries {
		return
	}
	r.budget -= len(r.stars[1-direction].at(v))
	for _, l := range r.stars[1-direction].at(v) {
		if r.flow[l.arc] > 0 {
			r.reach(l.other, base-r.cost[l.arc]+sign*r.labels[l.other].price, ^l.arc)
		}
	}
}

func (r *router) reach(v int32, distance int64, via int32) {
	if l := &r.labels[v]; l.search != r.search || distance < l.distance {
		l.search, l.distance, l.via = r.search, distance, via
		r.heap.push(reached{distance, v})
	}
}

// augment sends what it can between the start of the search and end. It reports
// whether the search can go on: the start has more, and the path has room.
func (r *router) augment(start, end int32, sign int64) bool {
	room := int64(unlimited)
	for v := end; v != start; v = r.before(v) {
		if via := r.labels[v].via; via >= 0 {
			room = min(room, r.room[via]-r.flow[via])
		} else {
			room = min(room, r.flow[^via])
		}
	}
	amount := min(room, sign*r.surplus[start], -sign*r.surplus[end])
	for v := end; v != start; v = r.before(v) {
		if via := r.labels[v].via; via >= 0 {
			r.flow[via] += amount
		} else {
			r.flow[^via] -= amount
		}
		r.carries[v] = true
	}
	r.carries[start] = true
	r.surplus[start] -= sign * amount
	r.surplus[end] += sign * amount
	r.meter.augmentations++
	return amount < room && r.surplus[start] != 0
}

// before returns the node from which the search reached v.
func (r *router) before(v int32) int32 {
	a := max(r.labels[v].via, ^r.labels[v].via)
	return r.tail[a] ^ r.head[a] ^ v
}

func (r *router) flows() []int64 { return r.flow }

func (r *router) prices() []int64 {
	price := make([]int64, len(r.labels))
	for v := range price {
		price[v] = r.labels[v].price
	}
	return price
}

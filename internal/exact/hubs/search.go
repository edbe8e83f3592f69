package hubs

import "slices"

// search is Dijkstra's method on the hubs. They are few and most pairs have a way, so it needs no heap.
type search struct {
	// waiting has the hubs that are not settled.
	waiting []label
	settled []int32
	// These go by hub, and hold for the settled ones. A hub's reach is the cost of the path to it, less its start's price.
	reach  []int64
	before []int32
	path   []way
}

type label struct {
	// distance is in reduced costs.
	distance, price int64
	hub, before     int32
}

// route sends flow from a hub to the nearest deficit, and reports false if it reaches none.
func (s *solver) route(start int) (routed bool) {
	x := &s.search
	x.reset(s.price)
	x.waiting[start].distance = 0
	for nearest := start; ; {
		next := x.settle(nearest)
		if s.surplus[next.hub] < 0 {
			s.augment(int32(start), next.hub)
			for _, h := range x.settled {
				s.price[h] = next.distance - x.reach[h]
			}
			return true
		}
		nearest = s.confirm(s.scan(next.hub))
		if nearest == none {
			return false
		}
	}
}

func (x *search) reset(price []int64) {
	if x.reach == nil {
		x.waiting, x.reach, x.before = make([]label, len(price)), make([]int64, len(price)), make([]int32, len(price))
	}
	x.waiting, x.settled = x.waiting[:len(price)], x.settled[:0]
	for h := range price {
		x.waiting[h] = label{distance: far, price: price[h], hub: int32(h), before: none}
	}
}

func (x *search) settle(i int) label {
	l, last := x.waiting[i], len(x.waiting)-1
	x.waiting[i], x.waiting = x.waiting[last], x.waiting[:last]
	x.settled = append(x.settled, l.hub)
	x.reach[l.hub], x.before[l.hub] = l.distance-l.price, l.before
	return l
}

// unreached is beyond every path, and short of any distance that has [far] in it.
const unreached = far / 2

// scan takes the ways from a hub that has just been settled, and returns the nearest waiting hub's index, or none.
func (s *solver) scan(from int32) (nearest int) {
	waiting, reach := s.search.waiting, s.search.reach[from]
	costs := s.cheapest[int(from)*len(s.hubs):][:len(s.hubs)]
	nearest, least := none, int64(unreached)
	for i := range waiting {
		l := &waiting[i]
		distance, before := l.distance, l.before
		if by := reach + costs[l.hub] + l.price; by < distance {
			distance, before = by, from
		}
		l.distance, l.before = distance, before
		if distance < least {
			nearest, least = i, distance
		}
	}
	s.meter.Work += int64(workToScan*len(waiting) + workToSettle)
	return nearest
}

// confirm returns the nearest waiting hub whose way is still open, given the one that seems nearest.
func (s *solver) confirm(nearest int) int {
	x := &s.search
	for nearest != none {
		l := &x.waiting[nearest]
		if dearer := s.refresh(int(l.before)*len(s.hubs) + int(l.hub)); !dearer {
			break
		}
		l.distance = far
		for _, from := range x.settled {
			if by := x.reach[from] + s.cheapest[int(from)*len(s.hubs)+int(l.hub)] + l.price; by < l.distance {
				l.distance, l.before = by, from
			}
		}
		nearest = x.nearest()
		s.meter.Work += int64(workToScan * len(s.hubs))
	}
	return nearest
}

func (x *search) nearest() int {
	nearest, least := none, int64(unreached)
	for i := range x.waiting {
		if distance := x.waiting[i].distance; distance < least {
			nearest, least = i, distance
		}
	}
	return nearest
}

// augment sends what it can along the search's path to a hub.
func (s *solver) augment(start, end int32) {
	x := &s.search
	x.path = x.path[:0]
	amount := min(s.surplus[start], -s.surplus[end])
	for h := end; h != start; h = x.before[h] {
		w := s.ways[int(x.before[h])*len(s.hubs)+int(h)].all[0]
		x.path, amount = append(x.path, w), min(amount, s.roomOf(w))
	}
	for _, w := range slices.Backward(x.path) {
		s.send(w, amount)
	}
	s.surplus[start] -= amount
	s.surplus[end] += amount
	s.meter.Augmentations++
}

package paths

import "github.com/flowd-engine/flowd/internal/exact/radix"

// hub has the arcs of a node with very many, in a heap. A search then takes only those that are near enough to matter.
//
// A search only raises the keys, so an old key is a lower bound. That fails once a search has gone the other way.
type hub struct {
	waiting []keyedArc
	// taken has the places in the star of the arcs that are not waiting.
	taken []int32
}

// keyedArc has an arc's place in the star, and what it adds to its near end's reach to give a distance.
type keyedArc struct {
	key   int64
	place int32
}

// hubAt returns a node's hub. A new one has no arc waiting.
func (s *star) hubAt(v int32) *hub {
	if s.hubs[v] == nil {
		taken := make([]int32, s.degree(v))
		for i := range taken {
			taken[i] = s.first[v] + int32(i)
		}
		s.hubs[v] = &hub{taken: taken, waiting: make([]keyedArc, 0, len(taken))}
	}
	return s.hubs[v]
}

// enterHub begins the scan of a hub that the search has settled. The arcs that earlier searches took go back, if they have room.
func (x *search) enterHub(v int32) {
	s, h := x.star, x.star.hubAt(v)
	full := h.taken[:0]
	for _, i := range h.taken {
		if x.full.has(s.arcAt(int(i))) {
			full = append(full, i)
			continue
		}
		h.push(keyedArc{s.cost[i] + x.sign*x.labels[s.far[i]].price, i})
		x.scans += scansToQueue
	}
	x.scans += len(full)
	h.taken = full
	x.scanHub(v, x.distance(v))
}

// scanHub takes a few of a hub's arcs, once the search has come to some distance. It has it come back when the next is due.
func (x *search) scanHub(v int32, distance int64) {
	h, base := x.star.hubs[v], x.labels[v].reach
	for range min(hubBatch, len(h.waiting)) {
		i := h.pop()
		h.taken = append(h.taken, i)
		x.scanArcs(int(i), int(i)+1, base)
		x.scans += scansToTake
	}
	if len(h.waiting) > 0 && base+h.waiting[0].key < x.bound {
		x.heap.Push(radix.Entry{Distance: max(base+h.waiting[0].key, distance), Node: ^v})
	}
}

func (h *hub) push(a keyedArc) {
	h.waiting = append(h.waiting, a)
	i := len(h.waiting) - 1
	for ; i > 0 && h.waiting[(i-1)/2].key > a.key; i = (i - 1) / 2 {
		h.waiting[i] = h.waiting[(i-1)/2]
	}
	h.waiting[i] = a
}

func (h *hub) pop() (place int32) {
	place = h.waiting[0].place
	last, rest := h.waiting[len(h.waiting)-1], h.waiting[:len(h.waiting)-1]
	i := 0
	for child := 1; child < len(rest); child = 2*i + 1 {
		if child+1 < len(rest) && rest[child+1].key < rest[child].key {
			child++
		}
		if rest[child].key >= last.key {
			break
		}
		rest[i], i = rest[child], child
	}
	h.waiting[i] = last
	h.waiting = rest
	return place
}

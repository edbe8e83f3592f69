package hubs

// way leads from one hub to another: into a spoke and out of it, or with no link in, along an arc.
type way struct {
	cost    int64
	in, out link
}

// ways lists those of one pair of hubs. Most pairs are never on a path, so a way joins the heap only when one is.
type ways struct {
	all    []way
	heaped int
}

func (s *solver) ends(l link) (from, to int32) {
	if l < 0 {
		return s.Head[^l], s.Tail[^l]
	}
	return s.Tail[l], s.Head[l]
}

func (s *solver) add(from, to int32, w way) {
	if from == to {
		return
	}
	pair := int(from)*len(s.hubs) + int(to)
	s.ways[pair].all = append(s.ways[pair].all, w)
	s.cheapest[pair] = min(s.cheapest[pair], w.cost)
}

func (s *solver) addDirect(l link) {
	if from, to := s.ends(l); s.room(l) > 0 {
		s.add(s.hubOf[from], s.hubOf[to], way{s.cost(l), noLink, l})
	}
}

// addAfter lists the open ways that begin with a link into a spoke.
func (s *solver) addAfter(in link) {
	hub, spoke := s.ends(in)
	from, cost := s.hubOf[hub], s.cost(in)
	for _, x := range s.exitsOf(spoke) {
		if s.room(x.link) > 0 {
			s.add(from, x.hub, way{cost + s.cost(x.link), in, x.link})
		}
	}
}

// addBefore lists the open ways that end with a link out of a spoke.
func (s *solver) addBefore(out link) {
	spoke, hub := s.ends(out)
	to, cost := s.hubOf[hub], s.cost(out)
	for _, x := range s.exitsOf(spoke) {
		if s.room(^x.link) > 0 {
			s.add(x.hub, to, way{cost + s.cost(^x.link), ^x.link, out})
		}
	}
}

func (s *solver) roomOf(w way) int64 {
	if w.in == noLink {
		return s.room(w.out)
	}
	return min(s.room(w.in), s.room(w.out))
}

// send moves flow along a way, and lists the ways back that this opens.
func (s *solver) send(w way, amount int64) {
	opensBack := s.room(^w.out) == 0
	s.push(w.out, amount)
	if w.in == noLink {
		if opensBack {
			s.addDirect(^w.out)
		}
		return
	}
	opensOn := s.room(^w.in) == 0
	s.push(w.in, amount)
	spoke, _ := s.ends(w.out)
	if opensBack {
		s.addAfter(^w.out)
		s.meter.Work += int64(workToList * len(s.exitsOf(spoke)))
	}
	if opensOn {
		s.addBefore(^w.in)
		s.meter.Work += int64(workToScan * len(s.exitsOf(spoke)))
	}
}

// refresh drops a pair's closed ways until its cheapest is open, and reports whether that costs more than was thought.
func (s *solver) refresh(pair int) (dearer bool) {
	w, before := &s.ways[pair], s.cheapest[pair]
	s.meter.Work += int64(workToHeap * (len(w.all) - w.heaped))
	for ; w.heaped < len(w.all); w.heaped++ {
		w.siftUp(w.heaped)
	}
	for len(w.all) > 0 && s.roomOf(w.all[0]) == 0 {
		w.pop()
		s.meter.Work += workToPop
	}
	s.cheapest[pair] = far
	if len(w.all) > 0 {
		s.cheapest[pair] = w.all[0].cost
	}
	return s.cheapest[pair] > before
}

func (w *ways) siftUp(i int) {
	moved := w.all[i]
	for ; i > 0 && w.all[(i-1)/2].cost > moved.cost; i = (i - 1) / 2 {
		w.all[i] = w.all[(i-1)/2]
	}
	w.all[i] = moved
}

// pop moves the gap at the top down to a leaf, and fills it with the last way.
func (w *ways) pop() {
	last, i := len(w.all)-1, 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && w.all[child+1].cost < w.all[child].cost {
			child++
		}
		w.all[i], i = w.all[child], child
	}
	w.all[i] = w.all[last]
	w.siftUp(i)
	w.all, w.heaped = w.all[:last], last
}

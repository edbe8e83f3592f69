package epsilon

import (
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func (s *shard) notePush(h *half, amount int64) {
	l := s.linkOf(h.to)
	l.pushes.add(h.twin-l.firstCut, amount)
	l.hasNews = true
}

// notePrice adds a node's price to one neighbour's news.
func (s *shard) notePrice(v int32, l *link) {
	for _, c := range s.copiesOf(v) {
		if &s.links[c.link] == l {
			l.prices.add(c.slot, s.price[v])
		}
	}
	l.hasNews = true
}

// noteRaised adds the prices that have risen to the news. A neighbour with no near half to a node hears of it in passing.
func (s *shard) noteRaised() {
	for _, v := range s.raised {
		s.isRaised[v] = false
		for _, c := range s.copiesOf(v) {
			l := &s.links[c.link]
			l.prices.add(c.slot, s.price[v])
			l.hasNews = l.hasNews || c.isNear
		}
	}
	s.raised = s.raised[:0]
}

// sharePrices sends every price, since the steps between two phases need each ghost's to be true.
func (s *shard) sharePrices(out mesh.Outbox) {
	for v := range s.own {
		for _, c := range s.copiesOf(v) {
			s.links[c.link].prices.add(c.slot, s.price[v])
		}
	}
	s.flush(flowStream, out)
}

// sendDue ends a turn. It returns the streams in which something urgent still waits.
func (s *shard) sendDue(out mesh.Outbox) (waits [streams]bool) {
	for i := range s.links {
		l := &s.links[i]
		if l.hasNews {
			l.version, l.hasNews = l.version+1, false
			l.channels[flowStream].urgent = true
		}
		for stream, unsent := range l.unsent() {
			if l.channels[stream].isDue(unsent) {
				s.send(l, stream, out)
			}
			waits[stream] = waits[stream] || l.channels[stream].urgent
		}
		if l.owed() >= s.receiptAfter {
			out.Send(l.peer, &receipt{from: s.id, received: l.tell()})
		}
	}
	return waits
}

// flush sends all that is unsent in a stream, due or not.
func (s *shard) flush(stream int, out mesh.Outbox) {
	for i := range s.links {
		if l := &s.links[i]; l.unsent()[stream] > 0 {
			s.send(l, stream, out)
		}
	}
}

func (s *shard) send(l *link, stream int, out mesh.Outbox) {
	c := &l.channels[stream]
	c.sent, c.urgent = c.sent+1, false
	e := envelope{from: s.id, order: s.order.serial, number: c.sent, received: l.tell()}
	if stream == surveyStream {
		out.Send(l.peer, &ranks{e, l.ranks.take()})
		return
	}
	if l.hasNews {
		l.version, l.hasNews = l.version+1, false
	}
	l.onTheWay = append(l.onTheWay, l.version)
	out.Send(l.peer, &update{e, l.prices.take(), l.pushes.take()})
}

// open returns the link of a neighbour's message, or nil if the message is a repeat or must wait for its order.
func (s *shard) open(m mesh.Message, e *envelope, stream int) *link {
	if e.order > s.order.serial {
		s.held = append(s.held, m)
		return nil
	}
	l := s.linkTo(e.from)
	l.acknowledge(e.received)
	if isNew := l.channels[stream].admit(e.number); !isNew {
		return nil
	}
	s.unreported[stream] = true
	return l
}

func (s *shard) takeUpdate(l *link, m *update) {
	cut := s.cut[l.firstCut:]
	for _, slot := range m.pushes.slots {
		memory.Prefetch(s.halves[cut[slot].half:][:1])
		memory.Prefetch(s.nodes[cut[slot].node:][:1])
	}
	m.prices.raise(s.price[l.firstGhost:])
	for i, slot := range m.pushes.slots {
		s.accept(cut[slot], m.pushes.values[i])
	}
	// What was in flight as a survey began belongs to the state that it starts from.
	if u := &s.survey; u.open && m.order < u.began {
		m.prices.raise(u.base[l.firstGhost:])
		for _, slot := range m.pushes.slots {
			s.seek(cut[slot].node)
		}
	}
}

// raise takes the entries as prices. The higher of two is the later.
func (e *entries) raise(price []int64) {
	for i, slot := range e.slots {
		price[slot] = max(price[slot], e.values[i])
	}
}

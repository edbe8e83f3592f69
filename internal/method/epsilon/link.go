package epsilon

import (
	"slices"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// The streams of messages between two shards. Each is counted by itself, so that a survey can end while flow is in flight.
const (
	flowStream = iota
	surveyStream
	streams
)

// link is a shard's dealings with one neighbour.
type link struct {
	peer                 mesh.ID
	firstGhost, firstCut int32
	channels             [streams]channel
	// These are still to be sent.
	prices, pushes, ranks entries

	// version counts the turns that had news for the neighbour, and known those that it has acknowledged.
	// onTheWay has the version of each update that it has not.
	version, known int64
	onTheWay       []int64
	hasNews        bool // in this turn
	isNear         bool // while a node is being sorted
}

// channel numbers the messages of one stream, so that each counts once, however often and in whatever order it comes.
type channel struct {
	sent, acknowledged int64
	// urgent says that the neighbour needs some of what is unsent.
	urgent bool

	received int64          // every message up to this one has come
	early    map[int64]bool // and so have these
	told     int64          // is what the neighbour was last told of received
}

// admit reports whether a message is new.
func (c *channel) admit(number int64) bool {
	if number <= c.received || c.early[number] {
		return false
	}
	if number > c.received+1 {
		if c.early == nil {
			c.early = map[int64]bool{}
		}
		c.early[number] = true
		return true
	}
	for c.received++; c.early[c.received+1]; c.received++ {
		delete(c.early, c.received+1)
	}
	return true
}

// isDue is Nagle's rule (1984). Short messages wait for acknowledgements, so a slow link gets fewer and longer ones.
func (c *channel) isDue(unsent int) bool {
	return unsent >= fullMessage || c.urgent && c.sent-c.acknowledged < window
}

// unsent counts the entries that wait in each stream.
func (l *link) unsent() [streams]int {
	return [streams]int{flowStream: len(l.prices.slots) + len(l.pushes.slots), surveyStream: len(l.ranks.slots)}
}

// acknowledge takes in the neighbour's counts of the messages that it has.
func (l *link) acknowledge(received [streams]int64) {
	if more := received[flowStream] - l.channels[flowStream].acknowledged; more > 0 {
		l.known = l.onTheWay[more-1]
		l.onTheWay = slices.Delete(l.onTheWay, 0, int(more))
	}
	for stream := range l.channels {
		c := &l.channels[stream]
		c.acknowledged = max(c.acknowledged, received[stream])
	}
}

// owed returns the most messages of one stream that have come and are not yet acknowledged.
func (l *link) owed() (most int64) {
	for stream := range l.channels {
		most = max(most, l.channels[stream].received-l.channels[stream].told)
	}
	return most
}

// tell returns the counts for the neighbour's [link.acknowledge].
func (l *link) tell() (received [streams]int64) {
	for stream := range l.channels {
		c := &l.channels[stream]
		c.told, received[stream] = c.received, c.received
	}
	return received
}

// entries is a value for each of some slots.
type entries struct {
	slots  []int32
	values []int64
}

func (e *entries) add(slot int32, value int64) {
	e.slots, e.values = append(e.slots, slot), append(e.values, value)
}

// take gives the entries away, and leaves room for about as many.
func (e *entries) take() entries {
	taken := *e
	if len(taken.slots) == 0 {
		return entries{}
	}
	room := min(len(taken.slots)*5/4, workPerTurn)
	*e = entries{make([]int32, 0, room), make([]int64, 0, room)}
	return taken
}

package mesh

// Broadcast sends m from the coordinator to each of the other parts, given their count.
func Broadcast(m Message, parts int, out Outbox) {
	for i := range parts {
		out.Send(PartID(i), m)
	}
}

// Replies collects one answer to a broadcast from each part.
type Replies[M Message] struct {
	// All is in order of part, so that sums over it do not depend on timing.
	All     []M
	arrived int
}

// NewReplies takes the number of parts besides the coordinator.
func NewReplies[M Message](parts int) Replies[M] { return Replies[M]{All: make([]M, parts)} }

// Add stores a part's answer. The first answer after a complete set begins a new set.
func (r *Replies[M]) Add(from ID, m M) {
	if r.Complete() {
		r.arrived = 0
	}
	r.All[from.Index()] = m
	r.arrived++
}

// Complete reports whether every part has answered.
func (r *Replies[M]) Complete() bool { return r.arrived == len(r.All) }

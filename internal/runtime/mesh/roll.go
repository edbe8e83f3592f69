package mesh

// Roll is a coordinator's call to all other parts, and their answers.
type Roll struct {
	// Replies go by part, so that sums over them do not depend on timing.
	Replies []*Message
	missing int
}

// NewRoll takes the number of parts besides the coordinator.
func NewRoll(parts int) Roll { return Roll{Replies: make([]*Message, parts)} }

// Call sends m to every part, each of which must answer once.
func (r *Roll) Call(m *Message, out Outbox) {
	for i := range r.Replies {
		out.Send(Coordinator+1+ID(i), m)
	}
	r.missing = len(r.Replies)
}

// Hear takes an answer, and reports whether it is the last.
func (r *Roll) Hear(m *Message) (complete bool) {
	r.Replies[m.From-Coordinator-1] = m
	r.missing--
	return r.missing == 0
}

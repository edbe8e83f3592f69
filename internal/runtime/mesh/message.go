package mesh

// Message is something that one part tells another. Each kind of message is a Go
// type in its method's package, and parts switch on that type.
//
// Inside a process a message is passed by reference. The receiver must not
// change it, and the sender may reuse it only once the protocol shows that
// every receiver is finished with it.
type Message interface {
	// Pack returns the form in which the message travels between processes.
	// The packet may share the message's slices.
	Pack() Packet
}

// Packet is a message as package transport carries it. Each kind gives Round
// and the vectors its own meaning, which only its Pack and its Unpack know.
type Packet struct {
	Kind    string
	From    ID
	Round   int64
	Ints    []int32
	Singles []float32
	Values  []float64
	Longs   []int64
}

// Stamp returns the sender and the round, for a packet of a [RoundMessage].
func (p *Packet) Stamp() Stamp { return Stamp{From: p.From, Round: p.Round} }

// Vectors cuts Values into vectors of the lengths in Longs, and one more for the rest.
// It returns nil if the lengths do not fit.
func (p *Packet) Vectors() [][]float64 {
	vectors, values := make([][]float64, 0, len(p.Longs)+1), p.Values
	for _, length := range p.Longs {
		if length < 0 || length > int64(len(values)) {
			return nil
		}
		vectors = append(vectors, values[:length])
		values = values[length:]
	}
	return append(vectors, values)
}

// Start opens a run. The host sends it to the coordinator; no part sends it.
type Start struct{}

// Pack makes Start a [Message], though it never leaves its process.
func (Start) Pack() Packet { return Packet{Kind: "start"} }

package mesh

import "slices"

// Sums is a part's terms of the totals that a [Director] goes by.
type Sums struct {
	From   ID
	Values []float64
}

// Collect asks every part for its [Point].
type Collect struct{}

// Point has a part's own entries of the iterate. Joined in order of part, they make the whole.
type Point struct {
	From ID
	// Primal holds flows or values, and Dual prices. Indices is empty, or has a number for each entry of Primal.
	Indices      []int32
	Primal, Dual []float64
	// Sums, if any, are combined as those of a [Sums] are.
	Sums []float64
}

// The names of the kinds on the wire. A method reads KindCollect in its own Unpack.
const (
	KindCollect = "collect"
	kindSums    = "sums"
	kindPoint   = "point"
)

// Pack makes it a [Message].
func (m *Sums) Pack() Packet { return Packet{Kind: kindSums, From: m.From, Values: m.Values} }

// Pack makes it a [Message].
func (Collect) Pack() Packet { return Packet{Kind: KindCollect} }

// Pack makes it a [Message].
func (m *Point) Pack() Packet {
	lengths := []int64{int64(len(m.Primal)), int64(len(m.Dual))}
	return Packet{Kind: kindPoint, From: m.From, Ints: m.Indices, Longs: lengths, Values: slices.Concat(m.Primal, m.Dual, m.Sums)}
}

func (c *coordinator) Unpack(p Packet) Message {
	vectors, expected := p.Vectors(), len(c.totals.Start)
	switch {
	case p.From == Coordinator:
	case p.Kind == kindSums && (expected == 0 || len(p.Values) == expected):
		return &Sums{From: p.From, Values: p.Values}
	case p.Kind == kindPoint && len(vectors) == 3 && (len(p.Ints) == 0 || len(p.Ints) == len(vectors[0])):
		return &Point{From: p.From, Indices: p.Ints, Primal: vectors[0], Dual: vectors[1], Sums: vectors[2]}
	}
	return nil
}

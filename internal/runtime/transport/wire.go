package transport

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// binaryMark opens a binary message, as '{' opens one in JSON. longsMark opens one that goes on, to its end, with Longs.
const binaryMark, longsMark = 0, 1

// readable is a message in JSON.
type readable struct {
	Kind    string    `json:"kind"`
	From    mesh.ID   `json:"from"`
	To      mesh.ID   `json:"to"`
	Round   int64     `json:"round"`
	Ints    []int32   `json:"ints,omitempty"`
	Singles []float32 `json:"singles,omitempty"`
	Values  []float64 `json:"values,omitempty"`
	Longs   []int64   `json:"longs,omitempty"`
}

// header is the fixed part of a binary message. The kind and the vectors follow.
type header struct {
	Mark                        byte
	From, To                    mesh.ID
	Round                       int64
	Kind, Ints, Singles, Values uint32
}

func encode(to mesh.ID, p mesh.Packet) []byte {
	if len(p.Ints)+len(p.Singles)+len(p.Values)+len(p.Longs) <= readableNumbers {
		// JSON has no NaN or infinity, which go on in binary.
		if body, err := json.Marshal(readable{p.Kind, p.From, to, p.Round, p.Ints, p.Singles, p.Values, p.Longs}); err == nil {
			return body
		}
	}
	h := header{
		Mark: binaryMark, From: p.From, To: to, Round: p.Round,
		Kind: uint32(len(p.Kind)), Ints: uint32(len(p.Ints)), Singles: uint32(len(p.Singles)), Values: uint32(len(p.Values)),
	}
	if len(p.Longs) > 0 {
		h.Mark = longsMark
	}
	body := make([]byte, 0, int(h.size())+8*len(p.Longs))
	for _, field := range []any{h, []byte(p.Kind), p.Ints, p.Singles, p.Values, p.Longs} {
		body, _ = binary.Append(body, binary.LittleEndian, field) // each has a fixed size
	}
	return body
}

func (h header) size() int64 {
	return int64(binary.Size(h)) + int64(h.Kind) + 4*(int64(h.Ints)+int64(h.Singles)) + 8*int64(h.Values)
}

var errMalformed = errors.New("malformed actor message")

func decode(body []byte) (to mesh.ID, p mesh.Packet, err error) {
	if bytes.HasPrefix(body, []byte{'{'}) {
		var r readable
		if err := json.Unmarshal(body, &r); err != nil || r.Kind == "" {
			return 0, mesh.Packet{}, errMalformed
		}
		p = mesh.Packet{
			Kind: r.Kind, From: r.From, Round: r.Round,
			Ints: r.Ints, Singles: r.Singles, Values: r.Values, Longs: r.Longs,
		}
		return r.To, p, nil
	}
	var h header
	read, err := binary.Decode(body, binary.LittleEndian, &h)
	rest := int64(len(body)) - h.size()
	whole := h.Mark == binaryMark && rest == 0 || h.Mark == longsMark && rest > 0 && rest%8 == 0
	if err != nil || h.Kind == 0 || !whole {
		return 0, mesh.Packet{}, errMalformed
	}
	p = mesh.Packet{
		Kind: string(body[read:][:h.Kind]), From: h.From, Round: h.Round,
		Ints: make([]int32, h.Ints), Singles: make([]float32, h.Singles), Values: make([]float64, h.Values),
	}
	if rest > 0 {
		p.Longs = make([]int64, rest/8)
	}
	body = body[read+int(h.Kind):]
	for _, field := range []any{p.Ints, p.Singles, p.Values, p.Longs} {
		read, _ = binary.Decode(body, binary.LittleEndian, field) // the size is checked
		body = body[read:]
	}
	return h.To, p, nil
}

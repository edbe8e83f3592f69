package transport

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

func TestMessagesKeepEveryBit(t *testing.T) {
	for _, values := range [][]float64{
		nil, {0.1, math.Copysign(0, -1), 5e-324}, {math.NaN(), math.Inf(-1)}, make([]float64, 1000),
	} {
		sent := mesh.Packet{Kind: "price", From: 3, Round: -7, Ints: []int32{-1}, Singles: []float32{0.1}, Values: values}
		to, got, err := decode(encode(9, sent))
		same := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
		if err != nil || to != 9 || got.Kind != "price" || got.From != 3 || got.Round != -7 ||
			got.Ints[0] != -1 || got.Singles[0] != 0.1 || !slices.EqualFunc(got.Values, values, same) {
			t.Errorf("sent %+v, got %+v, %v", sent, got, err)
		}
	}
}

func TestTheWireFormatIsFixed(t *testing.T) {
	for want, p := range map[string]mesh.Packet{
		`{"kind":"k","from":9,"to":2,"round":4,"ints":[1],"singles":[0.5],"values":[12.5]}`: {
			Kind: "k", From: 9, Round: 4, Ints: []int32{1}, Singles: []float32{0.5}, Values: []float64{12.5},
		},
		"\x00" + "\x09\x00\x00\x00" + "\x02\x00\x00\x00" + "\x04\x00\x00\x00\x00\x00\x00\x00" + // mark, from, to, round
			strings.Repeat("\x01\x00\x00\x00", 4) + // the four lengths
			"k" + "\x07\x00\x00\x00" + "\x00\x00\x00\x3f" + "\x00\x00\x00\x00\x00\x00\xf0\x7f": {
			Kind: "k", From: 9, Round: 4, Ints: []int32{7}, Singles: []float32{0.5}, Values: []float64{math.Inf(1)},
		},
	} {
		if got := string(encode(2, p)); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	for numbers, want := range map[int]byte{32: '{', 33: 0} {
		if got := encode(2, mesh.Packet{Kind: "k", Ints: make([]int32, numbers)})[0]; got != want {
			t.Errorf("a message of %d numbers opens with %q", numbers, got)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encode(1, mesh.Packet{Kind: "flow", Values: []float64{1}}))
	f.Add(encode(1, mesh.Packet{Kind: "alpha", Singles: make([]float32, 40)}))
	f.Fuzz(func(t *testing.T, body []byte) {
		to, m, err := decode(body)
		if err != nil {
			return
		}
		once := encode(to, m)
		to, m, err = decode(once)
		validKind := utf8.ValidString(m.Kind) && !strings.ContainsRune(m.Kind, utf8.RuneError)
		if err != nil || validKind && !bytes.Equal(encode(to, m), once) {
			t.Errorf("%q does not survive a round trip: %v", once, err)
		}
	})
}

func TestLinksSurviveLossDuplicationAndDelay(t *testing.T) {
	const messages = 200
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var links [2]Link
		var wires [2][]Frame // towards each link
		var got [2]int64
		for i := range links {
			links[i] = Link{Chunk: 100, Emit: func(f Frame) {
				for range []int{0, 1, 1, 1, 1, 1, 1, 2}[rng.IntN(8)] {
					wires[1-i] = append(wires[1-i], f)
				}
			}}
			for round := range int64(messages) {
				links[i].Send(0, "part", mesh.Packet{Kind: "k", Round: round, Ints: make([]int32, round%70)})
			}
		}
		for step := 0; got != [2]int64{messages, messages}; step++ {
			i := rng.IntN(2)
			if step > 1_000_000 {
				t.Fatalf("seed %d: stuck at %v", seed, got)
			}
			if len(wires[0])+len(wires[1]) == 0 || rng.IntN(200) == 0 {
				links[i].Tick()
			}
			if len(wires[i]) == 0 {
				continue
			}
			if late := rng.IntN(len(wires[i])); rng.IntN(20) == 0 {
				wires[i][0], wires[i][late] = wires[i][late], wires[i][0]
			}
			f := wires[i][0]
			wires[i] = wires[i][1:]
			links[i].Receive(f, func(_ mesh.ID, m mesh.Packet) bool {
				if m.Round != got[i] || len(m.Ints) != int(m.Round%70) {
					t.Fatalf("seed %d: message %d is %+v", seed, got[i], m)
				}
				got[i]++
				return true
			})
		}
	}
}

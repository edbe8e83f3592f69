package pipe

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

func frame(header string, bodies ...[]byte) []byte {
	return slices.Concat(binary.NativeEndian.AppendUint32(nil, uint32(len(header))), []byte(header), slices.Concat(bodies...))
}

// converse sends each message in turn, and returns the replies with their arrays, and how the server ended.
func converse(t *testing.T, messages ...[]byte) (replies []reply, bodies [][]byte, _ error) {
	t.Helper()
	fromClient, toServer := io.Pipe()
	fromServer, toClient := io.Pipe()
	ended := make(chan error, 1)
	go func() { ended <- Serve(t.Context(), fromClient, toClient) }()
	for _, message := range append([][]byte{nil}, messages...) {
		_, _ = toServer.Write(message)
		var length uint32
		_ = binary.Read(fromServer, binary.NativeEndian, &length)
		header, _ := readValues[byte](fromServer, int64(length))
		var r reply
		if err := json.Unmarshal(header, &r); err != nil {
			t.Fatal(err)
		}
		replies = append(replies, r)
		for _, l := range r.Arrays {
			body, _ := readValues[byte](fromServer, l.Bytes)
			bodies = append(bodies, body)
		}
	}
	_ = toServer.Close()
	return replies, bodies, <-ended
}

var twoByTwo = frame(`{"op":"solve","problem":{"type":"matrix","rows":2,"columns":2},"want":["flows"],"arrays":[
	{"name":"supply","type":"text","bytes":11},{"name":"cost","type":"float64","bytes":32}]}`,
	[]byte("[1,1,-1,-1]"), bytesOf([]float64{math.Inf(1), 0.1, 0.2, 0}))

func TestTheConversationOutlastsABadRequest(t *testing.T) {
	noSupplies := frame(`{"op":"solve","problem":{"type":"matrix","rows":1}}`)
	replies, bodies, err := converse(t, frame(`{"op":"dance"}`), noSupplies, twoByTwo)
	if err != nil || replies[0].Version != version {
		t.Fatalf("got %+v, %v", replies, err)
	}
	if replies[1].Error.Code != network.CodeBadOption || replies[2].Error.Code != network.CodeBadInput {
		t.Errorf("the errors are %v and %v", replies[1].Error, replies[2].Error)
	}
	if objective := replies[3].Result.Objective.String(); objective != "0.3" || !bytes.Equal(bodies[0], bytesOf([]int64{0, 1})) {
		t.Errorf("got the objective %s and the arcs %v", objective, bodies[0])
	}
}

func TestAMalformedMessageEndsItWithTheCause(t *testing.T) {
	for want, message := range map[string][]byte{
		"the limit is":    {255, 255, 255, 255},
		"invalid char":    frame("hello"),
		"not a type":      frame(`{"arrays":[{"type":"complex"}]}`),
		"no whole number": frame(`{"arrays":[{"type":"int64","bytes":-8}]}`),
		"memory":          frame(`{"arrays":[{"type":"int64","bytes":8000000000000000}]}`),
	} {
		replies, _, err := converse(t, message)
		if err == nil || !strings.Contains(replies[1].Error.Message, want) {
			t.Errorf("got %v and %v, want %q", replies[1].Error, err, want)
		}
	}
}

func TestCompactKeepsEveryValue(t *testing.T) {
	for _, c := range []struct {
		values []float64
		floats bool
	}{
		{[]float64{3, -7, 0}, false}, {[]float64{3, 0.1, -4.35, 1e-6}, false},
		{[]float64{1, 1.0 / 3}, true}, {[]float64{1e14, 0.25}, true}, {[]float64{1e300}, true},
	} {
		got := compact(slices.Clone(c.values))
		for i, value := range c.values {
			if got.HoldsFloats() != c.floats || got.At(i).Cmp(network.FloatDecimal(value)) != 0 {
				t.Errorf("%v: entry %d became %v", c.values, i, got.At(i))
			}
		}
	}
}

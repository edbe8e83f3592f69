package pipe

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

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
		header, _ := readBytes(fromServer, int64(length))
		var r reply
		if err := json.Unmarshal(header, &r); err != nil {
			t.Fatal(err)
		}
		replies = append(replies, r)
		for _, l := range r.Arrays {
			body, _ := readBytes(fromServer, l.Bytes)
			bodies = append(bodies, body)
		}
	}
	_ = toServer.Close()
	return replies, bodies, <-ended
}

const twoByTwoHeader = `{"op":"solve","problem":{"type":"matrix","rows":2,"columns":2},"want":["flows"],"arrays":[
	{"name":"supply","type":"text","bytes":11},{"name":"cost","type":"float64","bytes":32}]}`

var (
	twoByTwoArrays = [][]byte{[]byte("[1,1,-1,-1]"), bytesOf([]float64{math.Inf(1), 0.1, 0.2, 0})}
	twoByTwo       = frame(twoByTwoHeader, twoByTwoArrays...)
)

func TestTheConversationOutlastsABadRequest(t *testing.T) {
	noSupplies := frame(`{"op":"solve","problem":{"type":"matrix","rows":1}}`)
	replies, bodies, err := converse(t, frame(`{"op":"dance"}`), noSupplies, twoByTwo)
	if err != nil || replies[0].Version != Version {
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

// ask returns the reply to a request in this process.
func ask(t *testing.T, s *Session, header string, arrays ...[]byte) (r reply) {
	t.Helper()
	if err := s.Send([]byte(header), func(i int, _ int64) []byte { return arrays[i] }); err != nil {
		t.Fatal(err)
	}
	size, _ := s.Receive(nil, time.Minute)
	buffer := make([]byte, size)
	if again, err := s.Receive(buffer, 0); again != size || err != nil {
		t.Fatalf("a message of %d bytes was not kept: %d, %v", size, again, err)
	}
	if err := json.Unmarshal(buffer[4:][:binary.NativeEndian.Uint32(buffer)], &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestASessionOutlastsAPanicAndLeavesItsArraysAlone(t *testing.T) {
	ops["fail"] = func(*conversation, context.Context, *request) (reply, error) { panic("out of cheese") }
	defer delete(ops, "fail")
	s, costs := NewSession(), bytes.Clone(twoByTwoArrays[1])
	defer s.Close()
	if r := ask(t, s, `{"op":"fail"}`); r.Error.Code != network.CodeInternal || !strings.Contains(r.Error.Message, "cheese") {
		t.Errorf("the panic became %v", r.Error)
	}
	if r := ask(t, s, twoByTwoHeader, twoByTwoArrays...); r.Result.Objective.String() != "0.3" {
		t.Errorf("got %+v", r)
	}
	if !bytes.Equal(costs, twoByTwoArrays[1]) {
		t.Error("the costs were changed")
	}
}

func TestEveryOpRefusesAnEmptyRequest(t *testing.T) {
	s := NewSession()
	defer s.Close()
	for name := range ops {
		if name == "connect" { // It would try the default address.
			continue
		}
		if r := ask(t, s, `{"op":"`+name+`"}`); r.Error == nil || r.Error.Code != network.CodeBadInput {
			t.Errorf("%s: the error is %v", name, r.Error)
		}
	}
}

func TestCloseWaitsForTheRequestThatItStops(t *testing.T) {
	ended := false
	ops["hang"] = func(_ *conversation, ctx context.Context, _ *request) (reply, error) {
		<-ctx.Done()
		ended = true
		return reply{}, ctx.Err()
	}
	defer delete(ops, "hang")
	s := NewSession()
	first, second := s.Send([]byte(`{"op":"hang"}`), nil), s.Send([]byte(`{"op":"hang"}`), nil)
	if size, err := s.Receive(nil, time.Millisecond); first != nil || !errors.Is(second, ErrOutOfTurn) || size != 0 ||
		err != nil {
		t.Fatal(first, second, size, err)
	}
	s.Close()
	if _, err := s.Receive(nil, time.Minute); !ended || !errors.Is(err, ErrClosed) {
		t.Errorf("ended is %v, and the error is %v", ended, err)
	}
}

// BenchmarkSmallAssignment times what a tracker asks for each frame, from the request to the reply.
func BenchmarkSmallAssignment(b *testing.B) {
	const header = `{"op":"assign","problem":{"rows":%d,"columns":%d},"arrays":[{"name":"cost","type":"float64","bytes":%d}]}`
	rng, costs := rand.New(rand.NewPCG(1, 1)), make([]float64, 1<<16)
	for cell := range costs {
		costs[cell] = rng.Float64()
	}
	s, buffer := NewSession(), make([]byte, 1<<12)
	defer s.Close()
	for b.Loop() {
		rows, columns := 10+rng.IntN(31), 10+rng.IntN(31)
		part := bytesOf(costs[rng.IntN(1<<15):][:rows*columns])
		_ = s.Send(fmt.Appendf(nil, header, rows, columns, len(part)), func(int, int64) []byte { return part })
		_, _ = s.Receive(buffer, time.Minute)
	}
}

// Package pipe serves one program on the same machine over a pair of pipes. The Python package is its client.
//
// A message is the length of its header in four bytes, the header in JSON, and then the bytes of the arrays
// that the header lists. Numbers are in the machine's own byte order. The server speaks first, with its
// version. Each request then gets one reply, in order.
//
// A request's "op" says what it asks for. An unknown one gets an error, and the conversation goes on, so
// an op can be added with no new version. A client abandons a request by closing its end, which ends the conversation.
package pipe

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/flowd-engine/flowd/network"
)

// version changes when a message that was valid changes its meaning.
const version = 1

// request is a header and its arrays.
type request struct {
	Op     string   `json:"op"`
	Arrays []layout `json:"arrays"`
	// Problem and Options say what to solve, and how. The options have the names of the command's flags.
	Problem shape             `json:"problem"`
	Options map[string]string `json:"options"`
	// Want lists the vectors to return: "flows" and "prices". Floats asks for them rounded, rather than exact.
	Want   []string `json:"want"`
	Floats bool     `json:"floats"`

	arrays map[string]any
}

// reply has a version, a result or an error. The result's vectors travel as arrays.
type reply struct {
	Version int             `json:"version,omitempty"`
	Result  *network.Result `json:"result,omitempty"`
	Error   *network.Error  `json:"error,omitempty"`
	Arrays  []layout        `json:"arrays,omitempty"`

	arrays []array
}

// session is one conversation.
type session struct{ out *bufio.Writer }

// Serve answers requests until the input or ctx ends. After a malformed message it replies with the error, and returns it.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	requests := make(chan *request)
	go func() { cancel(receive(ctx, bufio.NewReader(in), requests)) }()
	s := &session{out: bufio.NewWriter(out)}
	for answer := (reply{Version: version}); ; {
		if err := writeReply(s.out, answer); err != nil {
			return err
		}
		select {
		case r := <-requests:
			answer = s.answer(ctx, r)
		case <-ctx.Done():
			return s.end(context.Cause(ctx))
		}
	}
}

// receive reads on while a request is being solved, and so notices at once when the client has gone.
func receive(ctx context.Context, in io.Reader, requests chan<- *request) error {
	for {
		r, err := readRequest(in)
		if err != nil {
			return err
		}
		select {
		case requests <- r:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s *session) answer(ctx context.Context, r *request) reply {
	var answer reply
	var err error
	switch r.Op {
	case "solve":
		answer, err = solve(ctx, r)
	default:
		err = network.Errorf(network.CodeBadOption, "there is no op %.40q", r.Op)
	}
	if err != nil {
		return reply{Error: network.AsError(err, network.CodeInternal)}
	}
	return answer
}

func (s *session) end(cause error) error {
	if errors.Is(cause, io.EOF) {
		return nil
	}
	if coded, ok := errors.AsType[*network.Error](cause); ok {
		_ = writeReply(s.out, reply{Error: coded}) // The client may have gone.
	}
	return cause
}

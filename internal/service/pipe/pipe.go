package pipe

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/flowd-engine/flowd/network"
)

// Serve answers requests until the input or ctx ends. After a malformed message it replies with the error, and returns it.
func Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	requests, w := make(chan *request), bufio.NewWriter(out)
	go func() { cancel(receive(ctx, bufio.NewReader(in), requests)) }()
	c := &conversation{tell: func(event reply) { _ = event.encode().write(w) }} // The reply meets any failure again.
	defer c.end()
	for answer := (reply{Version: Version}); ; {
		if err := answer.encode().write(w); err != nil {
			return err
		}
		select {
		case r := <-requests:
			answer = c.answer(ctx, r)
		case <-ctx.Done():
			return sayWhy(w, context.Cause(ctx))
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

// sayWhy tells the client of a fault that has ended the conversation, and returns it.
func sayWhy(w *bufio.Writer, cause error) error {
	if errors.Is(cause, io.EOF) {
		return nil
	}
	if coded, ok := errors.AsType[*network.Error](cause); ok {
		_ = reply{Error: coded, Last: true}.encode().write(w) // The client may have gone.
	}
	return cause
}

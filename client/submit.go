package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
)

// Job is a problem to submit.
type Job struct {
	// ID may be empty. Submitting the same job again makes no second one.
	// Another problem or other options under a used id get the code "conflict".
	ID string
	// Problem is a file of any size, in any format that package bridge reads.
	Problem io.Reader
	Options config.Options
	// WarmStart, if set, is the id of a finished job whose optimum to start from.
	WarmStart string
}

// Submit returns a job's id once the daemon has stored it. If ctx ends first, it removes what it has uploaded.
func (c *Client) Submit(ctx context.Context, job Job) (id string, err error) {
	msg := &nats.Msg{Header: nats.Header{}}
	if job.ID != "" {
		msg.Header.Set(api.IDHeader, job.ID)
	}
	if job.WarmStart != "" {
		msg.Header.Set(api.WarmStartHeader, job.WarmStart)
	}
	for name, text := range job.Options.All() {
		msg.Header.Set(api.OptionHeader(name), text)
	}
	problem := interruptible(ctx, job.Problem)
	defer problem.Close()
	room := api.Room(c.conn.MaxPayload())
	msg.Data, err = io.ReadAll(io.LimitReader(problem, room+1))
	if err != nil {
		return "", fmt.Errorf("reading the problem: %w", err)
	}
	if int64(len(msg.Data)) > room {
		name := "problem-" + rand.Text()
		if err := c.objects().Put(ctx, name, io.MultiReader(bytes.NewReader(msg.Data), problem)); err != nil {
			return "", cmp.Or(ctx.Err(), fmt.Errorf("uploading the problem: %w", err))
		}
		// The daemon keeps its own copy, and an upload that stays behind expires.
		defer func() { _ = c.objects().Delete(context.WithoutCancel(ctx), name) }()
		msg.Header.Set(api.ObjectHeader, name)
		msg.Data = nil
	}
	reply, err := ask[struct{ ID string }](ctx, c, api.Submit, msg, api.SubmitTimeout(len(msg.Data) == 0))
	if err != nil {
		return "", err
	}
	return reply.ID, nil
}

// interruptible returns a reader that fails once ctx ends, even while r waits for input, as a pipe may.
func interruptible(ctx context.Context, r io.Reader) io.ReadCloser {
	reader, writer := io.Pipe()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := io.Copy(writer, r)
		writer.CloseWithError(err)
	}()
	return reader
}

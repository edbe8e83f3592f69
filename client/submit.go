package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Job is a problem to submit.
type Job struct {
	// ID may be empty. Submitting an id again makes no second job.
	ID string
	// Problem is a file of any size, in any format that package bridge reads.
	Problem io.Reader
	Options config.Options
	// WarmStart, if set, is the id of a finished job whose optimum to start from.
	WarmStart string
}

// Submit returns a job's id once the daemon has stored it.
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
	room := c.conn.MaxPayload() - api.Headroom
	msg.Data, err = io.ReadAll(io.LimitReader(job.Problem, room+1))
	if err != nil {
		return "", fmt.Errorf("reading the problem: %w", err)
	}
	timeout := time.Minute // the daemon parses before it answers
	if int64(len(msg.Data)) > room {
		name, remove, err := c.upload(ctx, io.MultiReader(bytes.NewReader(msg.Data), job.Problem))
		if err != nil {
			return "", err
		}
		defer remove()
		msg.Header.Set(api.ObjectHeader, name)
		msg.Data = nil
		timeout = 10 * time.Minute
	}
	reply, err := ask[struct{ ID string }](ctx, c, api.Submit, msg, timeout)
	if err != nil {
		return "", err
	}
	return reply.ID, nil
}

func (c *Client) upload(ctx context.Context, problem io.Reader) (name string, remove func(), err error) {
	objects, err := c.objects(ctx)
	if err != nil {
		return "", nil, err
	}
	transfer, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	name = "problem-" + rand.Text()
	if _, err := objects.Put(transfer, jetstream.ObjectMeta{Name: name}, problem); err != nil {
		return "", nil, network.Errorf(api.StoreCode(err), "uploading the problem: %v", err)
	}
	// The daemon keeps its own copy, and an upload that stays behind expires.
	return name, func() { _ = objects.Delete(ctx, name) }, nil
}

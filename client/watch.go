package client

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// pollEvery is how often Wait asks, in case it missed the result while disconnected.
const pollEvery = time.Second

// Wait waits until a job is done, through any restart of the daemons, and returns
// its whole result. Unless progress is nil, it gets each report on the way.
// It fails at once if no daemon is up to begin with.
func (c *Client) Wait(ctx context.Context, id string, progress func(network.Progress)) (*network.Result, error) {
	if !api.IsToken(id) {
		return nil, network.Errorf(network.CodeNotFound, "there is no job %.40q", id)
	}
	events, stop, err := c.events(id)
	if err != nil {
		return nil, err
	}
	defer stop()
	began, reached := time.Now(), false
	transient := func(err error) bool {
		if c.conn.IsClosed() || network.AsError(err, "").Code != network.CodeUnavailable {
			return false
		}
		return reached || !errors.Is(err, nats.ErrNoResponders) && time.Since(began) < longestOutage
	}
	for poll := time.NewTimer(0); ; {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case msg := <-events:
			if result := c.decode(msg, progress); result != nil {
				return c.whole(ctx, result)
			}
		case <-poll.C:
			switch status, err := c.Status(ctx, id); {
			case err == nil && status.Result != nil:
				return c.whole(ctx, status.Result)
			case err == nil:
				reached = true
			case !transient(err):
				return nil, err
			}
			poll.Reset(pollEvery)
		}
	}
}

// Watch passes on the progress and the results of all jobs until ctx ends.
func (c *Client) Watch(ctx context.Context, progress func(network.Progress), done func(*network.Result)) error {
	events, stop, err := c.events("*")
	if err != nil {
		return err
	}
	defer stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case msg := <-events:
			if result := c.decode(msg, progress); result != nil && done != nil {
				done(result)
			}
		}
	}
}

func (c *Client) events(id string) (_ <-chan *nats.Msg, stop func(), _ error) {
	events := make(chan *nats.Msg, 1024)
	sub, err := c.conn.ChanSubscribe(c.prefix.Events(id), events)
	return events, func() { _ = sub.Unsubscribe() }, err
}

// decode passes a report to progress, or returns a result.
func (c *Client) decode(msg *nats.Msg, progress func(network.Progress)) *network.Result {
	var report network.Progress
	if json.Unmarshal(msg.Data, &report) != nil {
		return nil
	}
	if msg.Subject == c.prefix.Result(report.ID) {
		result := new(network.Result)
		if err := json.Unmarshal(msg.Data, result); err != nil {
			return nil
		}
		return result
	}
	if msg.Subject == c.prefix.Progress(report.ID) && progress != nil {
		progress(report)
	}
	return nil
}

// whole fetches a result that did not fit a message.
func (c *Client) whole(ctx context.Context, summary *network.Result) (*network.Result, error) {
	return fetched(ctx, c, summary, summary.Object)
}

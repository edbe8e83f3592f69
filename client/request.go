package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// patience is how a request waits for its reply.
type patience struct {
	// timeout bounds the wait, since a daemon that dies sends no reply.
	timeout time.Duration
	// repeatAfter is the silence after which the request is sent again. It is 0 for one that must go only once.
	repeatAfter time.Duration
}

const requestTimeout = 10 * time.Second

// brief suits a request that takes a daemon no time, and is safe to repeat.
var brief = patience{timeout: requestTimeout, repeatAfter: 500 * time.Millisecond}

func ask[Reply any](ctx context.Context, c *Client, request string, msg *nats.Msg, p patience) (*Reply, error) {
	return send[Reply](ctx, c, c.prefix.Request(request), msg, p)
}

func send[Reply any](ctx context.Context, c *Client, subject string, msg *nats.Msg, p patience) (*Reply, error) {
	data, err := c.firstReply(ctx, &nats.Msg{Subject: subject, Header: msg.Header, Data: msg.Data}, p)
	if err != nil {
		return nil, err
	}
	reply := new(Reply)
	if err := json.Unmarshal(data, reply); err != nil {
		return nil, fmt.Errorf("the reply on %s: %w", subject, err)
	}
	return reply, nil
}

// firstReply repeats a request while it hears nothing, and takes the reply to any copy.
// NATS gives each copy to a daemon at random, and goes on choosing one that hangs, or whose machine is lost, for minutes.
func (c *Client) firstReply(ctx context.Context, msg *nats.Msg, p patience) ([]byte, error) {
	deadline := time.Now().Add(p.timeout)
	if p.repeatAfter == 0 {
		return c.request(ctx, msg, deadline)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type outcome struct {
		data []byte
		err  error
	}
	outcomes := make(chan outcome)
	try := func() {
		data, err := c.request(ctx, msg, deadline)
		select {
		case outcomes <- outcome{data, err}:
		case <-ctx.Done():
		}
	}
	go try()
	for unanswered, wait := 1, p.repeatAfter; ; {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case o := <-outcomes:
			unanswered--
			if unanswered == 0 || !api.HasCode(o.err, network.CodeUnavailable) {
				return o.data, o.err
			}
		case <-time.After(wait):
			unanswered++
			wait += wait / 8 // The daemons may only be busy, and each copy adds to their work.
			go try()
		}
	}
}

// request sends a message once. A daemon's refusal is its error.
func (c *Client) request(ctx context.Context, msg *nats.Msg, deadline time.Time) ([]byte, error) {
	bounded, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	answer, err := c.conn.RequestMsgWithContext(bounded, msg)
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, nats.ErrNoResponders):
		unavailable := network.Errorf(network.CodeUnavailable, "no flowd daemon answers on %s", msg.Subject)
		return nil, fmt.Errorf("%w (%w)", unavailable, err)
	case err != nil:
		return nil, network.Errorf(network.CodeUnavailable, "asking on %s: %v", msg.Subject, err)
	}
	var refusal struct{ Error *network.Error }
	if json.Unmarshal(answer.Data, &refusal) == nil && refusal.Error != nil {
		return nil, refusal.Error
	}
	return answer.Data, nil
}

package client

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// patience is how a request waits for its reply. The request must be safe to repeat, unless repeatAfter is 0.
type patience struct {
	// timeout bounds the wait for a daemon that sends no pulses.
	timeout time.Duration
	// repeatAfter is the silence after which the request is sent again.
	repeatAfter time.Duration
	// insists has it sent again after "unavailable" too, for up to longestOutage.
	insists bool
	// awaitsDaemon has it insist even while no daemon is up.
	awaitsDaemon bool
}

const (
	requestTimeout = 10 * time.Second
	// longestOutage outlasts a cluster's election.
	longestOutage = time.Minute
)

// brief suits a request that takes a daemon no time.
var brief = patience{timeout: requestTimeout, repeatAfter: 500 * time.Millisecond}

// lasting suits a request that may take a daemon long.
func lasting(timeout time.Duration) patience {
	return patience{timeout: timeout, repeatAfter: 2 * time.Second, insists: true}
}

func ask[Reply any](ctx context.Context, c *Client, request string, msg *nats.Msg, p patience) (*Reply, error) {
	return send[Reply](ctx, c, c.prefix.Request(request), msg, p)
}

// send returns the reply to a request. A daemon's refusal is its error.
func send[Reply any](ctx context.Context, c *Client, subject string, msg *nats.Msg, p patience) (*Reply, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	request, sub, err := api.WithPulses(c.conn, subject, msg)
	if err != nil {
		return nil, unreachable(subject, err)
	}
	defer func() { _ = sub.Unsubscribe() }()
	e := exchange{patience: p, conn: c.conn, sub: sub, request: request}
	data, err := e.firstReply(ctx)
	if err != nil {
		return nil, err
	}
	reply := new(Reply)
	if err := json.Unmarshal(data, reply); err != nil {
		return nil, fmt.Errorf("the reply on %s: %w", subject, err)
	}
	return reply, nil
}

func unreachable(subject string, cause error) error {
	if errors.Is(cause, nats.ErrNoResponders) {
		return fmt.Errorf("%w (%w)", network.Errorf(network.CodeUnavailable, "no flowd daemon answers on %s", subject), cause)
	}
	return network.Errorf(network.CodeUnavailable, "asking on %s: %v", subject, cause)
}

// exchange is a request and its copies. NATS gives each copy to a daemon at random,
// and goes on choosing one that hangs, or whose machine is lost, for minutes.
type exchange struct {
	patience
	conn    *nats.Conn
	sub     *nats.Subscription
	request *nats.Msg

	nextCopy, deadline time.Time
	unanswered         int
	// outage is the last "unavailable", and outageBegan the time of the first.
	outage      error
	outageBegan time.Time
}

// firstReply repeats the request while it hears nothing, and takes the reply to any copy.
func (e *exchange) firstReply(ctx context.Context) ([]byte, error) {
	e.nextCopy, e.deadline = time.Now(), time.Now().Add(e.timeout)
	for time.Now().Before(e.deadline) {
		if err := e.sendIfDue(); err != nil {
			return nil, err
		}
		reply, err := e.listen(ctx)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case reply == nil && err == nil:
		case api.HasCode(err, network.CodeTooLarge): // The daemon that could take it may be the one that was out of reach.
			return nil, cmp.Or(e.outage, err)
		case !api.HasCode(err, network.CodeUnavailable):
			return reply, err
		case e.conn.IsClosed():
			return nil, err
		default:
			if hope := e.noteOutage(err); !hope {
				return nil, err
			}
		}
	}
	silence := errors.New("no daemon has replied in time")
	if !e.conn.IsConnected() {
		silence = errors.New("the connection to NATS is lost")
	}
	return nil, cmp.Or(e.outage, unreachable(e.request.Subject, silence))
}

func (e *exchange) sendIfDue() error {
	if time.Now().Before(e.nextCopy) || e.nextCopy.Equal(e.deadline) {
		return nil
	}
	e.unanswered++
	e.sendAgainIn(e.repeatAfter)
	e.repeatAfter += e.repeatAfter / 8 // The daemons may only be busy, and each copy adds to their work.
	err := e.conn.PublishMsg(e.request)
	if err == nil || api.IsBreak(err) && e.repeatAfter > 0 { // A copy that a break has taken is like any other that is lost.
		return nil
	}
	return unreachable(e.request.Subject, err)
}

func (e *exchange) sendAgainIn(wait time.Duration) {
	e.nextCopy = time.Now().Add(wait)
	if e.repeatAfter == 0 || e.nextCopy.After(e.deadline) {
		e.nextCopy = e.deadline
	}
}

// listen waits for a reply or a refusal until the next copy is due. It returns neither after a silence or a pulse.
func (e *exchange) listen(ctx context.Context) ([]byte, error) {
	ctx, cancel := context.WithDeadline(ctx, e.nextCopy)
	defer cancel()
	msg, err := e.sub.NextMsgWithContext(ctx)
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return nil, nil
	case err != nil:
		return nil, unreachable(e.request.Subject, err)
	case msg.Subject != e.request.Reply:
		if extended := time.Now().Add(requestTimeout); extended.After(e.deadline) {
			e.deadline = extended
		}
		e.sendAgainIn(api.MissedPulses)
		return nil, nil
	}
	return msg.Data, api.RefusalIn(msg.Data)
}

// noteOutage takes an "unavailable", and reports whether another copy may still be answered.
func (e *exchange) noteOutage(err error) (hope bool) {
	const shortestPause, longestPause = 100 * time.Millisecond, time.Second
	e.unanswered--
	if e.outage == nil {
		e.outageBegan = time.Now()
	}
	e.outage = err
	lasted := time.Since(e.outageBegan)
	if !e.insists || errors.Is(err, nats.ErrNoResponders) && !e.awaitsDaemon {
		return e.unanswered > 0 && lasted < longestOutage
	}
	e.sendAgainIn(min(max(lasted/4, shortestPause), longestPause))
	return lasted < longestOutage
}

// Package client is the Go side of flowd's NATS API, which docs/nats-api.md
// describes. An error that the daemon gives is a [*github.com/flowd-engine/flowd/network.Error].
package client

import (
	"context"
	"encoding/json"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/network"
)

// Client talks to the daemons behind a NATS connection. It is safe for concurrent use.
type Client struct {
	conn   *nats.Conn
	prefix api.Prefix
	domain string
	// reached says that a daemon has answered about a model. It is a pointer so that a Client can still be copied.
	reached *atomic.Bool
}

// Option changes a [Client].
type Option func(*Client)

// WithPrefix sets the start of the subjects, which is "flow" by default.
func WithPrefix(prefix string) Option { return func(c *Client) { c.prefix = api.Prefix(prefix) } }

// WithDomain names the JetStream domain of the daemons' store. Only large problems and results need it.
func WithDomain(domain string) Option { return func(c *Client) { c.domain = domain } }

// New returns a client that uses conn, which the caller still owns.
func New(conn *nats.Conn, options ...Option) *Client {
	c := &Client{conn: conn, prefix: api.DefaultPrefix, reached: new(atomic.Bool)}
	for _, option := range options {
		option(c)
	}
	return c
}

// Status returns where a job stands.
func (c *Client) Status(ctx context.Context, id string) (*Status, error) {
	return ask[Status](ctx, c, api.JobStatus, &nats.Msg{Data: []byte(id)}, brief)
}

// Cancel stops a job that is queued or running, and returns where it then stands.
func (c *Client) Cancel(ctx context.Context, id string) (*Status, error) {
	return ask[Status](ctx, c, api.Cancel, &nats.Msg{Data: []byte(id)}, brief)
}

// Jobs returns the jobs that changed most recently, the latest submitted first.
func (c *Client) Jobs(ctx context.Context) ([]Status, error) {
	page, err := c.List(ctx, Query{})
	if err != nil {
		return nil, err
	}
	return page.Jobs, nil
}

// List returns a page of the jobs that match a query. A page may be short, or empty, and still have a Next.
func (c *Client) List(ctx context.Context, q Query) (*Page, error) {
	body, _ := json.Marshal(q) // strings and a number
	return ask[Page](ctx, c, api.Jobs, &nats.Msg{Data: body}, brief)
}

// Trace returns the reports of a job's last attempt so far, thinned to a few hundred.
// A job has none if it has not begun, if an earlier release ran it, or if the store was nearly full.
func (c *Client) Trace(ctx context.Context, id string) ([]network.Progress, error) {
	msg := &nats.Msg{Data: []byte(id), Header: nats.Header{api.TraceHeader: {"true"}}}
	reply, err := ask[struct{ Trace []network.Progress }](ctx, c, api.JobStatus, msg, brief)
	if err != nil {
		return nil, err
	}
	return reply.Trace, nil
}

// Workers returns the daemons that are up.
func (c *Client) Workers(ctx context.Context) ([]Worker, error) {
	reply, err := ask[struct{ Workers []Worker }](ctx, c, api.Workers, &nats.Msg{}, brief)
	if err != nil {
		return nil, err
	}
	return reply.Workers, nil
}

// objects returns the bucket of the problems and results that do not fit a message, for use through so long an outage.
func (c *Client) objects(outage time.Duration) *objects.Bucket {
	// A user who may not delete single messages gets no answer, so that wait is short.
	timeouts := objects.Timeouts{Call: requestTimeout, Delete: time.Second, Outage: outage}
	return objects.NewBucket(c.conn, c.domain, c.prefix.Objects(), timeouts)
}

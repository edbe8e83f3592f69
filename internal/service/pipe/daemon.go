package pipe

import (
	"bytes"
	"cmp"
	"context"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/network"
)

// connect reaches the daemons as the command does, for the rest of the conversation.
func (c *conversation) connect(_ context.Context, r *request) (reply, error) {
	configured, err := r.configuration()
	if err != nil {
		return reply{}, err
	}
	conn, err := broker.ConnectClient(configured, r.Server)
	if err != nil {
		return reply{}, network.Errorf(network.CodeUnavailable, "%v", err)
	}
	c.end()
	c.conn = conn
	c.client = client.New(conn, client.WithPrefix(configured.NATS.Prefix), client.WithDomain(configured.NATS.Domain))
	return reply{}, nil
}

var errNotConnected = badInput("the conversation has no daemon; connect first")

func connected(run op) op {
	return func(c *conversation, ctx context.Context, r *request) (reply, error) {
		if c.client == nil {
			return reply{}, errNotConnected
		}
		return run(c, ctx, r)
	}
}

func aboutJob(ask func(*client.Client, context.Context, string) (*client.Status, error)) op {
	return connected(func(c *conversation, ctx context.Context, r *request) (reply, error) {
		status, err := ask(c.client, ctx, r.ID)
		return reply{Value: status}, err
	})
}

func listOf[T any](list func(*client.Client, context.Context) ([]T, error)) op {
	return connected(func(c *conversation, ctx context.Context, _ *request) (reply, error) {
		entries, err := list(c.client, ctx)
		return reply{Value: append([]T{}, entries...)}, err
	})
}

// submit returns the job's id.
func (c *conversation) submit(ctx context.Context, r *request) (reply, error) {
	job, err := r.job()
	if err != nil {
		return reply{}, err
	}
	id, err := c.client.Submit(ctx, job)
	return reply{Value: id}, err
}

func (r *request) job() (client.Job, error) {
	options, optionsErr := r.options()
	arcs, arcsErr := r.file(arcsFile, false)
	nodes, nodesErr := r.file(nodesFile, false)
	scenarios, scenariosErr := r.file(scenariosFile, false)
	// The client may go on reading for a moment after it is stopped, when the arrays are no longer lent.
	job := client.Job{ID: r.ID, WarmStart: r.WarmStart, Options: options, Problem: bytes.NewReader(bytes.Clone(arcs))}
	if r.hasFile(nodesFile) {
		job.Nodes = bytes.NewReader(bytes.Clone(nodes))
	}
	if r.hasFile(scenariosFile) {
		job.Scenarios = bytes.NewReader(bytes.Clone(scenarios))
	}
	return job, cmp.Or(optionsErr, arcsErr, nodesErr, scenariosErr)
}

// wait returns a job's result. If the request has the job's files and options again, it has the plan's tables too.
func (c *conversation) wait(ctx context.Context, r *request) (reply, error) {
	result, err := c.client.Wait(ctx, r.ID, c.reporter(r))
	if err != nil {
		return reply{}, err
	}
	hasTables := result.Status == network.StatusOptimal || result.Status == network.StatusInfeasible
	if !r.hasFile(arcsFile) || !hasTables {
		return present(result, nil, "")
	}
	in, err := r.read(ctx)
	if err != nil {
		return reply{}, err
	}
	return present(result, in, "")
}

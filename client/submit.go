package client

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"strings"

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
	// File, if set, is that file's name, for lists of jobs.
	File string
	// Nodes, if set, is a table of nodes for the problem.
	Nodes io.Reader
	// Scenarios, if set, is a table of them, or a workbook with a sheet of them. All daemons share their solves.
	Scenarios io.Reader
	Options   config.Options
	// WarmStart, if set, is the id of a finished job whose optimum, or last iterate, to start from.
	WarmStart string
}

// Submit returns a job's id once the daemon has stored it. It tries for a minute through the loss of a daemon or a server,
// and the job is stored only once. It fails at once if no daemon is up. If ctx ends first, it removes what it has uploaded.
func (c *Client) Submit(ctx context.Context, job Job) (id string, err error) {
	job.ID = cmp.Or(job.ID, api.NewID())
	msg, remove, err := c.message(ctx, job)
	if err != nil {
		return "", err
	}
	defer remove()
	reply, err := ask[struct{ ID string }](ctx, c, api.Submit, msg, lasting(api.SubmitTimeout(len(msg.Data) == 0)))
	if err != nil {
		return "", err
	}
	return reply.ID, nil
}

// message returns a job as a message, with objects for what does not fit. The caller removes those once it has its reply.
func (c *Client) message(ctx context.Context, job Job) (_ *nats.Msg, removeAll func(), err error) {
	var uploads []func()
	removeUploads := func() {
		for _, remove := range uploads {
			remove()
		}
	}
	defer func() {
		if err != nil {
			removeUploads()
		}
	}()
	msg := &nats.Msg{Header: nats.Header{}}
	if job.ID != "" {
		msg.Header.Set(api.IDHeader, job.ID)
	}
	if job.File != "" {
		msg.Header.Set(api.FileHeader, job.File)
	}
	if job.WarmStart != "" {
		msg.Header.Set(api.WarmStartHeader, job.WarmStart)
	}
	for name, text := range job.Options.All() {
		for value := range strings.SplitSeq(text, "\n") { // Each source or sink has a header of its own.
			msg.Header.Add(api.OptionHeader(name), value)
		}
	}
	for _, table := range []struct {
		header, what string
		file         io.Reader
	}{{api.NodesHeader, "nodes", job.Nodes}, {api.ScenariosHeader, "scenarios", job.Scenarios}} {
		if table.file == nil {
			continue
		}
		file := interruptible(ctx, table.file)
		remove, err := c.upload(ctx, msg, table.header, table.what, file)
		file.Close()
		if err != nil {
			return nil, nil, err
		}
		uploads = append(uploads, remove)
	}
	problem := interruptible(ctx, job.Problem)
	defer problem.Close()
	room := api.Room(c.conn.MaxPayload())
	msg.Data, err = io.ReadAll(io.LimitReader(problem, room+1))
	if err != nil {
		return nil, nil, fmt.Errorf("reading the problem: %w", err)
	}
	if int64(len(msg.Data)) > room {
		remove, err := c.upload(ctx, msg, api.ObjectHeader, "problem", io.MultiReader(bytes.NewReader(msg.Data), problem))
		if err != nil {
			return nil, nil, err
		}
		uploads = append(uploads, remove)
		msg.Data = nil
	}
	return msg, removeUploads, nil
}

// upload stores a file as an object, and names it in a header. The caller removes it once the daemon has its own copy.
func (c *Client) upload(ctx context.Context, msg *nats.Msg, header, what string, file io.Reader) (remove func(), _ error) {
	name := what + "-" + rand.Text()
	if err := c.objects(longestOutage).Put(ctx, name, file); err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("uploading the %s: %w", what, err))
	}
	msg.Header.Set(header, name)
	return func() { _ = c.objects(0).Delete(context.WithoutCancel(ctx), name) }, nil // An upload that stays behind expires.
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

package client

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Models returns the first 200 models by name, or as many as fit a message.
func (c *Client) Models(ctx context.Context) ([]ModelStatus, error) {
	reply, err := ask[struct{ Models []ModelStatus }](ctx, c, api.Models, &nats.Msg{}, brief)
	if err != nil {
		return nil, err
	}
	return reply.Models, nil
}

// Model is a live model on the daemons: a network that stays solved while it is edited. It is safe for concurrent use.
type Model struct {
	client *Client
	name   string
}

// Model returns the model of a name, which need not be open yet. It asks nothing of the daemons.
func (c *Client) Model(name string) *Model { return &Model{client: c, name: name} }

// Batch is edits for a [Model].
type Batch struct {
	Edits []network.Edit
	// ID may be empty. Sending a batch again under its id makes no second version.
	ID string
	// Expect, if set, is the version that the model must have. Otherwise the error has the code "conflict".
	Expect *int64
}

// Open makes the model from a job's Problem, Nodes and Options, and returns the answer of version 0.
// If the name is in use, the error has the code "conflict", unless it is this same model and has had no edit.
// It tries again as [Model.Apply] does.
func (m *Model) Open(ctx context.Context, job Job) (*network.Answer, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	msg, remove, err := m.client.message(ctx, job)
	if err != nil {
		return nil, err
	}
	defer remove()
	if _, named := job.Problem.(api.Named); named {
		msg.Header.Set(api.NamedHeader, "true")
	}
	return askWhole(ctx, m, api.Open, msg, api.SubmitTimeout(true), objectOfAnswer)
}

// Edit applies edits as one batch, as [Model.Apply] does.
func (m *Model) Edit(ctx context.Context, edits ...network.Edit) (*network.Answer, error) {
	return m.Apply(ctx, Batch{Edits: edits})
}

// Apply returns the next version's answer once the batch is stored. It tries for a minute through the loss of a
// daemon, and the batch applies only once. It fails at once if no daemon is up and this client has never reached one.
func (m *Model) Apply(ctx context.Context, batch Batch) (*network.Answer, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	text, err := textOf(batch.Edits)
	if err != nil {
		return nil, network.Errorf(network.CodeBadInput, "the batch cannot be sent: %v", err)
	}
	if batch.ID == "" {
		batch.ID = rand.Text()
	}
	msg, remove, err := m.client.message(ctx, Job{ID: batch.ID, Problem: bytes.NewReader(text)})
	if err != nil {
		return nil, err
	}
	defer remove()
	if batch.Expect != nil {
		msg.Header.Set(api.VersionHeader, strconv.FormatInt(*batch.Expect, 10))
	}
	return askWhole(ctx, m, api.Edit, msg, longestOutage, objectOfAnswer)
}

// textOf writes a [network.Batch]. [json.Marshal] would read each vector once more.
func textOf(edits []network.Edit) (_ []byte, err error) {
	texts := make([][]byte, len(edits))
	for k, e := range edits {
		texts[k], err = e.MarshalJSON()
		if err != nil {
			return nil, err
		}
	}
	return fmt.Appendf(nil, `{"edits":[%s]}`, bytes.Join(texts, []byte(","))), nil
}

// Get returns the whole result of the current version. It tries again as [Model.Apply] does.
func (m *Model) Get(ctx context.Context) (*network.ModelResult, error) {
	return askWhole(ctx, m, api.Get, &nats.Msg{}, longestOutage, func(r *network.ModelResult) string { return r.Object })
}

// Close has the daemons forget the model. It stops a solve that takes more than a second longer.
func (m *Model) Close(ctx context.Context) error {
	if err := m.validate(); err != nil {
		return err
	}
	opened := m.status(ctx).Opened
	if opened.IsZero() { // A late copy of this request could close a later model of the name, so it goes only once.
		_, err := askModel[ModelStatus](ctx, m, api.Close, &nats.Msg{}, patience{timeout: longestOutage})
		return err
	}
	msg := &nats.Msg{Header: nats.Header{api.OpenedHeader: {opened.Format(time.RFC3339Nano)}}}
	_, err := askModel[ModelStatus](ctx, m, api.Close, msg, lasting(longestOutage))
	if api.HasCode(err, network.CodeNotFound) { // Another copy has closed it.
		return nil
	}
	return err
}

// status returns the model's entry in the list. Its name is empty if that cannot be had.
func (m *Model) status(ctx context.Context) ModelStatus {
	p := brief
	p.insists = true
	msg := &nats.Msg{Header: nats.Header{api.ModelHeader: {m.name}}}
	reply, err := ask[struct{ Models []ModelStatus }](ctx, m.client, api.Models, msg, p)
	if err != nil {
		return ModelStatus{}
	}
	for _, status := range reply.Models { // A daemon of the second release lists the other models too.
		if status.Name == m.name {
			return status
		}
	}
	return ModelStatus{}
}

// validate keeps a name from adding tokens or wildcards to a subject.
func (m *Model) validate() error {
	if !api.IsToken(m.name) {
		return network.Errorf(network.CodeBadOption, "a model's name must be %s, and %.130q is not", api.TokenRule, m.name)
	}
	return nil
}

func askModel[Reply any](ctx context.Context, m *Model, verb string, msg *nats.Msg, p patience) (*Reply, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	p.awaitsDaemon = m.client.reached.Load()
	reply, err := send[Reply](ctx, m.client, m.client.prefix.Model(m.name, verb), msg, p)
	if err == nil {
		m.client.reached.Store(true)
	}
	return reply, err
}

func objectOfAnswer(a *network.Answer) string { return a.Object }

// askWhole asks, and fetches the object that the reply may name. It asks again if later versions have displaced that.
func askWhole[Reply any](
	ctx context.Context, m *Model, verb string, msg *nats.Msg, timeout time.Duration, objectOf func(*Reply) string,
) (reply *Reply, err error) {
	const tries = 3
	for range tries {
		reply, err = askModel[Reply](ctx, m, verb, msg, lasting(timeout))
		if err != nil {
			return nil, err
		}
		reply, err = fetched(ctx, m.client, reply, objectOf(reply))
		if !api.HasCode(err, network.CodeNotFound) {
			break
		}
	}
	return reply, err
}

// fetched returns a reply, or the whole of it if it names an object.
func fetched[Reply any](ctx context.Context, c *Client, summary *Reply, object string) (*Reply, error) {
	if object == "" {
		return summary, nil
	}
	data, err := c.objects(longestOutage).Bytes(ctx, object)
	if err != nil {
		return nil, fmt.Errorf("fetching the result %s: %w", object, err)
	}
	whole := new(Reply)
	return whole, json.Unmarshal(data, whole)
}

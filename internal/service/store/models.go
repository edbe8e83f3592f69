package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/network"
)

// ErrOvertaken says that a model's log has a later entry than the writer knew of.
var ErrOvertaken = errors.New("another daemon has written to the model")

// Entry is one message of a model's log. The last entry says who owns the model and where its snapshot is.
// Each is appended by compare-and-set, so a daemon that has lost a model cannot write to it.
type Entry struct {
	versioned
	// Model is the model as it stands after this entry.
	Model api.ModelStatus `json:"model"`
	// Owner is a daemon's instance, or "" once that daemon has let the model go.
	Owner string `json:"owner,omitempty"`
	// Snapshot names an object that holds the model as it was at the entry Since. Zero stands for this entry.
	Snapshot string `json:"snapshot"`
	Since    uint64 `json:"since,omitempty"`

	// An entry that makes a version has its request and its reply. It has the batch too, unless it has a new snapshot.
	Request Request         `json:"request,omitzero"`
	Batch   json.RawMessage `json:"batch,omitempty"`
	Reply   json.RawMessage `json:"reply,omitempty"`

	Sequence uint64 `json:"-"`
}

// Request tells a request that is sent again from a new one.
type Request struct {
	ID     string `json:"id,omitempty"`
	Digest string `json:"digest,omitempty"`
}

// RequestOf returns the request of a batch.
func RequestOf(id string, batch []byte) Request {
	sum := sha256.Sum256(batch)
	return Request{ID: id, Digest: fmt.Sprintf("%x", sum[:8])}
}

// OpeningID is the id under which a model remembers its opening. No header can spell it.
const OpeningID = "\n"

// Opening returns the request that opens a model.
func Opening(in Input, options map[string]string) Request {
	return RequestOf(OpeningID, fmt.Append(nil, Identify(in, in.storedOptions(options), "")))
}

// Base returns the sequence of the entry at which the snapshot was taken.
func (e *Entry) Base() uint64 { return cmp.Or(e.Since, e.Sequence) }

// models returns the bucket of snapshots. Its stream holds the logs too.
func (s *Store) models() *objects.Bucket {
	return objects.NewBucket(s.conn, s.config.NATS.Domain, s.prefix.Store("models"), chunkTimeout)
}

func (s *Store) logSubject(name string) string { return s.prefix.Internal("log", name) }

// ProvideModels makes the stream of models if it is missing. A cluster that has never had a model has none.
func (s *Store) ProvideModels(ctx context.Context) error {
	bucket, queue := s.models(), s.health.latest().queue.Config
	layout := jetstream.StreamConfig{
		Name: bucket.Stream(), Subjects: append(bucket.Subjects(), s.logSubject("*")),
		AllowRollup: true, Discard: jetstream.DiscardNew, Replicas: max(queue.Replicas, s.config.NATS.Replicas),
	}
	sizes, err := s.nextSettings(ctx, settings{})
	if err == nil {
		layout.MaxBytes = sizes.Storage / 100 // It is what the other streams leave.
		err = s.provisionStream(ctx, layout, layout)
	}
	return api.StoreError("making the stream of models", err)
}

// ModelLog is one model's log. It is for one goroutine.
type ModelLog struct {
	store  *Store
	name   string
	stream jetstream.Stream // nil until it is needed
}

// ModelLog returns the log of a model, which need not exist. The name must pass [api.IsToken].
func (s *Store) ModelLog(name string) *ModelLog { return &ModelLog{store: s, name: name} }

func (l *ModelLog) subject() string { return l.store.logSubject(l.name) }

// read returns the entry that get fetches, or an error with the code "not_found".
func (l *ModelLog) read(ctx context.Context, get func() (*jetstream.RawStreamMsg, error)) (_ *Entry, err error) {
	if l.stream == nil {
		l.stream, err = l.store.js.Stream(ctx, l.store.models().Stream())
	}
	var msg *jetstream.RawStreamMsg
	if err == nil {
		msg, err = get()
	}
	if isMissing(err) || errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, network.Errorf(network.CodeNotFound, "there is no model %q", l.name)
	} else if err != nil {
		return nil, api.StoreError("reading the model's log", err)
	}
	e := &Entry{Sequence: msg.Sequence}
	return e, decode("the model "+l.name, msg.Data, e)
}

// Last returns the newest entry.
func (l *ModelLog) Last(ctx context.Context) (*Entry, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return l.read(ctx, func() (*jetstream.RawStreamMsg, error) { return l.stream.GetLastMsgForSubject(ctx, l.subject()) })
}

// From returns the first entry from a sequence on.
func (l *ModelLog) From(ctx context.Context, sequence uint64) (*Entry, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return l.read(ctx, func() (*jetstream.RawStreamMsg, error) {
		return l.stream.GetMsg(ctx, sequence, jetstream.WithGetMsgSubject(l.subject()))
	})
}

// Append stores an entry and sets its sequence, if the log's last is still after. That is zero for a new model.
// After an error with the code "unavailable", the entry may be stored or not.
func (l *ModelLog) Append(ctx context.Context, e *Entry, after uint64) error {
	e.Format = format
	data, err := json.Marshal(e)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, chunkTimeout)
	defer cancel()
	ack, err := l.store.js.Publish(ctx, l.subject(), data, jetstream.WithExpectLastSequencePerSubject(after))
	const wrongLastSequence, stillPending = 10071, 10164
	refusal, refused := errors.AsType[*jetstream.APIError](err)
	if refused && (refusal.ErrorCode == wrongLastSequence || refusal.ErrorCode == stillPending) {
		return ErrOvertaken
	} else if err != nil {
		return api.StoreError("writing the model's log", err)
	}
	e.Sequence = ack.Sequence
	return nil
}

// Trim removes the entries before a sequence.
func (l *ModelLog) Trim(ctx context.Context, before uint64) error {
	return l.store.models().Trim(ctx, l.subject(), before)
}

// Delete removes a model, whose last entry is given. It writes nothing, so it works in a full store.
func (l *ModelLog) Delete(ctx context.Context, last *Entry) error {
	if err := l.store.models().Discard(ctx, l.subject()); err != nil {
		return err
	}
	l.DropSnapshot(ctx, last.Snapshot)
	return nil
}

// ModelNames returns the names of all models, in order.
func (s *Store) ModelNames(ctx context.Context) ([]string, error) {
	stream, err := s.js.Stream(ctx, s.models().Stream())
	var info *jetstream.StreamInfo
	if err == nil {
		info, err = stream.Info(ctx, jetstream.WithSubjectFilter(s.logSubject("*")))
	}
	if isMissing(err) {
		return nil, nil
	} else if err != nil {
		return nil, api.StoreError("listing the models", err)
	}
	names := slices.Sorted(maps.Keys(info.State.Subjects))
	for i, subject := range names {
		names[i] = strings.TrimPrefix(subject, s.logSubject(""))
	}
	return names, nil
}

// Models returns the first models by name.
func (s *Store) Models(ctx context.Context) ([]api.ModelStatus, error) {
	names, err := s.ModelNames(ctx)
	list := []api.ModelStatus{}
	for _, name := range names[:min(len(names), mostListed)] {
		last, err := s.ModelLog(name).Last(ctx)
		if err == nil {
			list = append(list, last.Model)
		} else if api.HasCode(err, network.CodeUnavailable) {
			return nil, err
		}
	}
	return list, err
}

// Fits reports whether an entry can be written in so many bytes. JSON may write a character of the batch as six.
func (e *Entry) Fits(room int64) bool {
	if int64(6*len(e.Batch)+len(e.Reply)) <= room {
		return true
	}
	data, err := json.Marshal(e)
	return err == nil && int64(len(data)) <= room
}

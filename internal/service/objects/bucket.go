// Package objects moves files in and out of a JetStream object store, in the layout that every NATS client reads.
//
// It stands in for the object store of nats.go, which sends chunks faster than a server takes them, names an
// object before it knows that all were stored, leaves them behind when it is cancelled, and waits for missing ones.
//
// An object is its chunks, on one subject, and then one message that describes it. Errors have the codes of
// package network, and an object with missing chunks counts as not found.
package objects

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Timeouts say how long a bucket waits for the server.
type Timeouts struct {
	// Call bounds each call, not a whole transfer. Delete bounds the deletion of one message.
	Call, Delete time.Duration
	// Outage is for how long a step of a transfer is repeated while the store does not answer.
	Outage time.Duration
}

// Bucket is one object store. It is safe for concurrent use.
type Bucket struct {
	conn         *nats.Conn
	domain, name string
	timeouts     Timeouts
}

// NewBucket returns a bucket without asking the server.
func NewBucket(conn *nats.Conn, domain, name string, timeouts Timeouts) *Bucket {
	return &Bucket{conn: conn, domain: domain, name: name, timeouts: timeouts}
}

// Stream returns the name of the bucket's stream.
func (b *Bucket) Stream() string { return "OBJ_" + b.name }

// Subjects returns those of the bucket's stream.
func (b *Bucket) Subjects() []string { return []string{b.chunkSubject(">"), b.infoPrefix() + ">"} }

func (b *Bucket) chunkSubject(id string) string { return "$O." + b.name + ".C." + id }

func (b *Bucket) infoPrefix() string { return "$O." + b.name + ".M." }

func (b *Bucket) infoSubject(name string) string {
	return b.infoPrefix() + base64.URLEncoding.EncodeToString([]byte(name))
}

// family starts the id of the chunks of each upload to a name, so that Delete finds those of one that was cut short.
func family(name string) string {
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%x.", sum[:12])
}

// session is one operation's access to the bucket. The handles of nats.go cannot be shared.
type session struct {
	Bucket
	js     jetstream.JetStream
	stream jetstream.Stream
	// mayNotDelete says that the deletion of a single message has had no answer.
	mayNotDelete bool
}

func (b *Bucket) begin(ctx context.Context) (*session, error) {
	js, err := api.JetStream(b.conn, b.domain, b.timeouts.Call)
	if err != nil {
		return nil, err
	}
	s := &session{Bucket: *b, js: js}
	s.stream, err = call(ctx, s, func(ctx context.Context) (jetstream.Stream, error) { return js.Stream(ctx, b.Stream()) })
	return s, api.StoreError("opening the object store "+b.name, err)
}

// call makes a call that is safe to repeat, and repeats it through an outage.
func call[T any](ctx context.Context, s *session, do func(context.Context) (T, error)) (T, error) {
	const pause = 250 * time.Millisecond
	for began := time.Now(); ; api.Pause(ctx, pause) {
		bounded, cancel := context.WithTimeout(ctx, s.timeouts.Call)
		value, err := do(bounded)
		cancel()
		if !isOutage(err) || ctx.Err() != nil || time.Since(began) >= s.timeouts.Outage {
			return value, err
		}
	}
}

// isOutage reports whether err is of the kind that a cluster gives until it has replaced a lost server.
func isOutage(err error) bool {
	const noLeader, offline, duplicateInFlight = 10008, 10118, 10158
	if e, ok := errors.AsType[*jetstream.APIError](err); ok {
		return e.ErrorCode == noLeader || e.ErrorCode == offline || e.ErrorCode == duplicateInFlight
	}
	silences := []error{context.DeadlineExceeded, jetstream.ErrAsyncPublishTimeout, jetstream.ErrNoStreamResponse}
	return api.IsBreak(err) || slices.ContainsFunc(silences, func(silence error) bool { return errors.Is(err, silence) })
}

func (s *session) lastMessage(ctx context.Context, subject string) (*jetstream.RawStreamMsg, error) {
	return call(ctx, s, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return s.stream.GetLastMsgForSubject(ctx, subject)
	})
}

// describe returns the message that describes an object. It returns nil if there is none, or if the object is deleted.
func (s *session) describe(ctx context.Context, name string) (*jetstream.ObjectInfo, error) {
	msg, err := s.lastMessage(ctx, s.infoSubject(name))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, api.StoreError("looking up an object", err)
	}
	info := new(jetstream.ObjectInfo)
	damage := json.Unmarshal(msg.Data, info)
	if damage != nil || info.Deleted || !api.Prefix(info.NUID).Valid() {
		return nil, nil //nolint:nilerr // A damaged description leads to no chunks.
	}
	return info, nil
}

// count returns the number of messages on each subject that matches a filter.
func (s *session) count(ctx context.Context, filter string) (map[string]uint64, error) {
	info, err := call(ctx, s, func(ctx context.Context) (*jetstream.StreamInfo, error) {
		return s.stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	})
	if err != nil {
		return nil, api.StoreError("counting chunks", err)
	}
	return info.State.Subjects, nil
}

func damaged(name string) error {
	return network.Errorf(network.CodeNotFound, "the object %.200q is not whole; it may be past its retention", name)
}

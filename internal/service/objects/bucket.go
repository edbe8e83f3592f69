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
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Bucket is one object store. It is safe for concurrent use.
type Bucket struct {
	conn         *nats.Conn
	domain, name string
	timeout      time.Duration
}

// NewBucket returns a bucket without asking the server. timeout bounds each call, not a whole transfer.
func NewBucket(conn *nats.Conn, domain, name string, timeout time.Duration) *Bucket {
	return &Bucket{conn: conn, domain: domain, name: name, timeout: timeout}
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
	*Bucket
	js     jetstream.JetStream
	stream jetstream.Stream
}

func (b *Bucket) begin(ctx context.Context) (*session, error) {
	js, err := api.JetStream(b.conn, b.domain, b.timeout)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, b.timeout)
	defer cancel()
	stream, err := js.Stream(ctx, b.Stream())
	return &session{Bucket: b, js: js, stream: stream}, api.StoreError("opening the object store "+b.name, err)
}

// describe returns the message on a subject that describes an object, even a deleted one. It returns nil if there is none.
func (s *session) describe(ctx context.Context, subject string) (*jetstream.ObjectInfo, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	msg, err := s.stream.GetLastMsgForSubject(ctx, subject)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, api.StoreError("looking up an object", err)
	}
	info := new(jetstream.ObjectInfo)
	if err := json.Unmarshal(msg.Data, info); err != nil || !api.Prefix(info.NUID).Valid() {
		info = &jetstream.ObjectInfo{Deleted: true} // A damaged description leads to no chunks.
	}
	info.ModTime = msg.Time
	return info, nil
}

// count returns the number of messages on each subject that matches a filter.
func (s *session) count(ctx context.Context, filter string) (map[string]uint64, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	info, err := s.stream.Info(ctx, jetstream.WithSubjectFilter(filter))
	if err != nil {
		return nil, api.StoreError("counting chunks", err)
	}
	return info.State.Subjects, nil
}

func damaged(name string) error {
	return network.Errorf(network.CodeNotFound, "the object %.200q is not whole; it may be past its retention", name)
}

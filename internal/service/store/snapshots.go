package store

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"slices"
	"strings"

	"github.com/klauspost/compress/s2"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// PackSnapshot returns the pieces of a JSON value as a snapshot is stored, in S2. The entry that names it gives its format.
func PackSnapshot(pieces [][]byte) ([]byte, error) {
	var packed bytes.Buffer
	packer := s2.NewWriter(&packed, s2.WriterConcurrency(1))
	for _, piece := range pieces {
		_, _ = packer.Write(piece) // Close reports any failure.
	}
	err := packer.Close()
	return packed.Bytes(), err
}

// PutSnapshot stores a packed snapshot under a new name. It may fill the store to its brim, since it makes a trim possible.
func (l *ModelLog) PutSnapshot(ctx context.Context, packed []byte) (name string, _ error) {
	if err := l.Admit(ctx, int64(len(packed)), AcceptedWork); err != nil {
		return "", err
	}
	name = l.name + "." + rand.Text()
	return name, l.store.snapshots.Put(ctx, name, bytes.NewReader(packed))
}

// ReadSnapshot decodes a snapshot into a value, and returns its size as it is stored.
func (l *ModelLog) ReadSnapshot(ctx context.Context, name string, into any) (size int64, _ error) {
	packed, err := l.store.snapshots.Bytes(ctx, name)
	if err != nil {
		return 0, err
	}
	if err := json.NewDecoder(s2.NewReader(bytes.NewReader(packed))).Decode(into); err != nil {
		return 0, network.Errorf(network.CodeInternal, "the snapshot of the model %s is damaged: %v", l.name, err)
	}
	return int64(len(packed)), nil
}

// DropSnapshot removes a snapshot that no entry needs.
func (l *ModelLog) DropSnapshot(ctx context.Context, name string) {
	_ = l.store.snapshots.Delete(ctx, name) // One that stays behind is swept.
}

// A reply that fits no message is a public object. Its name is this prefix and then random text.
func (l *ModelLog) replyPrefix() string { return "model." + l.name + "." }

// SpaceForReplies measures the store and the public bucket.
func (l *ModelLog) SpaceForReplies(ctx context.Context) (Space, error) {
	return l.store.spaceWith(ctx, l.store.public.Stream())
}

// PutReply stores a reply where clients can fetch it, and returns the name of its object.
func (l *ModelLog) PutReply(ctx context.Context, reply []byte) (name string, _ error) {
	name = l.replyPrefix() + rand.Text()
	return name, l.store.public.Put(ctx, name, bytes.NewReader(reply))
}

// Replies returns the names of the model's stored replies.
func (l *ModelLog) Replies(ctx context.Context) ([]string, error) {
	const leastRandom = 26 // This tells them from the results of a job with the id "model".
	names, err := l.store.public.Names(ctx)
	return slices.DeleteFunc(names, func(name string) bool {
		random, ours := strings.CutPrefix(name, l.replyPrefix())
		return !ours || len(random) < leastRandom || !api.IsToken(random)
	}), err
}

// DropReply removes a stored reply.
func (l *ModelLog) DropReply(ctx context.Context, name string) {
	_ = l.store.public.Delete(ctx, name) // One that stays behind expires.
}

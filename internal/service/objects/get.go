package objects

import (
	"context"
	"crypto/sha256"
	"errors"
	"hash"
	"io"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Object is a stored file, as it was when it was looked up.
type Object struct {
	Size int64
	Sum  [sha256.Size]byte

	session *session
	info    *jetstream.ObjectInfo
}

// Get looks an object up.
func (b *Bucket) Get(ctx context.Context, name string) (*Object, error) {
	const longestName = 1000 // A longer one might not fit a request.
	notFound := network.Errorf(network.CodeNotFound, "there is no object %.200q", name)
	if name == "" || len(name) > longestName {
		return nil, notFound
	}
	s, err := b.begin(ctx)
	if err != nil {
		return nil, err
	}
	info, err := s.describe(ctx, name)
	switch {
	case err != nil:
		return nil, err
	case info == nil:
		return nil, notFound
	case info.Opts != nil && info.Opts.Link != nil:
		return nil, network.Errorf(network.CodeBadInput, "the object %.200q is a link, which could lead out of its bucket", name)
	}
	sum, err := jetstream.DecodeObjectDigest(info.Digest)
	if err != nil || len(sum) != sha256.Size || int64(info.Size) < 0 {
		return nil, damaged(name)
	}
	return &Object{Size: int64(info.Size), Sum: [sha256.Size]byte(sum), session: s, info: info}, nil
}

// Bytes returns a whole object.
func (b *Bucket) Bytes(ctx context.Context, name string) ([]byte, error) {
	object, err := b.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(object.Open(ctx))
}

// Open returns a reader that holds one chunk at a time. It gives io.EOF only if the content has its digest.
func (o *Object) Open(ctx context.Context) io.Reader {
	return &reader{Object: o, ctx: ctx, next: 1, hash: sha256.New()}
}

type reader struct {
	*Object
	ctx     context.Context
	next    uint64 // the sequence from which to look for a chunk
	fetched int64  // in bytes
	hash    hash.Hash
	unread  []byte
	err     error
}

func (r *reader) Read(p []byte) (int, error) {
	for len(r.unread) == 0 && r.err == nil {
		r.unread, r.err = r.fetch()
	}
	if len(r.unread) == 0 {
		return 0, r.err
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *reader) fetch() ([]byte, error) {
	if r.fetched >= r.Size {
		if r.fetched > r.Size || [sha256.Size]byte(r.hash.Sum(nil)) != r.Sum {
			return nil, damaged(r.info.Name)
		}
		return nil, io.EOF
	}
	msg, err := r.session.nextMessage(r.ctx, r.session.chunkSubject(r.info.NUID), r.next)
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, damaged(r.info.Name)
	} else if err != nil {
		return nil, api.StoreError("fetching a chunk", err)
	}
	r.next = msg.Sequence + 1
	r.fetched += int64(len(msg.Data))
	r.hash.Write(msg.Data)
	return msg.Data, nil
}

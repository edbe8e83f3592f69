package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"io"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
)

// File is a problem or a result, in a message or in an object. An object is never held in memory as a whole.
type File struct {
	Size   int64
	Digest string
	Open   func(context.Context) io.Reader
}

// FileOf returns the file that a message holds.
func FileOf(data []byte) File {
	open := func(context.Context) io.Reader { return bytes.NewReader(data) }
	return File{Size: int64(len(data)), Digest: api.Digest(sha256.Sum256(data)), Open: open}
}

func fileIn(ctx context.Context, bucket *objects.Bucket, name string) (File, error) {
	object, err := bucket.Get(ctx, name)
	if err != nil {
		return File{}, err
	}
	return File{Size: object.Size, Digest: api.Digest(object.Sum), Open: object.Open}, nil
}

// Public returns an object of the bucket that clients share.
func (s *Store) Public(ctx context.Context, name string) (File, error) {
	return fileIn(ctx, s.public, name)
}

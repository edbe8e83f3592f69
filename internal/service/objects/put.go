package objects

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/network"
)

// Both values are judgements. Together they keep 2 MiB in flight, which fills a fast link with a round trip of 20 ms.
const (
	largestChunk   = 512 << 10
	chunksInFlight = 4
)

// Put stores an object, in place of any other of its name. If it fails, even because ctx
// has ended, it removes the chunks that it has sent. An error from content is returned as it is.
func (b *Bucket) Put(ctx context.Context, name string, content io.Reader) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	defer s.js.CleanupPublisher()
	earlier, err := s.describe(ctx, b.infoSubject(name))
	if err != nil {
		return err
	}
	info := &jetstream.ObjectInfo{Bucket: b.name, NUID: family(name) + rand.Text()}
	info.ObjectMeta = jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: s.chunkSize()}}
	err = s.sendChunks(ctx, info, content)
	lasting := context.WithoutCancel(ctx)
	if err == nil {
		err = s.commit(lasting, info)
	}
	if err != nil {
		s.abandon(lasting, info)
	} else if earlier != nil && !earlier.Deleted {
		_ = s.purge(lasting, b.chunkSubject(earlier.NUID)) // What stays behind expires, or is swept.
	}
	return err
}

// abandon removes the chunks of a failed upload. It also removes the description, if only the answer to that was lost.
func (s *session) abandon(ctx context.Context, info *jetstream.ObjectInfo) {
	subjects := []string{s.chunkSubject(info.NUID)}
	if stored, err := s.describe(ctx, s.infoSubject(info.Name)); err == nil && stored != nil && stored.NUID == info.NUID {
		subjects = append(subjects, s.infoSubject(info.Name))
	}
	_ = s.purge(ctx, subjects...) // What stays behind expires, or is swept.
}

// chunkSize is at most half a message, since a chunk is read back in base64.
func (s *session) chunkSize() uint32 {
	size := min(largestChunk, s.conn.MaxPayload()/2)
	if limit := s.stream.CachedInfo().Config.MaxMsgSize; limit > 1 {
		size = min(size, int64(limit)/2)
	}
	return uint32(size)
}

// sendChunks sends the content, and notes its size and digest in info.
func (s *session) sendChunks(ctx context.Context, info *jetstream.ObjectInfo, content io.Reader) (err error) {
	var inFlight []jetstream.PubAckFuture
	defer func() { // A chunk that is still on its way would arrive after the purge.
		for _, sent := range inFlight {
			if refusal := acknowledged(sent); err == nil {
				err = refusal
			}
		}
	}()
	hash := sha256.New()
	for ctx.Err() == nil {
		chunk, err := nextChunk(content, info.Opts.ChunkSize)
		if err != nil {
			return err
		}
		if len(chunk) == 0 {
			info.Digest = jetstream.GetObjectDigestValue(hash)
			return nil
		}
		sent, err := s.js.PublishAsync(s.chunkSubject(info.NUID), chunk, jetstream.WithRetryAttempts(0)) // A retry would reorder.
		if err != nil {
			return api.StoreError("sending a chunk", err)
		}
		hash.Write(chunk)
		info.Chunks++
		info.Size += uint64(len(chunk))
		inFlight = append(inFlight, sent)
		if len(inFlight) == chunksInFlight {
			oldest := inFlight[0]
			inFlight = inFlight[1:]
			if err := acknowledged(oldest); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}

// nextChunk is empty at the end. Unlike io.ReadFull, it tells the end from a reader's own io.ErrUnexpectedEOF.
func nextChunk(content io.Reader, size uint32) ([]byte, error) {
	chunk := make([]byte, 0, size)
	for len(chunk) < cap(chunk) {
		n, err := content.Read(chunk[len(chunk):cap(chunk)])
		chunk = chunk[:len(chunk)+n]
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
	}
	return chunk, nil
}

// acknowledged waits for the server's answer to a chunk, which comes or times out.
func acknowledged(sent jetstream.PubAckFuture) error {
	select {
	case <-sent.Ok():
		return nil
	case err := <-sent.Err():
		return api.StoreError("storing a chunk", err)
	}
}

// commit names an object, once the server is seen to hold all its chunks.
func (s *session) commit(ctx context.Context, info *jetstream.ObjectInfo) error {
	subject := s.chunkSubject(info.NUID)
	held, err := s.count(ctx, subject)
	if err != nil {
		return err
	}
	if held[subject] != uint64(info.Chunks) {
		return network.Errorf(network.CodeUnavailable, "the transfer was so slow that its first chunks expired")
	}
	msg := nats.NewMsg(s.infoSubject(info.Name))
	msg.Header.Set(jetstream.MsgRollup, jetstream.MsgRollupSubject)
	msg.Data, err = json.Marshal(info)
	if err != nil {
		return err
	}
	_, err = s.js.PublishMsg(ctx, msg)
	return api.StoreError("naming an object", err)
}

package objects

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"io"
	"math"
	"time"

	"github.com/dustin/go-humanize"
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

// LongestSilence is the most time between two chunks of an upload. While its content keeps it
// waiting, it sends empty ones. So an upload that gets no new chunk has been cut short.
const LongestSilence = time.Second

// Put stores an object, in place of any other of its name. If it fails, even because ctx has ended, it removes the
// chunks that it has sent. A read of content may then still be under way. An error from content is returned as it is.
func (b *Bucket) Put(ctx context.Context, name string, content io.Reader) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	defer s.js.CleanupPublisher()
	earlier, err := s.describe(ctx, name)
	if err != nil {
		return err
	}
	u := &upload{session: s, info: jetstream.ObjectInfo{Bucket: b.name, NUID: family(name) + rand.Text()}}
	u.info.ObjectMeta = jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: s.chunkSize()}}
	err = u.sendAll(ctx, content)
	if err == nil {
		err = u.commit(ctx)
	}
	s.timeouts.Outage = 0 // What stays behind expires, or is swept.
	lasting := context.WithoutCancel(ctx)
	if err != nil {
		u.abandon(lasting)
	} else if earlier != nil {
		_ = s.remove(lasting, b.chunkSubject(earlier.NUID), End)
	}
	return err
}

// chunkSize is at most half a message, since a chunk is read back in base64.
func (s *session) chunkSize() uint32 {
	size := min(largestChunk, s.conn.MaxPayload()/2)
	if limit := s.stream.CachedInfo().Config.MaxMsgSize; limit > 1 {
		size = min(size, int64(limit)/2)
	}
	return uint32(size)
}

// upload is an object on its way to the store.
type upload struct {
	*session
	info     jetstream.ObjectInfo
	inFlight []chunk
	last     uint64 // the sequence of the last chunk that is known to be stored
}

// chunk has an id, by which the server stores it only once however often it is sent.
type chunk struct {
	id   string
	data []byte
	ack  jetstream.PubAckFuture
}

func (u *upload) subject() string { return u.chunkSubject(u.info.NUID) }

// room returns how many bytes the stream had room for when the upload began.
func (u *upload) room() int64 {
	stream := u.stream.CachedInfo()
	if stream.Config.MaxBytes <= 0 {
		return math.MaxInt64
	}
	return max(api.Brim(stream.Config.MaxBytes)-int64(stream.State.Bytes), 0)
}

// sendAll sends the content, and notes its size and digest.
func (u *upload) sendAll(ctx context.Context, content io.Reader) error {
	hash, room := sha256.New(), u.room()
	for {
		data, err := u.awaitContent(ctx, content)
		if err != nil {
			return err
		}
		if len(data) == 0 {
			u.info.Digest = jetstream.GetObjectDigestValue(hash)
			return u.settle(ctx, 0)
		}
		hash.Write(data)
		u.info.Size += uint64(len(data))
		if int64(u.info.Size) > room {
			return network.Errorf(network.CodeFull,
				"the object store %s has room for only %s more", u.name, humanize.IBytes(uint64(room)))
		}
		if err := u.send(ctx, data); err != nil {
			return err
		}
	}
}

// awaitContent returns the next chunk of the content, and keeps the upload alive until that comes.
func (u *upload) awaitContent(ctx context.Context, content io.Reader) ([]byte, error) {
	var data []byte
	read := make(chan error, 1)
	go func() {
		var err error
		data, err = nextChunk(content, u.info.Opts.ChunkSize)
		read <- err
	}()
	for {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case err := <-read:
			return data, err
		case <-time.After(LongestSilence):
		}
		if err := u.send(ctx, nil); err != nil {
			return nil, err
		}
	}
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

func (u *upload) send(ctx context.Context, data []byte) (err error) {
	c := chunk{id: rand.Text(), data: data}
	// A retry by nats.go would change the order.
	c.ack, err = u.js.PublishAsync(u.subject(), data, jetstream.WithMsgID(c.id), jetstream.WithRetryAttempts(0))
	if err != nil {
		return api.StoreError("sending a chunk", err)
	}
	u.info.Chunks++
	u.inFlight = append(u.inFlight, c)
	return u.settle(ctx, chunksInFlight-1)
}

// settle waits until at most so many chunks are in flight. Once one has been lost, it waits for them all.
func (u *upload) settle(ctx context.Context, most int) error {
	for len(u.inFlight) > most {
		c := u.inFlight[0]
		u.inFlight = u.inFlight[1:]
		ack, err := c.acknowledgement()
		if isOutage(err) && u.timeouts.Outage > 0 {
			most = 0
			ack, err = u.resend(ctx, c)
		}
		if err == nil && ack.Sequence < u.last { // It has overtaken a chunk that was lost.
			_ = u.deleteMessage(ctx, ack.Sequence) // If this fails, the count of the chunks will not agree.
			ack, err = u.resend(ctx, chunk{id: rand.Text(), data: c.data})
		}
		if err != nil {
			return api.StoreError("storing a chunk", err)
		}
		u.last = ack.Sequence
	}
	return nil
}

// acknowledgement waits for the server's answer, which comes or times out.
func (c chunk) acknowledgement() (*jetstream.PubAck, error) {
	select {
	case ack := <-c.ack.Ok():
		return ack, nil
	case err := <-c.ack.Err():
		return nil, err
	}
}

func (u *upload) resend(ctx context.Context, c chunk) (*jetstream.PubAck, error) {
	return call(ctx, u.session, func(ctx context.Context) (*jetstream.PubAck, error) {
		return u.js.Publish(ctx, u.subject(), c.data, jetstream.WithMsgID(c.id))
	})
}

// commit names the object, once the server is seen to hold all its chunks.
func (u *upload) commit(ctx context.Context) error {
	held, err := u.count(ctx, u.subject())
	if err != nil {
		return err
	}
	if held[u.subject()] != uint64(u.info.Chunks) {
		return network.Errorf(network.CodeUnavailable, "the transfer stalled for so long that its first chunks are gone")
	}
	msg := nats.NewMsg(u.infoSubject(u.info.Name))
	msg.Header.Set(jetstream.MsgRollup, jetstream.MsgRollupSubject)
	msg.Data, err = json.Marshal(u.info)
	if err != nil {
		return err
	}
	_, err = call(ctx, u.session, func(ctx context.Context) (*jetstream.PubAck, error) {
		return u.js.PublishMsg(context.WithoutCancel(ctx), msg) // It must not still be on its way when the upload is abandoned.
	})
	return api.StoreError("naming an object", err)
}

// abandon removes the chunks of a failed upload. It also removes the description, if only the answer to that was lost.
func (u *upload) abandon(ctx context.Context) {
	for _, c := range u.inFlight { // A chunk that is still on its way would arrive after the removal.
		_, _ = c.acknowledgement()
	}
	if stored, _ := u.describe(ctx, u.info.Name); stored != nil && stored.NUID == u.info.NUID {
		_ = u.remove(ctx, u.infoSubject(u.info.Name), End)
	}
	_ = u.remove(ctx, u.subject(), End)
}

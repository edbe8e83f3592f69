package objects

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/broker"
	"github.com/flowd-engine/flowd/network"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, timeouts Timeouts) (*Bucket, jetstream.JetStream) {
	t.Parallel()
	c := config.Default()
	c.NATS.Listen, c.DataDir = "127.0.0.1:0", t.TempDir()
	server := must(broker.Start(c, slog.New(slog.DiscardHandler)))
	t.Cleanup(server.Stop)
	conn := must(server.Connect(c.NATS))
	t.Cleanup(conn.Close)
	js := must(jetstream.New(conn))
	must(js.CreateObjectStore(t.Context(), jetstream.ObjectStoreConfig{Bucket: "b"}))
	return NewBucket(conn, "", "b", timeouts), js
}

var patient = Timeouts{Call: time.Minute, Delete: time.Minute}

// numbered returns so many chunks, each unlike the others.
func numbered(chunks int) (content []byte) {
	for i := range chunks {
		content = append(content, bytes.Repeat([]byte{byte(i)}, largestChunk)...)
	}
	return content
}

// intercept takes the chunks away from the stream. The test may store one with pass, which then acknowledges it.
func intercept(t *testing.T, b *Bucket, js jetstream.JetStream) (chunks *nats.Subscription, pass func(*nats.Msg)) {
	c := must(js.Stream(t.Context(), b.Stream())).CachedInfo().Config
	c.Subjects = []string{b.infoPrefix() + ">", "passed.>"}
	c.SubjectTransform = &jetstream.SubjectTransformConfig{Source: "passed.>", Destination: ">"}
	must(js.UpdateStream(t.Context(), c))
	return must(b.conn.SubscribeSync(b.chunkSubject(">"))), func(chunk *nats.Msg) {
		chunk.Subject = "passed." + chunk.Subject
		must(0, b.conn.PublishMsg(chunk))
	}
}

func TestAnUploadWaitsForTheServer(t *testing.T) {
	b, js := open(t, Timeouts{Call: 2 * time.Second})
	chunks, _ := intercept(t, b, js)
	err := b.Put(t.Context(), "o", bytes.NewReader(numbered(3*chunksInFlight)))
	if sent, _, _ := chunks.Pending(); sent != chunksInFlight || !api.HasCode(err, network.CodeUnavailable) {
		t.Errorf("%d chunks were sent with none acknowledged, and the error is %v", sent, err)
	}
}

func TestAnUploadOutlastsTheLossOfAChunk(t *testing.T) {
	b, js := open(t, Timeouts{Call: time.Second, Delete: time.Minute, Outage: time.Minute})
	chunks, pass := intercept(t, b, js)
	go func() {
		for i := 0; ; i++ {
			chunk, err := chunks.NextMsgWithContext(t.Context())
			if err != nil {
				return
			}
			if i != 2 { // The chunks behind it overtake it.
				pass(chunk)
			}
		}
	}()
	content := numbered(2 * chunksInFlight)
	must(0, b.Put(t.Context(), "o", bytes.NewReader(content)))
	if !bytes.Equal(must(b.Bytes(t.Context(), "o")), content) {
		t.Error("the object differs from its content")
	}
}

func TestAnUploadThatWaitsForItsContentShowsThatItIsAlive(t *testing.T) {
	b, js := open(t, patient)
	chunks := must(b.conn.SubscribeSync(b.chunkSubject(">")))
	content, w := io.Pipe()
	go func() {
		_, err := chunks.NextMsg(time.Minute)
		_, _ = io.WriteString(w, "late")
		w.CloseWithError(err)
	}()
	must(0, b.Put(t.Context(), "o", content))
	theirs := must(js.ObjectStore(t.Context(), "b"))
	if got := must(theirs.GetString(t.Context(), "o")); got != "late" || string(must(b.Bytes(t.Context(), "o"))) != "late" {
		t.Errorf("nats.go reads %q", got)
	}
}

func TestAnUploadStopsShortOfTheStreamsLimit(t *testing.T) {
	b, js := open(t, patient)
	must(js.UpdateObjectStore(t.Context(), jetstream.ObjectStoreConfig{Bucket: "b", MaxBytes: 100_000}))
	must(0, b.Put(t.Context(), "first", bytes.NewReader(make([]byte, 80_000))))
	err := b.Put(t.Context(), "second", bytes.NewReader(make([]byte, 15_000)))
	if held := must(b.Inventory(t.Context())); !api.HasCode(err, network.CodeFull) || len(held.Objects)+len(held.Loose) != 1 {
		t.Errorf("got %v, and the bucket holds %+v", err, held)
	}
}

func TestVisitMeetsEachMessageOnce(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var sequences, met []uint64
		for last := uint64(0); len(sequences) < 300; sequences = append(sequences, last) {
			last += 1 + rng.Uint64N(1<<rng.IntN(1+int(seed)%20))
		}
		var mu sync.Mutex
		want := sequences[10:290]
		must(0, Visit(t.Context(), want[0], want[len(want)-1], func(_ context.Context, from, to uint64) (uint64, error) {
			i, _ := slices.BinarySearch(sequences, from)
			mu.Lock()
			defer mu.Unlock()
			if sequences[i] <= to {
				met = append(met, sequences[i])
			}
			return sequences[i], nil
		}))
		if slices.Sort(met); !slices.Equal(met, want) {
			t.Fatalf("seed %d: met %d of %d", seed, len(met), len(want))
		}
	}
}

func TestAnUploadWithNoServerSaysThatNATSDoesNotAnswer(t *testing.T) {
	t.Parallel()
	// Every attempt to connect fails, so the connection is as it is while its server is down.
	conn := must(nats.Connect("127.0.0.1:1", nats.SetCustomDialer(noServer{}), nats.RetryOnFailedConnect(true)))
	defer conn.Close()
	err := NewBucket(conn, "", "b", Timeouts{Call: time.Millisecond}).Put(t.Context(), "o", strings.NewReader("content"))
	if !api.HasCode(err, network.CodeUnavailable) || !strings.Contains(err.Error(), "NATS does not answer") {
		t.Errorf("the error is %v", err)
	}
}

type noServer struct{}

func (noServer) Dial(string, string) (net.Conn, error) { return nil, net.ErrClosed }

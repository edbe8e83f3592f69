package store

import (
	"context"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
)

// scriptedBucket is its own watcher, and delivers what the test has put in its channel.
type scriptedBucket struct {
	jetstream.KeyValue
	updates chan jetstream.KeyValueEntry
}

func (b scriptedBucket) WatchAll(context.Context, ...jetstream.WatchOpt) (jetstream.KeyWatcher, error) {
	return b, nil
}

func (b scriptedBucket) Updates() <-chan jetstream.KeyValueEntry { return b.updates }

func (b scriptedBucket) Stop() error {
	close(b.updates)
	return nil
}

type renewal struct {
	jetstream.KeyValueEntry
	key      string
	revision int
}

func (r renewal) Key() string { return r.key }

func TestADaemonThatRenewsItsEntryDuringAListingIsListedOnce(t *testing.T) {
	bucket := scriptedBucket{updates: make(chan jetstream.KeyValueEntry, 4)}
	first, other, again := renewal{key: "a", revision: 1}, renewal{key: "b", revision: 2}, renewal{key: "a", revision: 3}
	for _, entry := range []jetstream.KeyValueEntry{first, other, again, nil} {
		bucket.updates <- entry
	}
	if entries, err := current(t.Context(), bucket); len(entries) != 2 || entries[0] != other || entries[1] != again {
		t.Errorf("the entries are %v: %v", entries, err)
	}
}

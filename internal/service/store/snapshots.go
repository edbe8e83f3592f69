package store

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"github.com/klauspost/compress/s2"

	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/network"
)

// PutSnapshot stores a value as JSON in S2, under a new name. The entry that names it gives its format.
func (l *ModelLog) PutSnapshot(ctx context.Context, value any) (name string, _ error) {
	var packed bytes.Buffer
	packer := s2.NewWriter(&packed, s2.WriterConcurrency(1))
	encoding := json.NewEncoder(packer).Encode(value)
	if err := errors.Join(encoding, packer.Close()); err != nil {
		return "", err
	}
	if err := l.store.checkSpaceForWork(ctx, int64(packed.Len())); err != nil {
		return "", err
	}
	name = l.name + "." + rand.Text()
	return name, l.store.models().Put(ctx, name, &packed)
}

// ReadSnapshot decodes a snapshot into a value.
func (l *ModelLog) ReadSnapshot(ctx context.Context, name string, into any) error {
	packed, err := l.store.models().Bytes(ctx, name)
	if err != nil {
		return err
	}
	if err := json.NewDecoder(s2.NewReader(bytes.NewReader(packed))).Decode(into); err != nil {
		return network.Errorf(network.CodeInternal, "the snapshot of the model %s is damaged: %v", l.name, err)
	}
	return nil
}

// DropSnapshot removes a snapshot that no entry needs. One that stays behind is swept.
func (l *ModelLog) DropSnapshot(ctx context.Context, name string) {
	_ = l.store.models().Delete(ctx, name)
}

// PutReply stores a reply that fits no message where clients can fetch it, until the retention ends.
func (l *ModelLog) PutReply(ctx context.Context, name string, reply []byte) error {
	if err := l.store.checkSpaceForWork(ctx, int64(len(reply))); err != nil {
		return err
	}
	return l.store.public.Put(ctx, name, bytes.NewReader(reply))
}

// SweepSnapshots removes what crashes have left of snapshots. It takes what the last call returned, which must be
// long enough ago for any transfer to have moved on.
func (s *Store) SweepSnapshots(ctx context.Context, earlier objects.Inventory) (objects.Inventory, error) {
	bucket := s.models()
	held, err := bucket.Inventory(ctx)
	if isMissing(err) || err != nil && len(earlier.Objects) == 0 {
		return held, nil // Most clusters have no stream of models.
	}
	for subject, count := range held.Loose {
		if !strings.HasPrefix(subject, s.logSubject("")) && earlier.Loose[subject] == count {
			err = cmp.Or(err, bucket.Discard(ctx, subject))
		}
	}
	for name, stored := range held.Objects {
		if _, seen := earlier.Objects[name]; !seen || time.Since(stored) < longestUnqueued {
			continue
		}
		model, _, _ := strings.Cut(name, ".")
		last, reading := s.ModelLog(model).Last(ctx)
		if IsNotFound(reading) || reading == nil && last.Snapshot != name {
			err = cmp.Or(err, bucket.Delete(ctx, name))
		}
	}
	return held, err
}

package objects

import (
	"context"
	"strings"
	"time"
)

// Inventory is all that a bucket holds.
type Inventory struct {
	// Objects has the time at which each was stored, by name.
	Objects map[string]time.Time
	// Loose counts the messages on each subject that is no part of an object. They are
	// uploads that are under way or were cut short, and the marks that other clients leave of deleted objects.
	Loose map[string]uint64
}

// Inventory takes one call for each object.
func (b *Bucket) Inventory(ctx context.Context) (Inventory, error) {
	s, err := b.begin(ctx)
	if err != nil || s.stream.CachedInfo().State.Msgs == 0 {
		return Inventory{}, err
	}
	all := Inventory{Objects: map[string]time.Time{}}
	all.Loose, err = s.count(ctx, ">")
	if err != nil {
		return Inventory{}, err
	}
	for subject := range all.Loose {
		if !strings.HasPrefix(subject, b.infoPrefix()) {
			continue
		}
		info, err := s.describe(ctx, subject)
		if err != nil {
			return Inventory{}, err
		}
		if info != nil && !info.Deleted {
			all.Objects[info.Name] = info.ModTime
			delete(all.Loose, subject)
			delete(all.Loose, b.chunkSubject(info.NUID))
		}
	}
	return all, nil
}

// Discard removes the messages on a loose subject.
func (b *Bucket) Discard(ctx context.Context, subject string) error {
	s, err := b.begin(ctx)
	if err != nil {
		return err
	}
	return s.purge(ctx, subject)
}

package objects

import (
	"context"
	"encoding/base64"
	"strings"
)

// Inventory is all that a bucket holds.
type Inventory struct {
	// Objects has the names of the objects, and of those that other clients have marked as deleted.
	Objects []string
	// Loose counts the chunks on each subject that is no part of an object. They are under way, or were cut short.
	Loose map[string]uint64
	// Others has the subjects of the stream that are not the bucket's.
	Others []string
}

// Names returns the names of the objects, and of those that other clients have marked as deleted.
func (b *Bucket) Names(ctx context.Context) ([]string, error) {
	_, all, err := b.list(ctx, b.infoPrefix()+">")
	return all.Objects, err
}

// list sorts the subjects that match a filter, and takes all chunks for loose.
func (b *Bucket) list(ctx context.Context, filter string) (_ *session, all Inventory, _ error) {
	s, err := b.begin(ctx)
	if err != nil || s.stream.CachedInfo().State.Msgs == 0 {
		return s, all, err
	}
	all.Loose, err = s.count(ctx, filter)
	for subject := range all.Loose {
		if strings.HasPrefix(subject, b.chunkSubject("")) {
			continue
		}
		delete(all.Loose, subject)
		encoded, describes := strings.CutPrefix(subject, b.infoPrefix())
		if name, err := base64.URLEncoding.DecodeString(encoded); describes && err == nil {
			all.Objects = append(all.Objects, string(name))
		} else {
			all.Others = append(all.Others, subject)
		}
	}
	return s, all, err
}

// Inventory takes one call, and one more for each object that has not had exactly one upload by this package.
func (b *Bucket) Inventory(ctx context.Context) (Inventory, error) {
	s, all, err := b.list(ctx, ">")
	if err != nil {
		return Inventory{}, err
	}
	uploads := map[string][]string{}
	for subject := range all.Loose {
		family := subject[:strings.LastIndex(subject, ".")+1]
		uploads[family] = append(uploads[family], subject)
	}
	for _, name := range all.Objects {
		if subjects := uploads[b.chunkSubject(family(name))]; len(subjects) == 1 {
			delete(all.Loose, subjects[0])
			continue
		}
		info, err := s.describe(ctx, name)
		if err != nil {
			return Inventory{}, err
		}
		if info != nil {
			delete(all.Loose, b.chunkSubject(info.NUID))
		}
	}
	return all, nil
}

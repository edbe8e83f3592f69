package store

import (
	"context"
)

// Latest returns at most so many of a log's last entries, in order. [ModelLog.Last] must have preceded it.
func (l *ModelLog) Latest(ctx context.Context, last *Entry, most int) (entries []*Entry, _ error) {
	// Other models' entries lie between these, so it looks ever further back.
	for back := uint64(most); len(entries) < most; back *= 4 {
		from := *last
		from.Since = max(last.Sequence-min(back, last.Sequence), l.stream.CachedInfo().State.FirstSeq, 1)
		var err error
		entries, err = l.SinceSnapshot(ctx, &from)
		if err != nil || back >= last.Sequence {
			return entries[max(len(entries)-most, 0):], err
		}
	}
	return entries[len(entries)-most:], nil
}

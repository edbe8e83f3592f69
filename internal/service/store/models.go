package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/errgroup"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/service/objects"
	"github.com/flowd-engine/flowd/network"
)

// ErrOvertaken says that a model's log does not end as the writer believed.
var ErrOvertaken = errors.New("another daemon has written to the model")

func (s *Store) logSubject(name string) string { return s.prefix.Internal("log", name) }

// ModelLog is one model's log. It is for one goroutine, but any may call Trim and DropSnapshot.
type ModelLog struct {
	store  *Store
	name   string
	stream jetstream.Stream // nil until it is needed
	space  Space            // as it was last measured
}

// ModelLog returns the log of a model, which need not exist. The name must pass [api.IsToken].
func (s *Store) ModelLog(name string) *ModelLog { return &ModelLog{store: s, name: name} }

func (l *ModelLog) subject() string { return l.store.logSubject(l.name) }

// NoModel returns the refusal of a request to a model that does not exist.
func NoModel(name string) error {
	return network.Errorf(network.CodeNotFound, "there is no model %q", name)
}

// read returns the entry that get fetches, or an error with the code "not_found".
func (l *ModelLog) read(ctx context.Context, get func(context.Context) (*jetstream.RawStreamMsg, error)) (_ *Entry, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	if l.stream == nil {
		l.stream, err = l.store.js.Stream(ctx, l.store.snapshots.Stream())
	}
	var msg *jetstream.RawStreamMsg
	if err == nil {
		msg, err = get(ctx)
	}
	if isMissing(err) || errors.Is(err, jetstream.ErrMsgNotFound) {
		return nil, NoModel(l.name)
	} else if err != nil {
		return nil, api.StoreError("reading the model's log", err)
	}
	return l.entryIn(msg)
}

func (l *ModelLog) entryIn(msg *jetstream.RawStreamMsg) (*Entry, error) {
	e := &Entry{Sequence: msg.Sequence, Size: int64(len(msg.Data))}
	return e, decode("the model "+l.name, msg.Data, e)
}

// Last returns the newest entry.
func (l *ModelLog) Last(ctx context.Context) (*Entry, error) {
	return l.read(ctx, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return l.stream.GetLastMsgForSubject(ctx, l.subject())
	})
}

// From returns the first entry from a sequence on.
func (l *ModelLog) From(ctx context.Context, sequence uint64) (*Entry, error) {
	return l.read(ctx, func(ctx context.Context) (*jetstream.RawStreamMsg, error) {
		return l.stream.GetMsg(ctx, sequence, jetstream.WithGetMsgSubject(l.subject()))
	})
}

// SinceSnapshot returns the entries from that of the snapshot up to the last, which [ModelLog.Last] must have preceded.
func (l *ModelLog) SinceSnapshot(ctx context.Context, last *Entry) ([]*Entry, error) {
	var damage error
	entries, err := collect(ctx, l.stream, l.subject(), last.Base(), last.Sequence, func(msg *jetstream.RawStreamMsg) *Entry {
		e, err := l.entryIn(msg)
		damage = cmp.Or(damage, err)
		return e
	})
	return entries, cmp.Or(err, damage)
}

// Confirm returns [ErrOvertaken] unless the log still ends in an entry. The zero entry stands for no log.
func (l *ModelLog) Confirm(ctx context.Context, last *Entry) error {
	latest, err := l.Last(ctx)
	if IsNotFound(err) {
		latest, err = new(Entry), nil
	}
	if err == nil && !latest.is(last) {
		return ErrOvertaken
	}
	return err
}

// Admit returns an error with the code "full" unless the models have room for so many more bytes.
func (l *ModelLog) Admit(ctx context.Context, size int64, p Purpose) (err error) {
	l.space, err = l.store.spaceWith(ctx, l.store.snapshots.Stream())
	return cmp.Or(err, l.space.Admit(size, p))
}

// Spare returns the bytes that were left for new work before the last write.
func (l *ModelLog) Spare() int64 { return l.space.Left(NewWork) }

// Append stores an entry, if the log still ends in last. After an error with the code "unavailable", it may be stored or not.
func (l *ModelLog) Append(ctx context.Context, e, last *Entry, p Purpose) error {
	e.Format = format
	data, err := json.Marshal(e)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, chunkTimeout)
	defer cancel()
	if err := l.mayAppend(ctx, e, last, int64(len(data)), p); err != nil {
		return err
	}
	ack, err := l.store.js.Publish(ctx, l.subject(), data, jetstream.WithExpectLastSequencePerSubject(last.Sequence))
	if isConflict(err) {
		return ErrOvertaken
	} else if err != nil {
		return api.StoreError("writing the model's log", err)
	}
	e.Sequence, e.Size = ack.Sequence, int64(len(data))
	return nil
}

// mayAppend tests what the server's compare-and-set does not. A stream that has been made again uses the same sequences,
// and the sweep takes the new snapshot of a daemon that has stalled for long.
func (l *ModelLog) mayAppend(ctx context.Context, e, last *Entry, size int64, p Purpose) error {
	admitted := make(chan error)
	go func() { admitted <- l.Admit(ctx, size, p) }()
	confirmation := l.Confirm(ctx, last)
	if err := cmp.Or(confirmation, <-admitted); err != nil || e.Snapshot == last.Snapshot {
		return err
	}
	if _, err := l.store.snapshots.Get(ctx, e.Snapshot); err != nil {
		return network.Errorf(network.CodeUnavailable, "looking for the model's new snapshot: %v", err)
	}
	return nil
}

// Trim removes the entries before a sequence.
func (l *ModelLog) Trim(ctx context.Context, before uint64) error {
	return l.store.snapshots.Discard(ctx, l.subject(), before)
}

// Delete removes all that a model has stored up to an entry. That entry goes last, so that
// another daemon can finish the work. It writes nothing, so it works in a full store.
func (l *ModelLog) Delete(ctx context.Context, last *Entry) error {
	if last.Snapshot != "" {
		replies, err := l.Replies(ctx)
		if err := cmp.Or(err, l.Trim(ctx, last.Sequence)); err != nil {
			return err
		}
		for _, name := range replies {
			l.DropReply(ctx, name)
		}
		l.DropSnapshot(ctx, last.Snapshot)
	}
	return l.Trim(ctx, last.Sequence+1)
}

// ModelNames returns the names that have a log, in order.
func (s *Store) ModelNames(ctx context.Context) ([]string, error) {
	stream, err := s.js.Stream(ctx, s.snapshots.Stream())
	var info *jetstream.StreamInfo
	if err == nil {
		info, err = stream.Info(ctx, jetstream.WithSubjectFilter(s.logSubject("*")))
	}
	if isMissing(err) {
		return nil, nil
	} else if err != nil {
		return nil, api.StoreError("listing the models", err)
	}
	names := slices.Sorted(maps.Keys(info.State.Subjects))
	for i, subject := range names {
		names[i] = strings.TrimPrefix(subject, s.logSubject(""))
	}
	return names, nil
}

// Models returns the first models by name.
func (s *Store) Models(ctx context.Context) ([]api.ModelStatus, error) {
	names, err := s.ModelNames(ctx)
	if err != nil {
		return nil, err
	}
	return s.ModelsNamed(ctx, names[:min(len(names), mostListed)]...)
}

// ModelsNamed returns those of some models that exist and can be read.
func (s *Store) ModelsNamed(ctx context.Context, names ...string) ([]api.ModelStatus, error) {
	list := make([]api.ModelStatus, len(names))
	reading, ctx := errgroup.WithContext(ctx)
	reading.SetLimit(objects.CallsAtOnce)
	for i, name := range names {
		reading.Go(func() error {
			last, err := s.ModelLog(name).Last(ctx)
			if api.HasCode(err, network.CodeUnavailable) {
				return err
			}
			if err == nil && !last.Vacant {
				list[i] = last.Model
			}
			return nil
		})
	}
	err := reading.Wait()
	return slices.DeleteFunc(list, func(m api.ModelStatus) bool { return m.Name == "" }), err
}

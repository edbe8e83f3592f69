package store

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/service/api"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

// Finish ends a claim with a result, of which whole is the JSON, and returns what the record then holds.
// That is the whole result if there is room for it, and otherwise a summary that names an object.
// It may be called again after any error.
func (d *Delivery) Finish(ctx context.Context, claim *Record, result *network.Result, whole []byte) ([]byte, error) {
	if err := d.store.admitResult(ctx, int64(len(whole))); err != nil {
		return nil, err
	}
	// Once the result is an object it stays one, or a call that is repeated would leave that object behind.
	if len(whole) < reservedRecord/2 || !d.resultIsObject && d.store.fitsRecord(ctx, int64(len(whole)+claim.Description.size())) {
		recorded, err := d.recordResult(ctx, claim, whole)
		if !IsFull(err) || len(whole) < reservedRecord/2 { // A summary would be no shorter.
			return recorded, err
		}
	}
	name := d.resultName(claim.Attempts)
	summary, err := summarise(result, name, d.store.Room()-int64(claim.Description.size()))
	if err != nil {
		return nil, err
	}
	if err := d.store.public.Put(ctx, name, bytes.NewReader(whole)); err != nil {
		return nil, err
	}
	d.resultIsObject = true
	recorded, err := d.recordResult(ctx, claim, summary)
	if IsFull(err) || errors.Is(err, ErrNotOurs) {
		_ = d.store.public.Delete(ctx, name) // It expires if this fails.
		d.resultIsObject = false
	}
	return recorded, err
}

func (s *Store) fitsRecord(ctx context.Context, size int64) bool {
	if size > s.Room() {
		return false
	}
	return size <= reservedRecord || !IsFull(s.admitToRecords(ctx, size, AcceptedWork))
}

// resultName is a name that no other attempt uses.
func (d *Delivery) resultName(attempt int) string { return fmt.Sprintf("%s.result.%d", d.ID, attempt) }

// DropLostResults removes what the attempts before a finished one had stored of their results.
func (d *Delivery) DropLostResults(ctx context.Context, finished *Record) {
	for attempt := 1; attempt < finished.Attempts; attempt++ {
		if err := d.store.public.Delete(ctx, d.resultName(attempt)); err != nil {
			return // What stays behind expires.
		}
	}
}

func (d *Delivery) recordResult(ctx context.Context, claim *Record, result []byte) ([]byte, error) {
	finish := func(table string, notes []byte) (*Record, error) {
		return d.Change(ctx, claim, func(r *Record) {
			r.Finish(result)
			r.Trace, r.Notes = table, notes
		})
	}
	table, notes := d.extrasBeside(ctx, len(result)+claim.Description.size())
	r, err := finish(table, notes)
	if IsFull(err) && len(table)+len(notes) > 0 {
		r, err = finish("", nil)
	}
	if errors.Is(err, ErrNotOurs) && r.State == api.StateDone && r.Attempts == claim.Attempts && r.Instance == claim.Instance {
		return r.Result, nil // An earlier call went through, though its answer was lost.
	}
	return result, err
}

// extrasBeside returns as much of the trace and the notes as a record has room for beside so many bytes.
// They take none of the room that the store keeps for finishing jobs.
func (d *Delivery) extrasBeside(ctx context.Context, taken int) (table string, notes []byte) {
	room := int(d.store.Room()) - taken
	if len(d.Notes) <= room/2 {
		notes = d.Notes
	}
	table = traceWithin(d.Trace.Reports(), room-len(notes))
	if size := int64(taken + len(table) + len(notes)); size > reservedRecord && !d.store.hasRoomToSpare(ctx, size) {
		return "", nil
	}
	return table, notes
}

func traceWithin(reports []network.Progress, room int) string {
	for ; len(reports) > 0; reports = trace.Thin(reports, len(reports)/2) {
		var table strings.Builder
		_ = trace.WriteCSV(&table, reports)  // A builder never fails.
		if table.Len()+len(reports) < room { // JSON writes the end of a line as two bytes.
			return table.String()
		}
		if len(reports) <= 2 {
			break
		}
	}
	return ""
}

func (s *Store) hasRoomToSpare(ctx context.Context, size int64) bool {
	return s.space(ctx).Admit(size, NewWork) == nil && s.admitToRecords(ctx, size, NewWork) == nil
}

// Reports returns the record's trace.
func (r *Record) Reports() ([]network.Progress, error) {
	if r.Trace == "" {
		return nil, nil
	}
	return trace.Read(strings.NewReader(r.Trace))
}

// summarise returns a result without its vectors, and if need be without its other parts of unbounded size.
func summarise(result *network.Result, object string, room int64) ([]byte, error) {
	summary := result.WithoutVectors()
	summary.Object = object
	for _, shorten := range []func(){
		func() {},
		func() { summary.Certificate = nil },
		func() { summary.Findings, summary.Periods = network.Findings{}, nil },
		func() { summary.Warnings, summary.Explanation = nil, "" },
	} {
		shorten()
		data, err := json.Marshal(summary)
		if err != nil || int64(len(data)) <= room {
			return data, err
		}
	}
	return nil, network.Errorf(network.CodeFull, "even its summary does not fit a message")
}

// WholeResult returns the result of a job that is done, from its object if it has one.
// The error has the code "too_large" if that object has more than so many bytes.
func (s *Store) WholeResult(ctx context.Context, r *Record, most int64) (*network.Result, error) {
	result := new(network.Result)
	if err := json.Unmarshal(r.Result, result); err != nil || result.Object == "" {
		return result, err
	}
	file, err := s.Public(ctx, result.Object)
	if err != nil {
		return nil, err
	}
	if file.Size > most {
		return nil, network.Errorf(network.CodeTooLarge, "the result of %s has %d MB, too much to load", r.ID, file.Size>>20)
	}
	whole, err := io.ReadAll(file.Open(ctx))
	if err != nil {
		return nil, err
	}
	result = new(network.Result)
	return result, json.Unmarshal(whole, result)
}

package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/flowd-engine/flowd/internal/service/api"
)

// Entry is one message of a model's log. The last entry says who owns the model and where its snapshot is.
// Each is appended by compare-and-set, so a daemon that has lost a model cannot write to it.
type Entry struct {
	versioned
	// Model is the model as it stands after this entry.
	Model api.ModelStatus `json:"model"`
	// Owner is a daemon's instance, or "" once that daemon has let the model go.
	Owner string `json:"owner,omitempty"`
	// Snapshot names an object that holds the model as it was at the entry Since. Zero stands for this entry.
	Snapshot string `json:"snapshot"`
	Since    uint64 `json:"since,omitempty"`

	// An entry that makes a version has its request and its reply. It has the batch too, unless it has a new snapshot.
	Request Request         `json:"request,omitzero"`
	Batch   json.RawMessage `json:"batch,omitempty"`
	Reply   json.RawMessage `json:"reply,omitempty"`

	// Vacant says that there is no model, but that the owner is opening or closing one.
	Vacant bool `json:"vacant,omitempty"`

	// Sequence and Size are known once the entry is stored.
	Sequence uint64 `json:"-"`
	Size     int64  `json:"-"`
}

// Request tells a request that is sent again from a new one.
type Request struct {
	ID     string `json:"id,omitempty"`
	Digest string `json:"digest,omitempty"`
}

// RequestOf returns the request of a batch.
func RequestOf(id string, batch []byte) Request {
	sum := sha256.Sum256(batch)
	return Request{ID: id, Digest: fmt.Sprintf("%x", sum[:8])}
}

// OpeningID is the id under which a model remembers its opening. No header can spell it.
const OpeningID = "\n"

// Opening returns the request that opens a model.
func Opening(in Input, options map[string]string) Request {
	return RequestOf(OpeningID, fmt.Append(nil, Identify(in, in.storedOptions(options), "")))
}

// Base returns the sequence of the entry at which the snapshot was taken.
func (e *Entry) Base() uint64 { return cmp.Or(e.Since, e.Sequence) }

// Fits reports whether an entry can be written in so many bytes. JSON may write a character of the batch as six.
func (e *Entry) Fits(room int64) bool {
	if int64(6*len(e.Batch)+len(e.Reply)) <= room {
		return true
	}
	data, err := json.Marshal(e)
	return err == nil && int64(len(data)) <= room
}

// is tells an entry from one at the same place in a stream that has been made again.
func (e *Entry) is(other *Entry) bool {
	return e.Sequence == other.Sequence && e.Snapshot == other.Snapshot && e.Owner == other.Owner
}

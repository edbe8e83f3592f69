// Package api has the subjects, headers, buckets and messages that clients and daemons share.
package api

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"net/textproto"
	"strings"
	"time"
)

// DefaultPrefix starts every subject, unless the configuration says otherwise.
const DefaultPrefix = "flow"

// The requests, each the last token of its subject.
const (
	Submit    = "submit"
	JobStatus = "status"
	Cancel    = "cancel"
	Jobs      = "jobs"
	Workers   = "workers"
)

// The headers of a submission that are not options.
const (
	IDHeader        = "Nats-Msg-Id"
	ObjectHeader    = "Flow-Object"
	NodesHeader     = "Flow-Nodes-Object"
	ScenariosHeader = "Flow-Scenarios-Object"
	WarmStartHeader = "Flow-Warm-Start"
)

// FileHeader names a submission's file. The releases ignore it, as they do any header that does not start "Flow-".
const FileHeader = "Flowd-File"

// TraceHeader makes flow.status give the job's trace in the place of its status.
const TraceHeader = "Flow-Trace"

// NewID draws the id of a job.
func NewID() string { return strings.ToLower(rand.Text()[:12]) }

// OptionHeader returns the header that carries an option.
func OptionHeader(option string) string { return textproto.CanonicalMIMEHeaderKey("flow-" + option) }

// Room returns how much of a message of this size is left beside its headers or an envelope.
func Room(limit int64) int64 {
	const headroom = 8 << 10
	return limit - min(headroom, limit/2)
}

// SubmitTimeout is how long to wait for the reply to a submission. The daemon parses a problem before it answers.
func SubmitTimeout(uploaded bool) time.Duration {
	if uploaded {
		return 10 * time.Minute
	}
	return time.Minute
}

// Digest returns the digest of a problem's file, as a job's status shows it.
func Digest(sum [sha256.Size]byte) string { return "sha256:" + hex.EncodeToString(sum[:]) }

// TokenRule says in words what [IsToken] accepts.
const TokenRule = "1 to 128 letters, digits, hyphens and underscores"

// IsToken reports whether s is safe as one token of a subject, a key or a file name.
func IsToken(s string) bool {
	return len(s) >= 1 && len(s) <= 128 && !strings.ContainsFunc(s, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && r != '-' && r != '_'
	})
}

// Prefix is the start of one cluster's subjects.
type Prefix string

// Valid reports whether the prefix is tokens between dots.
func (p Prefix) Valid() bool {
	for token := range strings.SplitSeq(string(p), ".") {
		if !IsToken(token) {
			return false
		}
	}
	return true
}

func (p Prefix) subject(tokens ...string) string { return string(p) + "." + strings.Join(tokens, ".") }

// Request returns the subject of a request.
func (p Prefix) Request(name string) string { return p.subject(name) }

// Progress returns the subject of a job's progress.
func (p Prefix) Progress(id string) string { return p.subject("job", id, "progress") }

// Result returns the subject of a job's result.
func (p Prefix) Result(id string) string { return p.subject("job", id, "result") }

// Events matches both.
func (p Prefix) Events(id string) string { return p.subject("job", id, "*") }

// Actors returns the subject under which the actors of one run of a job talk.
func (p Prefix) Actors(id, run string) string { return p.subject("actor", id, run) }

// Internal returns a subject that only daemons use.
func (p Prefix) Internal(tokens ...string) string {
	return p.subject(append([]string{"internal"}, tokens...)...)
}

// Refusals returns the subject on which daemons tell each other of each [Refusal].
func (p Prefix) Refusals() string { return p.Internal("refused") }

// Store returns the name of one of the cluster's streams or buckets.
func (p Prefix) Store(name string) string {
	return strings.ReplaceAll(string(p), ".", "_") + "-" + name
}

// Objects returns the bucket of large problems and results, which clients use too.
func (p Prefix) Objects() string { return p.Store("objects") }

// Pause waits for so long, or until ctx ends.
func Pause(ctx context.Context, duration time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(duration):
	}
}

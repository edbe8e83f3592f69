package api

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/network"
)

func TestNamesAreThoseOfTheRelease(t *testing.T) {
	p := Prefix("acme.flow")
	for want, got := range map[string]string{
		"acme.flow.submit":         p.Request(Submit),
		"acme.flow.job.j.progress": p.Progress("j"),
		"acme.flow.job.j.result":   p.Result("j"),
		"acme.flow.actor.j.1":      p.Actors("j", "1"),
		"acme.flow.internal.queue": p.Internal("queue"),
		"acme_flow-objects":        p.Objects(),
		"Flow-Time-Limit":          OptionHeader("time-limit"),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestATokenCannotLeaveItsSubjectOrFolder(t *testing.T) {
	for _, bad := range []string{"", "a.b", "*", ">", "a b", "a/b", "é", strings.Repeat("a", 129)} {
		if IsToken(bad) {
			t.Errorf("%q is accepted", bad)
		}
	}
	if !IsToken("aZ09-_") || !IsToken(strings.Repeat("a", 128)) || !Prefix("a.b").Valid() || Prefix("a..b").Valid() {
		t.Error("a good token is refused, or an empty one accepted")
	}
}

func TestStoreCodeTellsFullFromUnavailable(t *testing.T) {
	for err, want := range map[error]string{
		&jetstream.APIError{ErrorCode: 10047}:                                           network.CodeFull,
		&jetstream.APIError{ErrorCode: 10077, Description: "maximum messages exceeded"}: network.CodeFull,
		&jetstream.APIError{ErrorCode: 10077, Description: "store is closed"}:           network.CodeUnavailable,
		context.DeadlineExceeded:                                                        network.CodeUnavailable,
	} {
		if got := StoreCode(fmt.Errorf("storing: %w", err)); got != want {
			t.Errorf("%v is %s, want %s", err, got, want)
		}
	}
}

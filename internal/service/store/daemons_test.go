package store

import (
	"context"
	"slices"
	"sync"
	"testing"
)

func TestDaemonsThatRenewTheirEntriesAreEachListedOnce(t *testing.T) {
	ctx, s := open(t)
	must(0, s.Register(ctx, Presence{Instance: "gone"}))
	s.Deregister(ctx, "gone")
	var renewals sync.WaitGroup
	defer renewals.Wait()
	renewing, stop := context.WithCancel(ctx)
	defer stop()
	want := []string{"a", "b", "c"}
	for _, name := range want {
		p := Presence{Instance: name}
		p.Name = name
		must(0, s.Register(ctx, p))
		renewals.Go(func() {
			for renewing.Err() == nil {
				_ = s.Register(renewing, p) // It fails as the test ends.
			}
		})
	}
	for range 50 {
		var names []string
		for _, p := range must(s.Daemons(ctx)) {
			names = append(names, p.Name)
		}
		if !slices.Equal(names, want) {
			t.Fatalf("the daemons are %v", names)
		}
	}
}

package bridge

import (
	"io"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/network"
)

// mustReadOrRefuse requires a valid problem that can be written, or an error with a code.
func mustReadOrRefuse(t *testing.T, file string, options ...Option) {
	t.Helper()
	p, _, err := Read(strings.NewReader(file), append(options, WithLimits(Limits{Memory: 1 << 20}), WithLayout(new(Layout)))...)
	if err != nil && network.AsError(err, "").Code == "" || err == nil && p.Validate() != nil {
		t.Fatalf("%q: %v", file, err)
	}
	if err == nil {
		_ = Write(io.Discard, p, CSV) // It may refuse, but must not panic.
	}
}

// fuzzRead reads each file in one of the ways that change what its numbers mean.
func fuzzRead(f *testing.F, seeds ...string) {
	const ways = 4
	for _, seed := range seeds {
		for way := range uint8(ways) {
			f.Add(seed, way)
		}
	}
	f.Fuzz(func(t *testing.T, file string, way uint8) {
		mustReadOrRefuse(t, file, [ways]Option{
			WithMatrices(), WithEnds([]string{"1"}, []string{"2"}), nodes("node,supply\n1,1\n2,-1\n"),
			WithColumns("3=cost", "X=ignore"),
		}[way%ways])
	})
}

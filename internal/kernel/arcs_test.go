package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var plainArc = regexp.MustCompile(`^a (\d{1,18}) (\d{1,18}) 0 (\d{1,18}) (-?\d{1,18})\n$`)

// checkArcs compares a kernel with a regular expression. The padding looks like more arcs.
func checkArcs(t *testing.T, kernels set, text string, nodes, room int) {
	t.Helper()
	got := Arcs{make([]int32, room), make([]int32, room), make([]int64, room), make([]int64, room)}
	size, count := kernels.arcs([]byte(text+strings.Repeat("a 1 1 0 1 1\n", Padding)[:Padding]), nodes, got)
	var wantSize, wantCount int
	for line := range strings.Lines(text) {
		fields := plainArc.FindStringSubmatch(line)
		if fields == nil || wantCount == room {
			break
		}
		var want [4]int64
		for i := range want {
			want[i], _ = strconv.ParseInt(fields[i+1], 10, 64)
		}
		if min(want[0], want[1]) < 1 || max(want[0], want[1]) > int64(nodes) {
			break
		}
		if a := wantCount; want != [4]int64{int64(got.Tails[a]) + 1, int64(got.Heads[a]) + 1, got.Uppers[a], got.Costs[a]} {
			t.Fatalf("%s misreads %q: %v", kernels.name, line, got)
		}
		wantSize, wantCount = wantSize+len(line), wantCount+1
	}
	if size != wantSize || count != wantCount {
		t.Fatalf("%s reads %d bytes and %d lines of %q, not %d and %d", kernels.name, size, count, text, wantSize, wantCount)
	}
}

func TestArcsAreReadUpToTheFirstOtherLine(t *testing.T) {
	eachSet(t, func(t *testing.T, kernels set, rng *rand.Rand, size int) {
		const nodes = 99_999_000
		number := func(digits int) int64 { return rng.Int64N(int64(math.Pow10(1 + rng.IntN(digits)))) }
		var text []byte
		for range size {
			text = fmt.Appendf(text,
				"a %d %d 0 %d %d\n", 1+number(8), 1+number(8), number(8+size%2*10), number(8)*(1-2*rng.Int64N(2)))
		}
		checkArcs(t, kernels, string(text), nodes, size+1)
		checkArcs(t, kernels, string(text), nodes, size/2)
		for range min(size, 20) {
			const faults = "a0 -\n\t./:\xb5"
			at := rng.IntN(len(text) - 1)
			checkArcs(t, kernels, string(text[:at])+faults[rng.IntN(len(faults)):][:1]+string(text[at+rng.IntN(2):]), nodes, size)
		}
	})
}

func FuzzArcs(f *testing.F) {
	f.Add("a 1 100 0 12345678 -12345678\na 007 2 0 123456789012345678 0\na 0 101 0 1 1")
	f.Fuzz(func(t *testing.T, text string) {
		for _, kernels := range available {
			checkArcs(t, kernels, text+"\n", 100, 4)
		}
	})
}

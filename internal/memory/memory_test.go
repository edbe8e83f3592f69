package memory

import (
	"math"
	"slices"
	"testing"
)

func TestGrowKeepsTheContentsOnEitherSideOfAHugePage(t *testing.T) {
	for _, n := range []int{0, 1, hugePage/8 - 1, hugePage / 8} {
		s := Make[int64](n)
		for i := range s {
			s[i] = int64(i)
		}
		if grown := Grow(s, 5); !slices.Equal(grown, s) || cap(grown) < n+5 {
			t.Errorf("%d elements: got length %d and capacity %d", n, len(grown), cap(grown))
		}
	}
}

func TestResizeReusesASliceThatIsLargeEnough(t *testing.T) {
	s := Make[int32](10)
	if smaller := Resize(s, 4); len(smaller) != 4 || &smaller[0] != &s[0] {
		t.Error("a smaller slice has the wrong length, or new storage")
	}
	if larger := Resize(s, 11); len(larger) != 11 {
		t.Errorf("got length %d", len(larger))
	}
}

func TestAnAbsurdSizeNeverFits(t *testing.T) {
	if need := Footprint(math.MaxInt64, math.MaxInt64); need <= Total() {
		t.Errorf("the estimate is %d bytes", need)
	}
}

func TestAppendKeepsTheOrderAndSeldomMoves(t *testing.T) {
	var s []int32
	moves := 0
	for i := range int32(1 << 20) {
		room := cap(s)
		s = Append(s, i)
		if cap(s) != room {
			moves++
		}
	}
	if !slices.IsSorted(s) || len(s) != 1<<20 || moves > 21 {
		t.Errorf("%d elements, after %d moves", len(s), moves)
	}
}

package radix

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEntriesComeOutInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var h Heap
	for range 50 {
		h.Reset()
		waiting, last := []int64{}, int64(0)
		for step := 0; step < 200 || len(waiting) > 0; step++ {
			if step < 200 && rng.IntN(3) > 0 {
				distance := last + rng.Int64N(1<<rng.IntN(40))
				waiting = append(waiting, distance)
				h.Push(Entry{Distance: distance})
				continue
			}
			_, peeked := h.Peek()
			e, popped := h.Pop()
			if popped != (len(waiting) > 0) || peeked != popped || popped && e.Distance != slices.Min(waiting) {
				t.Fatalf("got %v, %v from %v", e, popped, waiting)
			}
			if popped {
				i := slices.Index(waiting, e.Distance)
				waiting, last = slices.Delete(waiting, i, i+1), e.Distance
			}
		}
	}
}

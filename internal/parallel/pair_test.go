package parallel

import "testing"

func TestAPairCoversEachItemOncePerLoop(t *testing.T) {
	const loops = 200
	for _, n := range []int{0, 1, 7, 2*grain + 1} {
		var pair Pair
		counts := make([]int, n)
		for range loops {
			pair.Halves(n, func(_, from, to int) {
				for i := from; i < to; i++ {
					counts[i]++
				}
			})
		}
		for i, count := range counts {
			if count != loops {
				t.Fatalf("item %d of %d was covered %d times", i, n, count)
			}
		}
	}
}

func TestAPanicInTheSecondHalfReachesTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("it was lost")
		}
	}()
	new(Pair).Do(grain, func(half int) {
		if half == 1 {
			panic("second half")
		}
	})
}

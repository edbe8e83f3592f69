// Package parallel spreads loops over the cores, for code that shares one memory and so has no use for actors.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// grain is the least work, in items, that repays waking another core.
const grain = 1 << 15

// Chunks returns how many chunks n items are worth splitting into.
func Chunks(n int) int {
	if n < 2*grain { // To count the cores takes a lock.
		return 1
	}
	return min(runtime.GOMAXPROCS(0), n/grain)
}

// Ranges splits [0, n) into equal chunks and runs do on each.
func Ranges(n, chunks int, do func(chunk, from, to int)) {
	if chunks == 1 {
		do(0, 0, n)
		return
	}
	Each(chunks, func(chunk int) { do(chunk, n*chunk/chunks, n*(chunk+1)/chunks) })
}

// Map splits [0, n) among the cores, if it is large enough, and returns what each range gave, in order.
func Map[T any](n int, do func(from, to int) T) []T {
	results := make([]T, Chunks(n))
	Ranges(n, len(results), func(chunk, from, to int) { results[chunk] = do(from, to) })
	return results
}

// Both runs two tasks, side by side if they cover so many items that it pays.
func Both(items int, first, second func()) {
	if Chunks(items) == 1 {
		first()
		second()
		return
	}
	Each(2, func(i int) { [...]func(){first, second}[i]() })
}

// Each runs do(0) to do(n-1) and waits for them. A panic in one reaches the caller as a [*Panic].
func Each(n int, do func(i int)) {
	var (
		next     atomic.Int64
		panicked atomic.Pointer[Panic]
		workers  sync.WaitGroup
	)
	work := func() {
		defer func() {
			if value := recover(); value != nil {
				panicked.Store(Recovered(value))
			}
		}()
		for i := next.Add(1); i <= int64(n); i = next.Add(1) {
			do(int(i - 1))
		}
	}
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		workers.Go(work)
	}
	work()
	workers.Wait()
	if p := panicked.Load(); p != nil {
		panic(p)
	}
}

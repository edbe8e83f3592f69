package network

import (
	"runtime"
	"sync"
)

// spread splits [0, n) among the cores, if it is large enough, and returns what each range
// gave, in order. Validation and checking are part of every solve's time, so they use all cores.
func spread[T any](n int, do func(from, to int) T) []T {
	results := make([]T, max(1, min(runtime.GOMAXPROCS(0), n/leastPerCore)))
	var others sync.WaitGroup
	for i := 1; i < len(results); i++ {
		others.Go(func() { results[i] = do(n*i/len(results), n*(i+1)/len(results)) })
	}
	results[0] = do(0, n/len(results))
	others.Wait()
	return results
}

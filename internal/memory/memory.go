// Package memory allocates the large arrays that solvers read at random, and
// estimates whether a problem fits.
package memory

import (
	"runtime"
	"runtime/debug"
	"unsafe"
)

// hugePage is the size of a huge page on amd64, and on arm64 with 4 KiB pages.
const hugePage = 2 << 20

// Make is make([]T, n), asking the system for huge pages where the slice is
// large. They save most of its page faults and TLB misses.
func Make[T any](n int) []T {
	s := make([]T, n)
	var element T
	if size := n * int(unsafe.Sizeof(element)); size >= hugePage {
		adviseHuge(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), size))
	}
	return s
}

// Prepare asks for huge pages on about the next so many bytes that the heap grows by, so that small slices get them
// too. It takes no memory until they are used. It runs the collector, so it is for a process that has one task.
func Prepare(bytes int) {
	Make[byte](bytes)
	runtime.GC()
}

// Resize returns a slice of n elements with any contents, reusing s if it can.
func Resize[T any](s []T, n int) []T {
	if n > cap(s) {
		s = Make[T](n + n/8)
	}
	return s[:n]
}

// Pick returns the values at some indices.
func Pick[T any](values []T, indices []int32) []T {
	picked := Make[T](len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// Grow is [slices.Grow] with huge pages.
func Grow[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(Make[T](len(s) + max(more, len(s)/2))[:0], s...)
}

// Append is append that doubles a full slice. Go adds only a quarter to a large one, and so allocates five times its final size.
func Append[T any](s []T, value T) []T {
	if len(s) == cap(s) {
		s = Grow(s, max(len(s), 1))
	}
	return append(s, value)
}

// Release gives back what is no longer in use, after a stage that has dropped about so many bytes. The collector
// would wait until the heap had doubled. A middling amount stays with the process, since new pages are slow to touch.
func Release(dropped int) {
	switch {
	case dropped > leastToRelease:
		debug.FreeOSMemory()
	case dropped > leastToReuse:
		runtime.GC()
	}
}

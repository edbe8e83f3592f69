package memory

import "unsafe"

// Prefetch asks for the first few cache lines of a slice, and does not wait for them.
func Prefetch[T any](s []T) {
	const mostBytes = 512 // By then the processor has seen the pattern for itself.
	if len(s) > 0 {
		prefetch(unsafe.Pointer(&s[0]), min(uintptr(len(s))*unsafe.Sizeof(s[0]), mostBytes))
	}
}

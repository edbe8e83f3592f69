//go:build !purego

package memory

import "unsafe"

//go:noescape
func prefetch(start unsafe.Pointer, bytes uintptr)

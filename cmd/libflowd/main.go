// Command libflowd is flowd as a library for C, built with -buildmode=c-shared. flowd.h documents its functions.
package main

/*
#include "flowd.h"

// With these, the compiler holds the exported functions to the header's prototypes.
typedef const char flowd_text;
typedef const void *const flowd_array;
*/
import "C"

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/flowd-engine/flowd/internal/service/pipe"
)

var (
	// sessions has each open session by its number. A number is never used twice, so a stale one finds nothing.
	sessions sync.Map
	opened   atomic.Int64
)

// ballast is never touched, so it takes no memory. It makes the collector wait for that much more garbage.
// Without it, a collection follows every 200 small assignments, and the collections take a fifth of their time.
var ballast = make([]byte, 6<<20)

func main() { runtime.KeepAlive(ballast) }

//export flowd_version
func flowd_version() C.int64_t { return pipe.Version }

//export flowd_open
func flowd_open() C.int64_t {
	number := C.int64_t(opened.Add(1))
	sessions.Store(number, pipe.NewSession())
	return number
}

//export flowd_send
func flowd_send(session C.int64_t, header *C.flowd_text, bytes C.int64_t, arrays *C.flowd_array) C.int64_t {
	s, isOpen := sessions.Load(session)
	if !isOpen {
		return C.FLOWD_CLOSED
	}
	lend := func(i int, size int64) []byte {
		if arrays == nil {
			return nil
		}
		return borrowed(unsafe.Pointer(unsafe.Slice(arrays, i+1)[i]), size)
	}
	return codeOf(0, s.(*pipe.Session).Send(borrowed(unsafe.Pointer(header), int64(bytes)), lend))
}

//export flowd_receive
func flowd_receive(session C.int64_t, buffer unsafe.Pointer, room, milliseconds C.int64_t) C.int64_t {
	s, isOpen := sessions.Load(session)
	if !isOpen {
		return C.FLOWD_CLOSED
	}
	const longest = 1 << 40 // It keeps a duration from overflow.
	wait := time.Duration(min(milliseconds, longest)) * time.Millisecond
	return codeOf(s.(*pipe.Session).Receive(borrowed(buffer, int64(room)), wait))
}

//export flowd_close
func flowd_close(session C.int64_t) {
	if s, isOpen := sessions.Load(session); isOpen {
		s.(*pipe.Session).Close() // It stays listed meanwhile, so that a second caller waits too.
		sessions.Delete(session)
	}
}

// borrowed returns the caller's memory as a slice.
func borrowed(start unsafe.Pointer, bytes int64) []byte {
	if start == nil || bytes <= 0 {
		return nil
	}
	return unsafe.Slice((*byte)(start), bytes)
}

func codeOf(size int, err error) C.int64_t {
	switch {
	case errors.Is(err, pipe.ErrOutOfTurn):
		return C.FLOWD_OUT_OF_TURN
	case err != nil:
		return C.FLOWD_CLOSED
	}
	return C.int64_t(size)
}

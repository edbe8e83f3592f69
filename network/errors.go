package network

import (
	"errors"
	"fmt"
)

// Error is a failure with a code that programs can rely on and a message for
// people.
type Error struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// The codes of an [Error].
const (
	CodeBadInput    = "bad_input"    // the problem is malformed
	CodeBadOption   = "bad_option"   // an option is malformed or does not apply
	CodeTooLarge    = "too_large"    // the problem is past a stated limit
	CodeNotFound    = "not_found"    // there is no such job or object
	CodeUnavailable = "unavailable"  // the service cannot take the request now
	CodeFull        = "full"         // the queue or the store has no room
	CodeConflict    = "conflict"     // the id belongs to another problem, or to other options
	CodeCrashed     = "crashed"      // the job kept killing its daemon
	CodeNewerFormat = "newer_format" // a later release stored the job
	CodeCheckFailed = "check_failed" // a result does not prove what it claims
	CodeInternal    = "internal"     // a fault in flowd
)

// Errorf returns an error with the code and a formatted message.
func Errorf(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// AsError returns err's [*Error], or else one with the code and err's message.
func AsError(err error, code string) *Error {
	if coded, ok := errors.AsType[*Error](err); ok {
		return coded
	}
	return &Error{Code: code, Message: err.Error()}
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

package network

import "fmt"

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
	CodeCheckFailed = "check_failed" // a result does not prove what it claims
	CodeInternal    = "internal"     // a fault in flowd
)

// Errorf returns an error with the code and a formatted message.
func Errorf(code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Error returns the message.
func (e *Error) Error() string { return e.Message }

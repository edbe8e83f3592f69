package format

import (
	"regexp"
	"sync"
)

// Pattern returns a regular expression. Compiling them all at start-up would take longer than a small solve.
type Pattern func() *regexp.Regexp

// NewPattern returns a pattern that is compiled at its first use.
func NewPattern(expression string) Pattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

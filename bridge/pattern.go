package bridge

import (
	"regexp"
	"sync"
)

// lazyPattern returns a regular expression. Compiling them all at start-up would take longer than a small solve.
type lazyPattern func() *regexp.Regexp

func pattern(expression string) lazyPattern {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}

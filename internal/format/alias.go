package format

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
)

// aliasMark follows the comment mark on a line that keeps a name which DIMACS or MPS
// cannot spell: c flowd-name 7 "New York".
const aliasMark = " flowd-name "

// WriteAlias writes such a line.
func WriteAlias(w io.Writer, comment byte, alias, name string) {
	fmt.Fprintf(w, "%c%s%s %q\n", comment, aliasMark, alias, name)
}

// Aliases maps what a file calls things to their names.
type Aliases map[string]string

// Note takes in a line, if it is such a comment.
func (a *Aliases) Note(line []byte) {
	if len(line) == 0 || !bytes.HasPrefix(line[1:], []byte(aliasMark)) {
		return
	}
	alias, quoted, _ := bytes.Cut(line[1+len(aliasMark):], []byte{' '})
	if name, err := strconv.Unquote(string(bytes.TrimSpace(quoted))); err == nil {
		if *a == nil {
			*a = Aliases{}
		}
		(*a)[string(alias)] = name
	}
}

// Of returns the name that an alias stands for, or the alias itself.
func (a Aliases) Of(alias string) string {
	if name, ok := a[alias]; ok {
		return name
	}
	return alias
}

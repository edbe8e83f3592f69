package bridge

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
)

// aliasMark follows the comment mark on a line that keeps a name which DIMACS or MPS
// cannot spell: c flowd-name 7 "New York".
const aliasMark = " flowd-name "

func writeAlias(w io.Writer, comment byte, alias, name string) {
	fmt.Fprintf(w, "%c%s%s %q\n", comment, aliasMark, alias, name)
}

// aliases maps what a file calls things to their names.
type aliases map[string]string

// note takes in a line, if it is such a comment.
func (a *aliases) note(line []byte) {
	if len(line) == 0 || !bytes.HasPrefix(line[1:], []byte(aliasMark)) {
		return
	}
	alias, quoted, _ := bytes.Cut(line[1+len(aliasMark):], []byte{' '})
	if name, err := strconv.Unquote(string(bytes.TrimSpace(quoted))); err == nil {
		if *a == nil {
			*a = aliases{}
		}
		(*a)[string(alias)] = name
	}
}

func (a aliases) of(alias string) string {
	if name, ok := a[alias]; ok {
		return name
	}
	return alias
}

package text

import (
	"bytes"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"

	"github.com/flowd-engine/flowd/internal/kernel"
)

const bufferSize = 1 << 16

// Lines reads text a line at a time without allocating.
type Lines struct {
	r      io.Reader
	buffer []byte
	// buffer[start:whole] is unread whole lines, and buffer[whole:] the start of another.
	start, whole int
	number       int
	longest      int
	err          error
	unended      bool
}

// NewLines reads from a reader made by [NewReader]. It fails once it holds more than
// longest bytes of a line with no end in sight.
func NewLines(r io.Reader, longest int) *Lines {
	return &Lines{r: r, longest: longest, buffer: make([]byte, 0, bufferSize+kernel.Padding)}
}

// Number returns the number of the last line read, from 1.
func (l *Lines) Number() int { return l.number }

// Unended reports whether the last line read is the last of all, and had no line end.
func (l *Lines) Unended() bool { return l.unended && l.start == l.whole }

// Err returns the error that ended the text early, if any.
func (l *Lines) Err() error {
	if l.err == io.EOF { //nolint:errorlint // readers return it bare
		return nil
	}
	return l.err
}

// Next returns the next line without its end. It is good until the next call.
func (l *Lines) Next() (line []byte, ok bool) {
	line, _, ok = bytes.Cut(l.Buffered(), []byte{'\n'})
	if ok {
		l.Skip(len(line)+1, 1)
	}
	return line, ok
}

// Buffered returns some unread lines, each with its "\n", or none at the end of the text.
// They can be resliced to take in [kernel.Padding].
func (l *Lines) Buffered() []byte {
	for l.start == l.whole && l.err == nil {
		l.fill()
	}
	return l.buffer[l.start:l.whole]
}

// Skip marks the first size bytes of [Lines.Buffered] as read. They must be that number of whole lines.
func (l *Lines) Skip(size, lines int) { l.start, l.number = l.start+size, l.number+lines }

func (l *Lines) fill() {
	rest := l.buffer[l.whole:]
	if len(rest) > l.longest {
		l.err = fmt.Errorf("line %d is longer than %d bytes", l.number+1, l.longest)
		return
	}
	if len(rest) > cap(l.buffer)/2 {
		l.buffer = make([]byte, 0, 2*cap(l.buffer))
	}
	l.buffer = append(l.buffer[:0], rest...)
	l.read()
}

// Widen makes [Lines.Buffered] return about size bytes, if the text has that many left.
func (l *Lines) Widen(size int) {
	if l.err == nil && size > cap(l.buffer) {
		l.buffer = append(make([]byte, 0, size+kernel.Padding), l.buffer[l.start:]...)
		l.read()
	}
}

// read fills the rest of the buffer, all of which is unread.
func (l *Lines) read() {
	for l.err == nil && len(l.buffer) < cap(l.buffer)-kernel.Padding-1 {
		var n int
		n, l.err = l.r.Read(l.buffer[len(l.buffer) : cap(l.buffer)-kernel.Padding-1])
		l.buffer = l.buffer[:len(l.buffer)+n]
	}
	if l.Err() == nil && l.err != nil {
		const dosEnd = "\x1a"
		l.buffer = bytes.TrimRight(l.buffer, dosEnd)
		if len(l.buffer) > 0 && l.buffer[len(l.buffer)-1] != '\n' {
			l.buffer = append(l.buffer, '\n')
			l.unended = true
		}
	}
	l.start, l.whole = 0, bytes.LastIndexByte(l.buffer, '\n')+1
}

// Fields appends the words of a line. Any kind of space parts them, the no-break
// space of the Windows code pages too.
func Fields(fields [][]byte, line []byte) [][]byte {
	start := 0
	for i := 0; i < len(line); {
		space, size := line[i] <= ' ', 1
		if line[i] >= utf8.RuneSelf {
			var r rune
			r, size = utf8.DecodeRune(line[i:])
			space = isSpace(r) || size == 1 && line[i] == codePageSpace
		}
		if space {
			if i > start {
				fields = append(fields, line[start:i])
			}
			start = i + size
		}
		i += size
	}
	if start < len(line) {
		fields = append(fields, line[start:])
	}
	return fields
}

// Trim removes spaces of any kind from both ends.
func Trim(cell []byte) []byte {
	// Most cells start and end with visible ASCII.
	if len(cell) == 0 || cell[0]-'!' < 0x5e && cell[len(cell)-1]-'!' < 0x5e {
		return cell
	}
	if !utf8.Valid(cell) {
		for len(cell) > 0 && (cell[0] <= ' ' || cell[0] == codePageSpace) {
			cell = cell[1:]
		}
		for len(cell) > 0 && (cell[len(cell)-1] <= ' ' || cell[len(cell)-1] == codePageSpace) {
			cell = cell[:len(cell)-1]
		}
	}
	return bytes.TrimFunc(cell, isSpace)
}

// codePageSpace is the no-break space of the Windows code pages.
const codePageSpace = 0xa0

func isSpace(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

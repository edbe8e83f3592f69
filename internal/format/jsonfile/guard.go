package jsonfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/flowd-engine/flowd/internal/format"
)

// guard stands between a file and the decoder. It holds the text to the limits as it passes, refuses a key that an
// object has twice, of which the decoder would keep only the last, and quotes the NaN and Infinity that Python writes.
//
// It passes on at most a line at a time, so its count of lines is the place of any error of the decoder.
type guard struct {
	source *format.Source
	in     *bufio.Reader
	out    bytes.Buffer
	err    error

	line      int
	atLineEnd bool
	passed    int64 // bytes

	token    []byte         // the last string or word
	open     []int          // the arrays and objects that are open, by their numbers
	opened   int            // how many there have been
	lastWith map[member]int // the last object that had a key
}

type member struct {
	depth int
	key   string
}

func newGuard(s *format.Source, in io.Reader) *guard {
	return &guard{source: s, in: bufio.NewReader(in), line: 1, lastWith: map[member]int{}}
}

// Locate implements [format.Locator].
func (g *guard) Locate(_ int, message string) string {
	return fmt.Sprintf("line %d: %s", g.line, message)
}

func (g *guard) Read(p []byte) (int, error) {
	if g.out.Len() == 0 && g.err == nil {
		g.err = g.fill()
	}
	if g.out.Len() == 0 {
		return 0, g.err
	}
	return g.out.Read(p)
}

// fill passes on the rest of a line, or some of a long one.
func (g *guard) fill() error {
	const enough = 1 << 12
	for g.out.Len() < enough {
		c, err := g.next()
		if err != nil {
			return err
		}
		if g.atLineEnd {
			g.line++
		}
		g.atLineEnd = c == '\n'
		if err := g.pass(c); err != nil || g.atLineEnd {
			return err
		}
	}
	return nil
}

// expansion is about how many bytes of memory a byte of JSON comes to need.
const expansion = 6

func (g *guard) next() (byte, error) {
	c, err := g.in.ReadByte()
	g.passed++
	switch {
	case err == nil:
		return c, g.source.Limits.AdmitNeed(expansion * g.passed)
	case errors.Is(err, io.EOF):
		return 0, err
	}
	return 0, format.Unreadable(err)
}

// pass passes on the token that starts with a byte.
func (g *guard) pass(c byte) (err error) {
	switch c {
	case '"':
		return g.passString()
	case '{', '[':
		g.opened++
		g.open = append(g.open, g.opened)
		if most := g.source.Limits.Nesting; int64(len(g.open)) > most {
			return format.TooLarge("the JSON is nested deeper than limits.nesting, which is %d", most)
		}
	case '}', ']':
		g.open = g.open[:max(len(g.open)-1, 0)]
	case ':':
		err = g.noteKey()
	case '\x1a': // DOS ends a file so.
		c = ' '
	}
	if isOfWord(c) {
		return g.passWord(c)
	}
	if err == nil {
		g.out.WriteByte(c)
	}
	return err
}

func (g *guard) noteKey() error {
	if len(g.open) == 0 {
		return nil // The decoder refuses it.
	}
	m, object := member{len(g.open), string(g.token)}, g.open[len(g.open)-1]
	if g.lastWith[m] == object {
		return fmt.Errorf("the key %.40s is repeated within one object", g.token)
	}
	g.lastWith[m] = object
	return nil
}

// passString stops at the end of a line too, which the decoder then refuses.
func (g *guard) passString() error {
	g.token = append(g.token[:0], '"')
	for escaped, ended := false, false; !ended; {
		c, err := g.next()
		if err != nil {
			g.out.WriteByte('"')
			return err
		}
		g.token = append(g.token, c)
		ended = c == '"' && !escaped || c == '\n'
		escaped = c == '\\' && !escaped
	}
	if utf8.Valid(g.token) {
		g.out.Write(g.token)
	} else {
		g.out.WriteString(g.source.Decode(g.token))
	}
	return nil
}

func isOfWord(c byte) bool {
	return c-'0' <= 9 || (c|0x20)-'a' < 26 || c == '-' || c == '+' || c == '.'
}

// passWord passes on a number, or a word such as true.
func (g *guard) passWord(c byte) (err error) {
	g.token = g.token[:0]
	for err == nil && isOfWord(c) {
		g.token = append(g.token, c)
		c, err = g.next()
	}
	if err == nil {
		err = g.in.UnreadByte()
		g.passed--
	}
	if err := g.source.Limits.AdmitNumber(g.token); err != nil {
		return err
	}
	switch string(g.token) {
	case "NaN", "Infinity", "-Infinity":
		fmt.Fprintf(&g.out, "%q", g.token)
	default:
		g.out.Write(g.token)
	}
	return err
}

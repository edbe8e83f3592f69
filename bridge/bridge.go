// Package bridge reads and writes problem files. [Read] recognises a format by its
// content, whatever the compression, encoding or line ends; docs/formats.md
// describes each.
package bridge

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Option changes how [Read] reads.
type Option func(*source)

// longestLine bounds a line of any format but JSON, which programs write as one.
const longestLine = 1 << 20

// Read reads a problem, and returns it with warnings about what it had to assume.
// The error is a [*network.Error] that names the place and the cause.
func Read(r io.Reader, options ...Option) (_ network.Problem, warnings []string, _ error) {
	s := new(source)
	for _, option := range options {
		option(s)
	}
	s.limits = s.limits.withDefaults()
	plain, done, err := decompress(s.limits.packed(r))
	if err != nil {
		return nil, nil, unreadable(err)
	}
	defer done()
	read := s.open(text.NewReader(s.limits.unpacked(plain)))
	problem, err := read(s)
	switch {
	case s.Err() != nil: // A failed read is the cause of any other error.
		return nil, nil, unreadable(s.Err())
	case err != nil:
		return nil, nil, err
	}
	nodes, arcs := problem.Size()
	if err := cmp.Or(s.limits.admitSize(int64(nodes), int64(arcs)), problem.Validate()); err != nil {
		return nil, nil, err
	}
	if n, ok := problem.(*network.Network); ok {
		s.warnings = append(s.warnings, absorbRounding(n)...)
	}
	return problem, s.warnings, nil
}

// source is a text being read.
type source struct {
	*text.Lines
	limits   limits
	matrices bool
	warnings []string
	guessed  bool           // whether the warning of a guessed code page has been given
	cases    map[string]int // how often warnOfSome has had each format
}

// errorf returns an error that names the last line read.
func (s *source) errorf(format string, args ...any) error {
	return atLine(s.Number(), fmt.Errorf(format, args...))
}

// atLine gives an error its place. It keeps a code, such as that of a limit.
func atLine(line int, err error) error {
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "line %d: %v", line, err)
}

// decode returns text as UTF-8, and warns once if it has to guess a code page.
func (s *source) decode(raw []byte) string {
	decoded, guessed := text.UTF8(raw)
	if guessed && !s.guessed {
		s.guessed = true
		s.warnf("the text is not UTF-8, and is read as Windows-1252: %.40q; if that looks wrong, save the file as UTF-8", decoded)
	}
	return decoded
}

func (s *source) warnf(format string, args ...any) {
	s.warnings = append(s.warnings, fmt.Sprintf("line %d: %s", s.Number(), fmt.Sprintf(format, args...)))
}

// warnOfSome warns of the first few cases of one kind, and then says that there are more.
func (s *source) warnOfSome(format string, args ...any) {
	if s.cases == nil {
		s.cases = map[string]int{}
	}
	s.cases[format]++
	switch count := s.cases[format]; {
	case count <= examplesShown:
		s.warnf(format, args...)
	case count == examplesShown+1:
		s.warnf(format+"; later cases are not listed", args...)
	}
}

// warnOfRest warns if a line after the one that ends the problem is more than a comment.
func (s *source) warnOfRest(end string, comment byte) {
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		line = text.Trim(line)
		if len(line) > 0 && line[0] != comment {
			s.warnf("what follows %s is ignored, from %.40q on", end, line)
			return
		}
	}
}

// admitSize refuses a size before anything is allocated for it.
func (s *source) admitSize(nodes, arcs int64) error {
	if err := s.limits.admitSize(nodes, arcs); err != nil {
		return s.errorf("%w", err)
	}
	return nil
}

func decompress(r io.Reader) (plain io.Reader, done func(), err error) {
	in := bufio.NewReader(r)
	switch magic, _ := in.Peek(4); {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b")):
		plain, err = gzip.NewReader(in)
		return plain, func() {}, err
	case string(magic) == "\x28\xb5\x2f\xfd" || len(magic) == 4 && magic[0]&0xf0 == 0x50 && string(magic[1:]) == "\x2a\x4d\x18":
		z, err := zstd.NewReader(in)
		return z, z.Close, err
	case string(magic) == "PK\x03\x04":
		return nil, nil, errors.New("it is a zip archive or a workbook; unpack it, or save it as text")
	case string(magic) == "\xfd7zX" || bytes.HasPrefix(magic, []byte("BZh")):
		return nil, nil, errors.New("it is compressed with xz or bzip2; use gzip or zstd")
	}
	return in, func() {}, nil
}

func unreadable(err error) error {
	if _, ours := errors.AsType[*network.Error](err); ours {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it is cut short")
	}
	return network.Errorf(network.CodeBadInput, "the file cannot be read: %v", err)
}

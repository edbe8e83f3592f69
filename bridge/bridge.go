// Package bridge reads and writes problem files. [Read] recognises a format by its
// content, whatever the compression, encoding or line ends; docs/formats.md
// describes each.
package bridge

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/network"
)

// Option changes how [Read] reads.
type Option func(*source)

// longestLine bounds a line of any format but JSON, which programs write as one.
const longestLine = 1 << 20

// WithNodes gives a network a table of its nodes, with their supplies, demands, throughputs and handling costs.
func WithNodes(r io.Reader) Option { return func(s *source) { s.nodes = r } }

// ForMaxFlow says whether a source and a sink will be named. If so, a table of arcs needs no costs.
func ForMaxFlow(named bool) Option { return func(s *source) { s.maxFlow = named } }

// Read reads a problem, and returns it with warnings about what it had to assume.
// The error is a [*network.Error] that names the place and the cause.
func Read(r io.Reader, options ...Option) (_ network.Problem, warnings []string, _ error) {
	s := new(source)
	for _, option := range options {
		option(s)
	}
	s.limits = s.limits.withDefaults()
	read := readFile
	if s.batches != nil {
		read = readBatches
	}
	problem, err := s.read(r, read)
	if err == nil && s.nodes != nil {
		problem, err = s.addNodeFile(problem)
	}
	if err != nil {
		return nil, nil, err
	}
	if s.named != nil {
		s.named.finish(s)
	}
	nodes, arcs := problem.Size()
	if err := cmp.Or(s.limits.admitSize(int64(nodes), int64(arcs)), problem.Validate()); err != nil {
		return nil, nil, err
	}
	switch p := problem.(type) {
	case *network.Network:
		s.warnings = append(s.warnings, absorbRounding(&p.Supply, p.Names)...)
	case *network.Matrix:
		s.warnings = append(s.warnings, absorbRounding(&p.Supply, p.Names)...)
	}
	return problem, s.warnings, nil
}

// read unpacks a file within the limits, and gives it to a reader.
func (s *source) read(r io.Reader, read func(*source, *bufio.Reader) (network.Problem, error)) (network.Problem, error) {
	plain, done, err := decompress(s.limits.packed(r))
	if err != nil {
		return nil, unreadable(err)
	}
	defer done()
	problem, err := read(s, bufio.NewReader(s.limits.unpacked(plain)))
	if s.Lines != nil && s.Err() != nil { // A failed read is the cause of any other error.
		return nil, unreadable(s.Err())
	}
	return problem, err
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
	case string(magic) == "\xd0\xcf\x11\xe0":
		return nil, nil, errors.New("it is an old .xls workbook, or has a password; save it as .xlsx with none")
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

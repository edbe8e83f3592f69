package load

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/network"
)

// Problem reads the problem that a source asks for.
func Problem(s *format.Source, r io.Reader) (_ network.Problem, warnings []string, _ error) {
	s.Limits = s.Limits.WithDefaults()
	read := readFile
	if s.Batches != nil {
		read = dimacs.ReadBatches
	}
	problem, err := unpack(s, r, read)
	if err == nil && s.Nodes != nil {
		problem, err = addNodeFile(s, problem)
	}
	if err != nil {
		return nil, nil, err
	}
	if s.Named != nil {
		s.Named.Finish(s)
	}
	nodes, arcs := problem.Size()
	if err := cmp.Or(s.Limits.AdmitSize(int64(nodes), int64(arcs)), problem.Validate()); err != nil {
		return nil, nil, err
	}
	switch p := problem.(type) {
	case *network.Network:
		s.Warnings = append(s.Warnings, format.AbsorbRounding(&p.Supply, p.Names)...)
	case *network.Matrix:
		s.Warnings = append(s.Warnings, format.AbsorbRounding(&p.Supply, p.Names)...)
	}
	return problem, s.Warnings, nil
}

// unpack unpacks a file within the limits, and gives it to a reader.
func unpack(s *format.Source, r io.Reader, read func(*format.Source, *bufio.Reader) (network.Problem,
	error)) (network.Problem, error) {
	plain, done, err := decompress(s.Limits.Packed(r))
	if err != nil {
		return nil, format.Unreadable(err)
	}
	defer done()
	problem, err := read(s, bufio.NewReader(s.Limits.Unpacked(plain)))
	if s.Lines != nil && s.Err() != nil { // A failed read is the cause of any other error.
		return nil, format.Unreadable(s.Err())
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

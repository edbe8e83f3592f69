package bridge

import (
	"bufio"
	"bytes"
	"io"
	"slices"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

type reader func(*source) (network.Problem, error)

// open starts on a text, and returns its reader.
func (s *source) open(r io.Reader) reader {
	const enough = 4096
	in := bufio.NewReaderSize(r, enough)
	head, _ := in.Peek(enough) // The next read repeats any error.
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte{'{'}) {
		s.Lines = text.NewLines(in, int(s.limits.Memory/jsonExpansion))
		return readJSON
	}
	s.Lines = text.NewLines(in, longestLine)
	return recognise(s)
}

// recognise picks the reader by the start of the text.
func recognise(s *source) reader {
	const longestHead = 1 << 17
	head := s.Buffered()
	head = head[:min(len(head), longestHead)]
	dimacs := firstFields(head, isComment)
	mps := firstFields(head, func(fields [][]byte) bool { return fields[0][0] == '*' })
	starts := func(fields [][]byte, words ...string) bool {
		return len(fields) > 0 && slices.Contains(words, string(bytes.ToLower(fields[0])))
	}
	if starts(dimacs, "p") && starts(dimacs[1:], "min", "asn", "max") {
		return readDIMACS
	}
	lp := firstFields(head, func(fields [][]byte) bool { return fields[0][0] == lpComment })
	isLP := len(lp) > 0 && isLPStart(string(lp[0]))
	if isLP && bytes.TrimSpace(head)[0] == lpComment { // A comment may look like a table's header.
		return readLP
	}
	if read := findTable(head); read != nil {
		return read
	}
	switch {
	case isLP || len(lp) == 0 && len(dimacs) > 0:
		return readLP
	case starts(mps, "name", "rows", "objsense", "objname"):
		return readMPS
	case len(dimacs) == 0 || starts(dimacs, "p", "n", "a"):
		return readDIMACS
	}
	if _, err := s.limits.decimal(dimacs[0]); err == nil {
		return readNetgen
	}
	return func(*source) (network.Problem, error) {
		line, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte{'\n'})
		return nil, network.Errorf(network.CodeBadInput, "the file starts with %.60q, which is no format that flowd knows. "+
			"DIMACS starts with \"p min\", MPS with NAME, LP with Minimize or Maximize, "+
			"and a table with a header such as \"from,to,cost\" "+
			"or \"idstatefrom,idaction,idstateto,probability,reward\"", line)
	}
}

// firstFields returns the words of the first line that is neither blank nor a comment.
func firstFields(head []byte, comment func([][]byte) bool) [][]byte {
	for line := range bytes.Lines(head) {
		if fields := text.Fields(nil, line); len(fields) > 0 && !comment(fields) {
			return fields
		}
	}
	return nil
}

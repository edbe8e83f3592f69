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

// The first bytes of the binary formats.
const (
	zipMagic   = "PK\x03\x04"
	numpyMagic = "\x93NUMPY"
)

// tableSeparators may part the cells of a table, in the order in which they are tried.
const tableSeparators = ",;\t|"

func startsWith(in *bufio.Reader, magic string) bool {
	head, _ := in.Peek(len(magic)) // The next read repeats any error.
	return string(head) == magic
}

// readFile reads a problem in any format.
func readFile(s *source, in *bufio.Reader) (network.Problem, error) {
	switch {
	case startsWith(in, zipMagic):
		return readWorkbook(s, in)
	case startsWith(in, numpyMagic):
		return readNumPy(s, in)
	}
	return s.open(text.NewReader(in))(s)
}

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
	grids := textGrids(s.Lines, tableSeparators)
	if t := findTable(grids, isHeader, mdpColumns, arcColumns); t != nil {
		return t.readProblem
	}
	if t := findTable(grids, isGuessedArcHeader, arcColumns); t != nil {
		return t.readProblem
	}
	isMPS := starts(mps, "name", "rows", "objsense", "objname")
	switch { // A matrix's title or corner may start as these formats do.
	case isLP && lpSign().Match(head) || len(lp) == 0 && len(dimacs) > 0:
		return readLP
	case isMPS && mpsSection().Match(head):
		return readMPS
	case len(dimacs) == 0:
		return readDIMACS
	case isNetgen(head):
		return readNetgen
	}
	head = bytes.Clone(head) // The search for a matrix moves the buffer.
	if m := findTextMatrix(s.Lines); m != nil {
		return m.read
	}
	switch {
	case findTable(grids, isNodeHeader, nodeColumns) != nil:
		return func(*source) (network.Problem, error) { return nil, network.Errorf(network.CodeBadInput, onlyNodes) }
	case isLP:
		return readLP
	case isMPS:
		return readMPS
	case starts(dimacs, "p", "n", "a"):
		return readDIMACS
	}
	return func(*source) (network.Problem, error) {
		line, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte{'\n'})
		return nil, network.Errorf(network.CodeBadInput, "the file starts with %.60q, which is no format that flowd knows. "+
			"DIMACS starts with \"p min\", MPS with NAME, LP with Minimize or Maximize, "+
			"a matrix with its columns' names or its numbers, and a table with a header such as \"from,to,cost\" "+
			"or \"idstatefrom,idaction,idstateto,probability,reward\"", line)
	}
}

var (
	mpsSection = pattern(`(?im)^\s*ROWS\s*$`)
	lpSign     = pattern(`(?im)[<>=]|^\s*end\s*$`)
)

const onlyNodes = "this is a table of nodes, with no columns from and to; give it as --nodes, beside a table of arcs"

// readProblem reads a table that is the whole of its file.
func (t *table) readProblem(s *source) (network.Problem, error) {
	if !t.is(mdpColumns) {
		return readArcTables(s, t)
	}
	if err := t.begin(s); err != nil {
		return nil, err
	}
	return readMDP(t)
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

package load

import (
	"bufio"
	"bytes"
	"io"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/jsonfile"
	"github.com/flowd-engine/flowd/internal/format/lpfile"
	"github.com/flowd-engine/flowd/internal/format/matrix"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

type reader func(*format.Source) (network.Problem, error)

// zipMagic starts a workbook.
const zipMagic = "PK\x03\x04"

// tableSeparators may part the cells of a table, in the order in which they are tried.
const tableSeparators = ",;\t|"

func startsWith(in *bufio.Reader, magic string) bool {
	head, _ := in.Peek(len(magic)) // The next read repeats any error.
	return string(head) == magic
}

// readFile reads a problem in any format.
func readFile(s *format.Source, in *bufio.Reader) (network.Problem, error) {
	switch {
	case startsWith(in, zipMagic):
		return readWorkbook(s, in)
	case startsWith(in, matrix.NumPyMagic):
		return matrix.ReadNumPy(s, in)
	}
	return open(s, text.NewReader(in))(s)
}

// open starts on a text, and returns its reader.
func open(s *format.Source, r io.Reader) reader {
	const enough = 4096
	in := bufio.NewReaderSize(r, enough)
	head, _ := in.Peek(enough) // The next read repeats any error.
	if bytes.HasPrefix(bytes.TrimSpace(head), []byte{'{'}) {
		s.Lines = text.NewLines(in, int(s.Limits.Memory/jsonfile.Expansion))
		return jsonfile.Read
	}
	s.Lines = text.NewLines(in, format.LongestLine)
	return recognise(s)
}

// recognise picks the reader by the start of the text.
func recognise(s *format.Source) reader {
	const longestHead = 1 << 17
	head := s.Buffered()
	head = head[:min(len(head), longestHead)]
	first := firstFields(head, dimacs.IsComment)
	mps := firstFields(head, func(fields [][]byte) bool { return fields[0][0] == '*' })
	starts := func(fields [][]byte, words ...string) bool {
		return len(fields) > 0 && slices.Contains(words, string(bytes.ToLower(fields[0])))
	}
	if starts(first, "p") && starts(first[1:], "min", "asn", "max") {
		return dimacs.Read
	}
	lp := firstFields(head, func(fields [][]byte) bool { return fields[0][0] == lpfile.Comment })
	isLP := len(lp) > 0 && lpfile.IsLPStart(string(lp[0]))
	if isLP && bytes.TrimSpace(head)[0] == lpfile.Comment { // A comment may look like a table's header.
		return lpfile.ReadLP
	}
	grids := grid.OfText(s.Lines, tableSeparators)
	if t := table.Find(grids, table.IsHeader, table.ProcessColumns, table.ArcColumns); t != nil {
		return t.ReadProblem
	}
	if t := table.Find(grids, table.IsGuessedArcHeader, table.ArcColumns); t != nil {
		return t.ReadProblem
	}
	isMPS := starts(mps, "name", "rows", "objsense", "objname")
	switch { // A matrix's title or corner may start as these formats do.
	case isLP && lpSign().Match(head) || len(lp) == 0 && len(first) > 0:
		return lpfile.ReadLP
	case isMPS && mpsSection().Match(head):
		return lpfile.ReadMPS
	case len(first) == 0:
		return dimacs.Read
	case dimacs.IsNetgen(head):
		return dimacs.ReadNetgen
	}
	head = bytes.Clone(head) // The search for a matrix moves the buffer.
	if m := matrix.FindInText(s.Lines); m != nil {
		return m.Read
	}
	switch {
	case table.Find(grids, table.IsNodeHeader, table.NodeColumns) != nil:
		return func(*format.Source) (network.Problem, error) {
			return nil, network.Errorf(network.CodeBadInput, onlyNodes)
		}
	case isLP:
		return lpfile.ReadLP
	case isMPS:
		return lpfile.ReadMPS
	case starts(first, "p", "n", "a"):
		return dimacs.Read
	}
	return func(*format.Source) (network.Problem, error) {
		line, _, _ := bytes.Cut(bytes.TrimSpace(head), []byte{'\n'})
		return nil, network.Errorf(network.CodeBadInput, "the file starts with %.60q, which is no format that flowd knows. "+
			"DIMACS starts with \"p min\", MPS with NAME, LP with Minimize or Maximize, "+
			"a matrix with its columns' names or its numbers, and a table with a header such as \"from,to,cost\" "+
			"or \"idstatefrom,idaction,idstateto,probability,reward\"", line)
	}
}

var (
	mpsSection = format.NewPattern(`(?im)^\s*ROWS\s*$`)
	lpSign     = format.NewPattern(`(?im)[<>=]|^\s*end\s*$`)
)

const onlyNodes = "this is a table of nodes, with no columns from and to; give it as --nodes, beside a table of arcs"

// firstFields returns the words of the first line that is neither blank nor a comment.
func firstFields(head []byte, comment func([][]byte) bool) [][]byte {
	for line := range bytes.Lines(head) {
		if fields := text.Fields(nil, line); len(fields) > 0 && !comment(fields) {
			return fields
		}
	}
	return nil
}

package load

import (
	"bufio"
	"bytes"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/graph"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/format/jsonfile"
	"github.com/flowd-engine/flowd/internal/format/lpfile"
	"github.com/flowd-engine/flowd/internal/format/matrix"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/format/xlsx"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// tableSeparators may part the cells of a table, in the order in which they are tried.
const tableSeparators = ",;\t|"

var xmlStart = format.NewPattern(`^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml|gexf|html)`)

// readFile reads a problem in any format. Those that are not read by lines show themselves in their first bytes.
func readFile(s *format.Source, file *bufio.Reader) (network.Problem, error) {
	switch {
	case startsWith(file, xlsx.Magic):
		return readWorkbook(s, file)
	case startsWith(file, matrix.NumPyMagic):
		return matrix.ReadNumPy(s, file)
	}
	in := bufio.NewReader(text.NewReader(file))
	start, _ := in.Peek(in.Size()) // The next read repeats any error.
	switch start = bytes.TrimSpace(start); {
	case bytes.HasPrefix(start, []byte{'{'}):
		return jsonfile.Read(s, in)
	case xmlStart().Match(start):
		return graph.ReadGraphML(s, in)
	}
	s.Lines = text.NewLines(in, format.LongestLine)
	return readLines(s)
}

// lineReader reads a text from its first line.
type lineReader func(*format.Source) (network.Problem, error)

// readLines tries the formats from the surest sign to the weakest. A table's title or a matrix's corner
// may start as another format does, and that format's comments may look like a table's header.
func readLines(s *format.Source) (network.Problem, error) {
	h := head(bytes.Clone(s.Buffered())) // The search for a matrix moves the buffer.
	if read := h.declared(); read != nil {
		return read(s)
	}
	grids := grid.OfText(s.Lines, tableSeparators)
	if t := table.Find(s, grids...); t != nil {
		return t.Read()
	}
	if t := table.GuessArcs(s, grids...); t != nil {
		return t.Read()
	}
	if read := h.program(); read != nil {
		return read(s)
	}
	if err := refuseForeignText(h); err != nil {
		return nil, err
	}
	if t := table.FindSpaced(s, &grid.Text{Lines: s.Lines, Parts: ' '}); t != nil {
		return t.Read()
	}
	if read := h.numbers(s); read != nil {
		return read(s)
	}
	if m := matrix.FindInText(s); m != nil {
		return m.Read()
	}
	if table.FindNodes(s, grids...) != nil {
		return nil, errOnlyNodes
	}
	if read := h.damaged(); read != nil {
		return read(s)
	}
	line, _, _ := bytes.Cut(bytes.TrimSpace(h), []byte{'\n'})
	return nil, format.BadInput("the file starts with %.60q, which is no format that flowd knows. "+
		"DIMACS starts with \"p min\", MPS with NAME, LP with Minimize or Maximize, "+
		"a matrix with its columns' names or its numbers, and a table with a header such as \"from,to,cost\" "+
		"or \"state,action,next,probability,reward\". Other headings need their roles, as in --column Start=from", line)
}

var errOnlyNodes = format.BadInput(
	"this is a table of nodes, with no columns from and to; give it as --nodes, beside a table of arcs")

// head is the first lines of a text.
type head []byte

// firstWords returns, in lower case, the words of the first line that is neither blank nor starts with one of some marks.
func (h head) firstWords(commentMarks string) []string {
	for line := range bytes.Lines(h) {
		fields := text.Fields(nil, line)
		if len(fields) > 0 && strings.IndexByte(commentMarks, fields[0][0]) < 0 {
			return strings.Fields(strings.ToLower(string(bytes.Join(fields, []byte{' '}))))
		}
	}
	return nil
}

// starts reports whether the first word that is no comment is one of some.
func (h head) starts(commentMarks string, words ...string) bool {
	first := h.firstWords(commentMarks)
	return len(first) > 0 && slices.Contains(words, first[0])
}

// The marks that start a comment.
const dimacsComments, lpComments, mpsComments = "cC#%", string(lpfile.Comment), "*"

func (h head) startsAsLP() bool {
	first := h.firstWords(lpComments)
	return len(first) > 0 && lpfile.IsLPStart(first[0])
}

func (h head) startsAsTNTP() bool { return tntpTag().MatchString(strings.Join(h.firstWords("~"), " ")) }

func (h head) startsAsMPS() bool { return h.starts(mpsComments, "name", "rows", "objsense", "objname") }

var (
	problemLine = format.NewPattern(`^p (min|asn|max|sp)\b|^p (aux|edge|col|cnf|lp|mip|mat) \w`)
	tntpTag     = format.NewPattern(`(?i)^<(number of|first thru|total od)`)
	mpsSection  = format.NewPattern(`(?im)^\s*ROWS\s*$`)
	lpSign      = format.NewPattern(`(?im)[<>=]|^\s*end\s*$`)
	// ofCPLEX matches what the LP format of lp_solve lacks.
	ofCPLEX = format.NewPattern(`(?im)^\s*(end\s*$|subject to|such that|s\.?t\.?\s*$)`)
)

// declared returns the reader of a format that names itself in its first line, or nil.
func (h head) declared() lineReader {
	switch {
	case h.starts("", matrix.MarketBanner):
		return matrix.ReadMarket
	case problemLine().MatchString(strings.Join(h.firstWords(dimacsComments), " ")), h.lacksOnlyProblemLine():
		return dimacs.Read
	case h.starts("#", "@nodes", "@red_nodes", "@blue_nodes", "@arcs", "@edges", "@attributes"):
		return graph.ReadLGF
	case h.startsAsTNTP():
		return graph.ReadTNTP
	case h.startsAsLP() && bytes.TrimSpace(h)[0] == lpfile.Comment:
		return lpfile.ReadLP
	}
	return nil
}

// program returns the reader of a text that starts as a program does and has a second sign of one, or nil.
func (h head) program() lineReader {
	isAllLPComments := h.firstWords(lpComments) == nil && h.firstWords("") != nil
	switch {
	case isAllLPComments || h.startsAsLP() && lpSign().Match(h) && !h.mayBeOfLPSolve():
		return lpfile.ReadLP
	case h.startsAsMPS() && mpsSection().Match(h):
		return lpfile.ReadMPS
	}
	return nil
}

func (h head) mayBeOfLPSolve() bool { return bytes.Contains(h, []byte{';'}) && !ofCPLEX().Match(h) }

// numbers returns the reader of a text that has only comments so far, or NETGEN's parameters, or nil.
func (h head) numbers(s *format.Source) lineReader {
	switch {
	case h.firstWords(dimacsComments) == nil:
		return dimacs.Read
	case dimacs.IsNetgen(s, h):
		return dimacs.ReadNetgen
	}
	return nil
}

// damaged returns the reader of the format that a text only starts as, which can best say what is wrong; or nil.
func (h head) damaged() lineReader {
	switch {
	case h.startsAsLP():
		return lpfile.ReadLP
	case h.startsAsMPS():
		return lpfile.ReadMPS
	case h.starts(dimacsComments, "p", "n", "a"):
		return dimacs.Read
	}
	return nil
}

// lacksOnlyProblemLine reports whether all whole lines are DIMACS's comments, supplies and arcs.
// The arcs would pass for the rows of a matrix, each named "a".
func (h head) lacksOnlyProblemLine() bool {
	const supplyWords, arcWords = 3, 6
	var stated, arcs int
	for line := range bytes.Lines(h) {
		switch words := strings.Fields(string(line)); {
		case len(words) == 0 || words[0] == "c":
		case words[0] == "n" && len(words) == supplyWords:
			stated++
		case words[0] == "a" && len(words) == arcWords:
			stated, arcs = stated+1, arcs+1
		case !bytes.HasSuffix(line, []byte{'\n'}) && words[0] == "a": // The head may end within a line.
		default:
			return false
		}
	}
	return arcs > 0 && stated > 1
}

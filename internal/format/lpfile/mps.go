package lpfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// ReadMPS reads free MPS, and failing that fixed MPS, whose names may hold spaces.
// If both fail, the error is that of the one that read further.
func ReadMPS(s *format.Source) (network.Problem, error) {
	lines := &mpsLines{Source: s}
	r := newMPSReader(lines, false)
	err := r.read()
	if err != nil && !format.IsTooLarge(err) {
		fixed := newMPSReader(lines, true)
		fixedErr := fixed.read()
		if fixedErr == nil || fixed.line > r.line {
			r, err = fixed, fixedErr
		}
	}
	if err != nil {
		return nil, format.AtLine(r.line, err)
	}
	return r.deliver(s, r.names)
}

type mpsReader struct {
	program
	lines *mpsLines
	fixed bool
	names format.Aliases

	section func(fields []string) error // reads a line of the current section, if that has lines
	heading string                      // of the current section

	objective    string
	senseStated  bool  // by OBJSENSE
	senseComment *bool // whether a comment says to maximise, if one says either
	glpkComments int   // how many of the comments with which glpsol starts a file have come
	marked       bool  // whether the columns stand between the markers of integers

	rows  map[string]int // the objective is objectiveRow, and any other free row freeRow
	sides []mpsSide      // by row
	sets  map[string]string
	seen  map[[2]int]bool // entries by column and row; -1 and -2 are the columns of RHS and RANGES
}

const objectiveRow, freeRow = -1, -2

// mpsSide is a row as the file gives it.
type mpsSide struct {
	kind       byte
	rhs, width float64
	ranged     bool
}

func newMPSReader(lines *mpsLines, fixed bool) *mpsReader {
	return &mpsReader{
		program: newProgram(lines.Source), lines: lines, fixed: fixed,
		rows: map[string]int{}, sets: map[string]string{}, seen: map[[2]int]bool{},
	}
}

func (r *mpsReader) read() error {
	for r.heading != "ENDATA" {
		line, ok := r.lines.at(r.line)
		if !ok {
			return fmt.Errorf("the file ends without ENDATA, after %d rows and %d columns; it may be cut short",
				len(r.lp.Rows), len(r.lp.Columns))
		}
		r.line++
		if err := r.readLine(line); err != nil {
			return err
		}
		if err := r.admit(); err != nil {
			return err
		}
	}
	r.warnOfRest()
	return r.finish()
}

// admit holds the program, and the lines that are kept, to the limits.
func (r *mpsReader) admit() error {
	if err := r.admitSize(); err != nil {
		return err
	}
	return r.lines.admit()
}

func (r *mpsReader) readLine(line string) error {
	line = r.withoutDollarComment(line)
	words := freeFields(line)
	indented := len(words) > 0 && !strings.HasPrefix(line, words[0])
	switch {
	case isMPSComment(line, words):
		r.comment(line, words)
		return nil
	case r.isHeading(words, indented):
		return r.beginSection(strings.ToUpper(words[0]), words[1:])
	case r.section == nil:
		return unknownSection(words[0])
	case r.fixed && len(words) > 1:
		return r.section(fixedFields(line))
	}
	return r.section(words)
}

// isHeading reports whether a line starts a section. Free MPS need not indent
// its other lines, and their names may be any word, so the count of words decides.
func (r *mpsReader) isHeading(words []string, indented bool) bool {
	switch strings.ToUpper(words[0]) {
	case "NAME":
		return len(r.rows) == 0
	case "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX":
		return len(words) <= 2
	case "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "QUADOBJ", "QMATRIX", "ENDATA":
		return len(words) == 1
	}
	takesOneWord := r.heading == "OBJSENSE" || r.heading == "OBJNAME"
	return len(words) == 1 && !indented && !takesOneWord
}

// beginSection takes a heading, and the words that follow it on its line.
func (r *mpsReader) beginSection(heading string, rest []string) error {
	section, known := map[string]func([]string) error{
		"NAME": nil, "OBJSENSE": r.sense, "OBJNAME": r.objectiveName, "ROWS": r.row, "COLUMNS": r.column,
		"RHS": r.rhs, "RANGES": r.ranges, "BOUNDS": r.bound, "ENDATA": nil,
		"QUADOBJ": r.quadratic, "QMATRIX": r.quadratic, "QSECTION": r.quadratic,
	}[heading]
	switch {
	case !known:
		return unknownSection(heading)
	case heading == "QSECTION" && len(rest) > 0 && rest[0] != r.objective:
		return fmt.Errorf("QSECTION is of %.40q, which is not the objective; give a quadratic constraint in LP or JSON", rest[0])
	case strings.HasPrefix(heading, "OBJ") && len(rest) > 0:
		return section(rest) // The line is the whole section.
	}
	r.heading, r.section = heading, section
	return nil
}

func unknownSection(word string) error {
	return fmt.Errorf("%.40q is not a section that flowd reads", word)
}

// glpkHeader is how the comments start that glpsol puts at the top of a file.
var glpkHeader = []string{"Problem:", "Class:", "Rows:", "Columns:", "Non-zeros:", "Format:"}

// comment notes what a comment says: a name, the sense as PuLP writes it, or that glpsol wrote the file.
func (r *mpsReader) comment(line string, words []string) {
	r.names.Note([]byte(line))
	switch strings.ToUpper(strings.Join(words, "")) {
	case "*SENSE:MAXIMIZE", "*SENSE:MAXIMISE", "*SENSE:MAX":
		r.senseComment = new(true)
	case "*SENSE:MINIMIZE", "*SENSE:MINIMISE", "*SENSE:MIN":
		r.senseComment = new(false)
	}
	isNextOfGLPK := func(word string) bool { return strings.EqualFold(word, glpkHeader[r.glpkComments]) }
	if r.heading == "" && !r.isFromGLPK() && slices.ContainsFunc(words, isNextOfGLPK) {
		r.glpkComments++
	}
}

func (r *mpsReader) isFromGLPK() bool { return r.glpkComments == len(glpkHeader) }

// warnOfRest warns if a line after ENDATA is more than a comment.
func (r *mpsReader) warnOfRest() {
	for i := r.line; ; i++ {
		line, ok := r.lines.peek(i)
		if !ok {
			return
		}
		if !isMPSComment(line, freeFields(line)) {
			r.warnOnce("what follows ENDATA is ignored, from %.40q on", line)
			return
		}
		r.names.Note([]byte(line))
	}
}

func (r *mpsReader) finish() error {
	if r.objective != "" && r.rows[r.objective] != objectiveRow {
		return fmt.Errorf("OBJNAME is %.40q, but there is no such row of the kind N", r.objective)
	}
	r.settleSense()
	for i, side := range r.sides {
		r.lp.Rows[i].Lower, r.lp.Rows[i].Upper = side.bounds()
	}
	for j, stated := range r.stated {
		if stated.integer && !stated.lower && !stated.upper {
			r.lp.Columns[j].Upper = 1
			r.warnOnce("the integer column %.40q has no bounds, so it is 0 or 1, as GLPK and HiGHS read it", r.lp.Columns[j].Name)
		}
	}
	return nil
}

func (r *mpsReader) settleSense() {
	switch {
	case r.senseStated && r.senseComment != nil && r.lp.Maximize != *r.senseComment:
		r.warnOnce("the *SENSE comment contradicts OBJSENSE, and is ignored")
	case r.senseStated:
	case r.senseComment != nil:
		r.lp.Maximize = *r.senseComment
	case r.isFromGLPK():
		r.warnings = append(r.warnings, "glpsol wrote the file, and writes no sense; a maximum needs the option maximize")
	}
}

func (side mpsSide) bounds() (lower, upper float64) {
	width := math.Inf(1)
	if side.ranged || side.kind == 'E' {
		width = math.Abs(side.width)
	}
	lower, upper = side.rhs, side.rhs+width
	if side.kind == 'L' || side.kind == 'E' && side.width < 0 {
		lower, upper = side.rhs-width, side.rhs
	}
	if math.IsInf(width, 0) && math.IsNaN(lower+upper) { // The right-hand side is infinite, so the row is free.
		return math.Inf(-1), math.Inf(1)
	}
	return lower, upper
}

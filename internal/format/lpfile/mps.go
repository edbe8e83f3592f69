package lpfile

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// ReadMPS reads free MPS, and failing that fixed MPS, whose names may hold spaces.
// If both fail, the error is that of the one that read further.
func ReadMPS(s *format.Source) (network.Problem, error) {
	var lines []string
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		lines = append(lines, s.Decode(line))
		if err := s.Limits.AdmitNeed(memory.Footprint(0, int64(len(lines)))); err != nil {
			return nil, s.Errorf("%w", err)
		}
	}
	r := &mpsReader{program: newProgram(s), split: freeFields}
	err := r.read(lines)
	if err != nil {
		fixed := &mpsReader{program: newProgram(s), split: fixedFields}
		if fixedErr := fixed.read(lines); fixedErr == nil || fixed.line > r.line {
			r, err = fixed, fixedErr
		}
	}
	if err != nil {
		return nil, format.AtLine(r.line, err)
	}
	var names format.Aliases
	for _, line := range lines {
		names.Note([]byte(line))
	}
	return r.deliver(s, names), nil
}

func freeFields(line string) (fields []string) {
	for _, field := range text.Fields(nil, []byte(line)) {
		fields = append(fields, string(field))
	}
	return fields
}

// fixedFields returns those of the six fields that are not blank, or nil if there is text between them.
func fixedFields(line string) (fields []string) {
	runes := append([]rune(line), bytes.Runes(bytes.Repeat([]byte{' '}, 61))...)
	end := 0
	for _, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}} {
		if strings.TrimSpace(string(runes[end:span[0]])) != "" {
			return nil
		}
		if field := strings.TrimSpace(string(runes[span[0]:span[1]])); field != "" {
			fields = append(fields, field)
		}
		end = span[1]
	}
	if runes[end] != ' ' {
		return nil
	}
	return fields
}

type mpsReader struct {
	program
	split func(string) []string

	objective    string
	senseStated  bool           // by OBJSENSE
	senseComment *bool          // whether a comment says to maximise, if one says either
	rows         map[string]int // the objective is -1, and any other free row -2
	sides        []mpsSide      // by row
	sets         map[string]string
	seen         map[[2]int]bool // entries by column and row; -1 and -2 are the columns of RHS and RANGES
}

const objectiveRow, freeRow = -1, -2

// mpsSide is a row as the file gives it.
type mpsSide struct {
	kind       byte
	rhs, width float64
	ranged     bool
}

func (r *mpsReader) read(lines []string) error {
	r.rows = map[string]int{}
	r.sets = map[string]string{}
	r.seen = map[[2]int]bool{}
	sections := map[string]func([]string) error{
		"NAME": nil, "OBJSENSE": r.sense, "OBJNAME": r.objectiveName, "ROWS": r.row, "COLUMNS": r.column,
		"RHS": r.rhs, "RANGES": r.ranges, "BOUNDS": r.bound, "QUADOBJ": r.quadratic, "QMATRIX": r.quadratic,
	}
	var section func([]string) error
	for i, line := range lines {
		r.line = i + 1
		words := freeFields(line)
		if isMPSComment(line, words) {
			r.comment(words)
			continue
		}
		heading := strings.ToUpper(words[0])
		next, known := sections[heading]
		var err error
		switch indented := !strings.HasPrefix(line, words[0]); {
		case heading == "ENDATA" && len(words) == 1:
			r.warnOfRest(lines)
			return r.finish()
		case known && (len(words) == 1 && (!indented || heading != "NAME") || heading == "NAME" && len(r.rows) == 0):
			section = next
		case known && len(words) == 2 && strings.HasPrefix(heading, "OBJ"):
			err = next(words[1:])
		case section == nil || !indented && len(words) == 1 && !strings.HasPrefix(heading, "M"):
			err = fmt.Errorf("%.40q is not a section that flowd reads", words[0])
		case len(words) == 1:
			err = section(words)
		default:
			err = section(r.split(line))
		}
		if err != nil {
			return err
		}
	}
	return fmt.Errorf("the file ends without ENDATA, after %d rows and %d columns; it may be cut short",
		len(r.lp.Rows), len(r.lp.Columns))
}

// isMPSComment reports whether a line is a comment or blank.
func isMPSComment(line string, words []string) bool {
	return len(words) == 0 || line[0] == '*' || words[0] == "*" || strings.HasPrefix(strings.ToUpper(words[0]), "*SENSE:")
}

// warnOfRest warns if a line after ENDATA is more than a comment.
func (r *mpsReader) warnOfRest(lines []string) {
	for _, line := range lines[r.line:] {
		if !isMPSComment(line, freeFields(line)) {
			r.warnOnce("what follows ENDATA is ignored, from %.40q on", line)
			return
		}
	}
}

func (r *mpsReader) finish() error {
	if r.objective != "" && r.rows[r.objective] != objectiveRow {
		return fmt.Errorf("OBJNAME is %.40q, but there is no such row of the kind N", r.objective)
	}
	switch {
	case r.senseComment == nil:
	case !r.senseStated:
		r.lp.Maximize = *r.senseComment
	case r.lp.Maximize != *r.senseComment:
		r.warnOnce("the *SENSE comment contradicts OBJSENSE, and is ignored")
	}
	for i, side := range r.sides {
		row, width := &r.lp.Rows[i], math.Inf(1)
		if side.ranged || side.kind == 'E' {
			width = math.Abs(side.width)
		}
		row.Lower, row.Upper = side.rhs, side.rhs+width
		if side.kind == 'L' || side.kind == 'E' && side.width < 0 {
			row.Lower, row.Upper = side.rhs-width, side.rhs
		}
		if math.IsInf(width, 0) && math.IsNaN(row.Lower+row.Upper) { // a free row, with an infinite right-hand side
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		}
	}
	return nil
}

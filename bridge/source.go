package bridge

import (
	"fmt"
	"io"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// source is a file being read.
type source struct {
	*text.Lines // nil unless the file is text

	limits     limits
	nodes      io.Reader // a table of nodes, or nil
	nodeSheets bool      // whether the workbook has its own
	maxFlow    bool
	matrices   bool    // whether the caller takes a Matrix
	layout     *Layout // nil unless one is wanted

	grid     grid          // the one being read, if any
	named    *namedNetwork // the problem, if it is a network whose names are yet to be reviewed
	warnings []string
	guessed  bool           // whether the warning of a guessed code page has been given
	cases    map[string]int // how often warnOfSome has had each format

	batches func(*network.Network) error // takes the arcs, if they are not to be kept
}

// errorf returns an error that names the last line read.
func (s *source) errorf(format string, args ...any) error {
	return s.errorAt(wholeRow, format, args...)
}

// errorAt is errorf for one cell of a grid's row. It keeps a code, such as that of a limit.
func (s *source) errorAt(column int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "%s", s.locate(column, err.Error()))
}

func (s *source) locate(column int, message string) string {
	switch {
	case s.grid != nil:
		return s.grid.locate(column, message)
	case s.Lines != nil:
		return fmt.Sprintf("line %d: %s", s.Number(), message)
	}
	return message
}

// keep returns a network, to which a table of nodes may yet add.
func (s *source) keep(n *namedNetwork) *network.Network {
	s.named = n
	return &n.Network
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

func (s *source) warnf(format string, args ...any) { s.warnAt(wholeRow, format, args...) }

func (s *source) warnAt(column int, format string, args ...any) {
	s.warnings = append(s.warnings, s.locate(column, fmt.Sprintf(format, args...)))
}

// warnOfSome warns of the first few cases of one kind, and then says that there are more.
func (s *source) warnOfSome(format string, args ...any) { s.warnOfSomeAt(wholeRow, format, args...) }

func (s *source) warnOfSomeAt(column int, format string, args ...any) {
	if s.cases == nil {
		s.cases = map[string]int{}
	}
	s.cases[format]++
	switch count := s.cases[format]; {
	case count <= examplesShown:
		s.warnAt(column, format, args...)
	case count == examplesShown+1:
		s.warnAt(column, format+"; later cases are not listed", args...)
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

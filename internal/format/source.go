package format

import (
	"errors"
	"fmt"
	"io"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Source is a file being read.
type Source struct {
	*text.Lines // nil unless the file is text

	Limits     Limits
	Nodes      io.Reader // a table of nodes, or nil
	NodeSheets bool      // whether the workbook has its own
	MaxFlow    bool
	Matrices   bool    // whether the caller takes a Matrix
	Layout     *Layout // nil unless one is wanted

	Grid     locator // the one being read, if any
	Named    *Named  // the problem, if it is a network whose names are yet to be reviewed
	Warnings []string
	guessed  bool           // whether the warning of a guessed code page has been given
	Cases    map[string]int // how often warnOfSome has had each format

	Batches func(*network.Network) error // takes the arcs, if they are not to be kept
}

// Errorf returns an error that names the last line read.
func (s *Source) Errorf(format string, args ...any) error {
	return s.ErrorAt(WholeRow, format, args...)
}

// ErrorAt is errorf for one cell of a grid's row. It keeps a code, such as that of a limit.
func (s *Source) ErrorAt(column int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "%s", s.Locate(column, err.Error()))
}

// Locate adds to a message the place that was last read.
func (s *Source) Locate(column int, message string) string {
	switch {
	case s.Grid != nil:
		return s.Grid.Locate(column, message)
	case s.Lines != nil:
		return fmt.Sprintf("line %d: %s", s.Number(), message)
	}
	return message
}

// Keep returns a network, to which a table of nodes may yet add.
func (s *Source) Keep(n *Named) *network.Network {
	s.Named = n
	return &n.Network
}

// AtLine gives an error its place. It keeps a code, such as that of a limit.
func AtLine(line int, err error) error {
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "line %d: %v", line, err)
}

// Decode returns text as UTF-8, and warns once if it has to guess a code page.
func (s *Source) Decode(raw []byte) string {
	decoded, guessed := text.UTF8(raw)
	if guessed && !s.guessed {
		s.guessed = true
		s.Warnf("the text is not UTF-8, and is read as Windows-1252: %.40q; if that looks wrong, save the file as UTF-8", decoded)
	}
	return decoded
}

// Warnf adds a warning that names the last line read.
func (s *Source) Warnf(format string, args ...any) { s.WarnAt(WholeRow, format, args...) }

// WarnAt is Warnf for one cell of a grid's row.
func (s *Source) WarnAt(column int, format string, args ...any) {
	s.Warnings = append(s.Warnings, s.Locate(column, fmt.Sprintf(format, args...)))
}

// WarnOfSome warns of the first few cases of one kind, and then says that there are more.
func (s *Source) WarnOfSome(format string, args ...any) { s.WarnOfSomeAt(WholeRow, format, args...) }

// WarnOfSomeAt is WarnOfSome for one cell of a grid's row.
func (s *Source) WarnOfSomeAt(column int, format string, args ...any) {
	if s.Cases == nil {
		s.Cases = map[string]int{}
	}
	s.Cases[format]++
	switch count := s.Cases[format]; {
	case count <= ExamplesShown:
		s.WarnAt(column, format, args...)
	case count == ExamplesShown+1:
		s.WarnAt(column, format+"; later cases are not listed", args...)
	}
}

// WarnOfRest warns if a line after the one that ends the problem is more than a comment.
func (s *Source) WarnOfRest(end string, comment byte) {
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		line = text.Trim(line)
		if len(line) > 0 && line[0] != comment {
			s.Warnf("what follows %s is ignored, from %.40q on", end, line)
			return
		}
	}
}

// AdmitSize refuses a size before anything is allocated for it.
func (s *Source) AdmitSize(nodes, arcs int64) error {
	if err := s.Limits.AdmitSize(nodes, arcs); err != nil {
		return s.Errorf("%w", err)
	}
	return nil
}

// LongestLine bounds a line of any format but JSON, which programs write as one.
const LongestLine = 1 << 20

// Unreadable returns the error for a file whose bytes cannot be had.
func Unreadable(err error) error {
	if _, ours := errors.AsType[*network.Error](err); ours {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errors.New("it is cut short")
	}
	return network.Errorf(network.CodeBadInput, "the file cannot be read: %v", err)
}

// WholeRow stands in place of a column, where a message is about no single cell.
const WholeRow = -1

// locator adds to a message the last row read, and the cell if column is not [WholeRow].
type locator interface {
	Locate(column int, message string) string
}

// ExamplesShown is how many cases of one kind a message names.
const ExamplesShown = 5

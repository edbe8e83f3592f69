package format

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/format/unit"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// Source is a file being read, with what is asked of it and what has been noticed.
type Source struct {
	*text.Lines // nil unless the file is text

	// These say how to read.
	Limits         Limits
	Nodes          io.Reader // a table of nodes, or nil
	Columns        []Assignment
	MaxFlow        bool                         // whether a source and a sink will be named
	Sources, Sinks []string                     // their names, if they are known
	WithScenarios  bool                         // whether scenarios are given too
	Matrices       bool                         // whether the caller takes a Matrix
	Layout         *Layout                      // nil unless one is wanted
	Batches        func(*network.Network) error // takes the arcs, if they are not to be kept

	// These are filled in while reading.
	HasNodeTable bool    // whether a table of nodes will follow, as a file or a sheet
	Place        Locator // nil if the place is a line
	Named        *Named  // the problem, if it is a network whose names are yet to be reviewed
	Zones        int     // how many of the first nodes no flow may pass through
	Sharing      Sharing
	Planning     Planning
	Units        unit.Agreement
	Skipped      []Skipped
	Warnings     []string
	guessed      bool           // whether the warning of a guessed code page has been given
	cases        map[string]int // how often WarnOfSome has had each message
}

// Assignment gives a role to the columns or the sheets that have a heading.
type Assignment struct {
	Heading, Role string
	Used          bool
}

// NewAssignment reads "HEADING=ROLE". A heading may be that of one sheet, as in "Orders!Qty=demand".
func NewAssignment(text string) Assignment {
	at := strings.LastIndexByte(text, '=')
	return Assignment{Heading: strings.TrimSpace(text[:max(at, 0)]), Role: text[at+1:]}
}

// Skipped is a column or a sheet that holds numbers, and is not used.
type Skipped struct {
	Noun, Name string
	// OfArcs says that the numbers belong to arcs, and Unrelated that their heading rules out a supply or a demand.
	OfArcs, Unrelated bool
}

// Locator adds to a message the last row read, and the cell if column is not [WholeRow].
type Locator interface {
	Locate(column int, message string) string
}

// Errorf returns an error that names the last line read.
func (s *Source) Errorf(format string, args ...any) error {
	return s.ErrorAt(WholeRow, format, args...)
}

// ErrorAt is Errorf for one cell of a grid's row. It keeps a code, such as that of a limit.
func (s *Source) ErrorAt(column int, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "%s", s.Locate(column, err.Error()))
}

// Locate adds to a message the place that was last read.
func (s *Source) Locate(column int, message string) string {
	switch {
	case s.Place != nil:
		return s.Place.Locate(column, message)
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

// Notef adds a warning about the file as a whole, such as how it is read.
func (s *Source) Notef(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

// WarnAt is Warnf for one cell of a grid's row.
func (s *Source) WarnAt(column int, format string, args ...any) {
	s.Warnings = append(s.Warnings, s.Locate(column, fmt.Sprintf(format, args...)))
}

// WarnOfSome warns of the first few cases of one kind, and then says that there are more.
func (s *Source) WarnOfSome(format string, args ...any) { s.WarnOfSomeAt(WholeRow, format, args...) }

// WarnOfSomeAt is WarnOfSome for one cell of a grid's row.
func (s *Source) WarnOfSomeAt(column int, format string, args ...any) {
	if s.cases == nil {
		s.cases = map[string]int{}
	}
	s.cases[format]++
	switch count := s.cases[format]; {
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

// ExamplesShown is how many cases of one kind a message names.
const ExamplesShown = 5

// BadInput returns an error about the file as a whole.
func BadInput(format string, args ...any) error {
	return network.Errorf(network.CodeBadInput, format, args...)
}

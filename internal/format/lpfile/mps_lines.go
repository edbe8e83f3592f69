package lpfile

import (
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/text"
)

// mpsLines reads lines as they are asked for, and keeps them for a second reading as fixed MPS.
type mpsLines struct {
	*format.Source
	kept []string
}

// peek returns the line with an index, if it is kept, and otherwise the next of the file.
func (l *mpsLines) peek(index int) (line string, ok bool) {
	if index < len(l.kept) {
		return l.kept[index], true
	}
	raw, ok := l.Next()
	return l.Decode(raw), ok
}

// at is peek, and keeps the line.
func (l *mpsLines) at(index int) (line string, ok bool) {
	line, ok = l.peek(index)
	if ok && index == len(l.kept) {
		l.kept = append(l.kept, line)
	}
	return line, ok
}

func (l *mpsLines) admit() error { return l.Limits.AdmitNeed(memory.Footprint(0, int64(len(l.kept)))) }

// isMPSComment reports whether a line is a comment or blank.
func isMPSComment(line string, words []string) bool {
	return len(words) == 0 || line[0] == '*' || words[0] == "*" || strings.HasPrefix(strings.ToUpper(words[0]), "*SENSE:")
}

func freeFields(line string) (fields []string) {
	for _, field := range text.Fields(nil, []byte(line)) {
		fields = append(fields, string(field))
	}
	return fields
}

// fixedSpans are where the six fields of fixed MPS start and end.
var fixedSpans = [...][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// fixedFields returns those of the six fields that are not blank, or nil if there is text between them.
func fixedFields(line string) (fields []string) {
	runes := []rune(line + strings.Repeat(" ", fixedSpans[5][1]))
	end := 0
	for _, span := range fixedSpans {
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

// withoutDollarComment cuts a line where "$" starts a comment. A name may start with "$" too.
func (r *mpsReader) withoutDollarComment(line string) string {
	if !strings.Contains(line, "$") || line[0] == '*' {
		return line
	}
	words, at := freeFields(line), 0
	for i, word := range words {
		at += strings.Index(line[at:], word)
		if word[0] == '$' && !r.isDollarName(words[:i], word, at) {
			return line[:at]
		}
		at += len(word)
	}
	return line
}

// isDollarName reports whether a word that starts with "$" is a name, given the words before it and its place in the line.
func (r *mpsReader) isDollarName(before []string, word string, at int) bool {
	_, isRow := r.rows[word]
	_, isColumn := r.columns[word]
	if isRow || isColumn {
		return true
	}
	if r.fixed { // A comment starts the third field or the fifth, or follows the last.
		return at > 0 && at < fixedSpans[5][1] && !slices.Contains([]int{fixedSpans[2][0], fixedSpans[4][0]}, at)
	}
	const mostLeadingNames = 2 // A new name is the first word, or follows the kind of a row or a bound.
	return word != "$" && len(before) < mostLeadingNames && (r.section != nil || len(before) > 0)
}

package lpfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
)

// Comment starts a comment in an LP file, which runs to the end of the line.
const Comment = '\\'

type lpKind int

const (
	lpEnd      lpKind = iota // the end of the file
	lpHeading                // a section's, with one of the texts below
	lpLabel                  // a row's name, without its colon
	lpName                   // a variable
	lpNumber                 // with no sign
	lpRelation               // "<", ">" or "="
	lpSymbol                 // one of lpSymbols
)

const lpSymbols = "+-[]^*/:"

// The sections of an LP file.
const (
	sectionMinimize = "Minimize"
	sectionMaximize = "Maximize"
	sectionRows     = "Subject To"
	sectionBounds   = "Bounds"
	sectionIntegers = "General"
	sectionBinaries = "Binary"
	sectionOther    = "semi-continuous variables, SOS, cuts, general constraints or a piecewise objective"
	sectionEnd      = "End"
)

// lpHeadings gives the section for each spelling of a heading, in lower case.
var lpHeadings = func() map[string]string {
	headings := map[string]string{}
	for section, spellings := range map[string]string{
		sectionMinimize: "minimize,minimise,minimum,min",
		sectionMaximize: "maximize,maximise,maximum,max",
		sectionRows:     "subject to,such that,st,s.t.,st.,s.t,lazy constraints",
		sectionBounds:   "bounds,bound",
		sectionIntegers: "general,generals,gen,integer,integers,int",
		sectionBinaries: "binary,binaries,bin",
		sectionOther:    "semi-continuous,semi,semis,sos,user cuts,general constraints,general constraint,gencons,pwlobj,pwl",
		sectionEnd:      "end",
	} {
		for spelling := range strings.SplitSeq(spellings, ",") {
			headings[spelling] = section
		}
	}
	return headings
}()

// IsLPStart reports whether a word is a heading that an LP file starts with.
func IsLPStart(word string) bool {
	section := lpHeadings[strings.ToLower(strings.TrimSuffix(word, ":"))]
	return section == sectionMinimize || section == sectionMaximize
}

type lpToken struct {
	kind lpKind
	text string
	line int
}

// lpScanner cuts an LP file into tokens, a line at a time.
type lpScanner struct {
	*format.Source
	queue   []lpToken // what is left of the line
	room    []lpToken // for the queue
	section string    // the last heading scanned
	names   format.Aliases
	// hyphens is set for Gurobi's files, whose names may hold "-" and whose operators all stand between spaces.
	hyphens bool
	// constant is the objective's, which GLPK writes only in a comment.
	constant string
}

// peek returns the next token, and leaves it.
func (s *lpScanner) peek() lpToken {
	for len(s.queue) == 0 {
		line, ok := s.Next()
		if !ok {
			return lpToken{kind: lpEnd, line: s.Number()}
		}
		s.queue = s.room[:0]
		s.scanLine(line)
		s.room = s.queue
	}
	return s.queue[0]
}

func (s *lpScanner) emit(kind lpKind, text string) {
	s.queue = append(s.queue, lpToken{kind, text, s.Number()})
}

var glpkConstant = format.NewPattern(`^\*\s*constant term\s*=\s*(\S+)\s*\*`)

func (s *lpScanner) scanLine(line []byte) {
	code, comment, _ := bytes.Cut(line, []byte{Comment})
	if len(comment) > 0 {
		s.names.Note(line)
		s.hyphens = s.hyphens || bytes.Contains(comment, []byte("LP format - for model browsing"))
		if match := glpkConstant().FindSubmatch(comment); match != nil {
			s.constant = string(match[1])
		}
	}
	var words []string
	for _, field := range text.Fields(nil, code) {
		words = append(words, s.Decode(field))
	}
	if section, length := s.heading(words, len(code) > 0 && code[0] <= ' '); length > 0 {
		s.section = section
		s.emit(lpHeading, section)
		words = words[length:]
	}
	for i, word := range words {
		if i+1 < len(words) && strings.HasPrefix(words[i+1], ":") { // a label with a space before its colon
			word += ":"
			words[i+1] = words[i+1][1:]
		}
		s.scanWord(word)
	}
}

// heading returns the section that a line starts, if any, and how many words say so.
func (s *lpScanner) heading(words []string, indented bool) (section string, length int) {
	for length = min(len(words), 2); length > 0; length-- {
		spelling, hasColon := strings.CutSuffix(strings.ToLower(strings.Join(words[:length], " ")), ":")
		section = lpHeadings[spelling]
		if section != "" && s.mayBegin(section, words[length:], length == 2, indented, hasColon) {
			return section, length
		}
	}
	return "", 0
}

// mayBegin reports whether a heading's words are meant as one, given the rest of their line.
// Variables and rows may have names such as "gen" or "max", so the same word is a heading only in some places.
func (s *lpScanner) mayBegin(section string, rest []string, twoWords, indented, hasColon bool) bool {
	inObjective := s.section == sectionMinimize || s.section == sectionMaximize
	alone := len(rest) == 0
	switch section {
	case sectionMinimize, sectionMaximize:
		return s.section == ""
	case sectionRows:
		continuesSum := !alone && strings.ContainsAny(rest[0][:1], "+-:")
		return twoWords || inObjective && !continuesSum
	case sectionBounds, sectionEnd:
		return alone && !hasColon
	}
	mayBeTerm := inObjective && indented
	return alone && !hasColon && !mayBeTerm
}

var (
	lpNumberStart   = format.NewPattern(`^(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`)
	lpRelationStart = format.NewPattern(`^(?:[<>]=?|=[<>=]?)`)
	lpTypography    = strings.NewReplacer(format.MinusSign, "-", "≤", "<=", "≥", ">=")
)

// scanWord cuts up text that holds no space, such as "c1:3x+y<=4".
func (s *lpScanner) scanWord(word string) {
	if utf8.RuneCountInString(word) < len(word) {
		word = lpTypography.Replace(word)
	}
	if colon := labelEnd(word); colon > 0 {
		s.emit(lpLabel, word[:colon])
		word = word[colon+1:]
	}
	for word != "" {
		kind, length := s.tokenAt(word)
		token := word[:length]
		if kind == lpRelation && length == 2 {
			token = strings.Replace(token, "=", "", 1)
		}
		s.emit(kind, token)
		word = word[length:]
	}
}

// labelEnd returns where the colon is that ends a word's label, or -1.
func labelEnd(word string) int {
	if strings.HasSuffix(word, ":") {
		return len(word) - 1
	}
	colon := strings.IndexByte(word, ':')
	if colon < 0 || strings.Count(word[:colon], "[") > strings.Count(word[:colon], "]") {
		return -1
	}
	return colon
}

func (s *lpScanner) tokenAt(word string) (kind lpKind, length int) {
	switch c := word[0]; {
	case strings.IndexByte(lpSymbols, c) >= 0:
		return lpSymbol, 1
	case c == '<' || c == '>' || c == '=':
		return lpRelation, len(lpRelationStart().FindString(word))
	case c-'0' <= 9 || c == '.' && len(word) > 1 && word[1]-'0' <= 9:
		return lpNumber, numberLength(word)
	}
	return lpName, s.nameLength(word)
}

// numberLength measures the number that a word starts with. Most words are only digits and a point, which need no pattern.
func numberLength(word string) int {
	const digits = "0123456789"
	if rest := strings.Trim(word, digits); rest == "" || rest == "." {
		return len(word)
	}
	return len(lpNumberStart().FindString(word))
}

// nameLength measures the name that a word starts with. Within its brackets a name may hold anything, as x[a-b,2] does.
func (s *lpScanner) nameLength(word string) int {
	depth := 0
	for i := 1; i < len(word); i++ {
		switch c := word[i]; {
		case c == '[' || c == '(':
			depth++
		case depth > 0 && (c == ']' || c == ')'):
			depth--
		case depth > 0 || c == '-' && s.hyphens:
		case strings.IndexByte("+-<>=^*]:", c) >= 0:
			return i
		}
	}
	return len(word)
}

package main

import (
	"bytes"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// printable keeps users' text from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// screen is standard output, made printable if it is a terminal. It takes whole lines.
type screen struct{ rest []byte }

func (s *screen) Write(data []byte) (int, error) {
	if !term.IsTerminal(int(os.Stdout.Fd())) {
		return os.Stdout.Write(data)
	}
	whole := append(s.rest, data...) //nolint:gocritic // a rune may span two writes, but no line's end does
	end := bytes.LastIndexByte(whole, '\n') + 1
	_, err := os.Stdout.WriteString(printable(string(whole[:end])))
	s.rest = whole[end:]
	return len(data), err
}

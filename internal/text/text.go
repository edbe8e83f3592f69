// Package text is the one layer between a saved file and a reader. It undoes what
// editors and spreadsheets do to text: byte-order marks, UTF-16 and UTF-32, Windows
// code pages, and line ends.
package text

import (
	"bufio"
	"bytes"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// NewReader returns r's text with no byte-order mark and with "\n" for every line
// end. Wide encodings become UTF-8, and other bytes pass as they are.
func NewReader(r io.Reader) io.Reader {
	in := bufio.NewReader(r)
	head, _ := in.Peek(4) // A short file gives fewer bytes, and the next read repeats any error.
	if wide := wideEncoding(head); wide != nil {
		in = bufio.NewReader(wide.NewDecoder().Reader(in))
	}
	for mark, _ := in.Peek(3); string(mark) == "\ufeff"; mark, _ = in.Peek(3) {
		_, _ = in.Discard(3)
	}
	return &lineEnds{r: in}
}

// wideEncoding goes by the byte-order mark, or by the zero bytes of ASCII.
func wideEncoding(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch {
	case head[0] != 0 && head[2] == 0 && head[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case head[0] == 0 && head[1] == 0 && head[3] != 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case string(head[:2]) == "\xff\xfe" || head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case string(head[:2]) == "\xfe\xff" || head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

type lineEnds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	for {
		n, err := l.r.Read(p)
		if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
			return n, err
		}
		kept := p[:0]
		for _, c := range p[:n] {
			if c == '\r' {
				kept = append(kept, '\n')
			} else if c != '\n' || !l.afterCR {
				kept = append(kept, c)
			}
			l.afterCR = c == '\r'
		}
		if len(kept) > 0 || n == 0 || err != nil {
			return len(kept), err
		}
	}
}

// UTF8 returns text as it is if it is UTF-8. Otherwise it guesses Windows-1252,
// and says so.
func UTF8(text []byte) (_ string, guessed bool) {
	if utf8.Valid(text) {
		return string(text), false
	}
	runes := make([]rune, len(text))
	for i, c := range text {
		runes[i] = charmap.Windows1252.DecodeByte(c)
		if runes[i] == utf8.RuneError {
			runes[i] = rune(c) // the five unused bytes stay apart, or names in other code pages would merge
		}
	}
	return string(runes), true
}

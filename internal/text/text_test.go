package text

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEverySavedFormReadsTheSame(t *testing.T) {
	const clean = "p Köln\n\nlast\n"
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, _ := e.NewEncoder().String(strings.ReplaceAll(clean, "\n", end))
			got, err := io.ReadAll(iotest.OneByteReader(NewReader(strings.NewReader(saved))))
			if string(got) != clean || err != nil {
				t.Errorf("%v, %q: got %q, %v", e, end, got, err)
			}
		}
	}
}

func TestLinesOfAnyLength(t *testing.T) {
	want := []string{"a", "", strings.Repeat("x", 5*bufferSize), "no end"}
	lines := NewLines(strings.NewReader(strings.Join(want, "\n")), 1<<20)
	var got []string
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		got = append(got, string(line))
	}
	if !slices.Equal(got, want) || lines.Number() != 4 || lines.Err() != nil {
		t.Errorf("got %d lines, %v", lines.Number(), lines.Err())
	}
}

func TestCodePageIsGuessedAloud(t *testing.T) {
	if s, guessed := UTF8([]byte("K\xf6ln")); s != "Köln" || !guessed {
		t.Errorf("got %q, %v", s, guessed)
	}
}

func TestAWholeNumberHasOneKey(t *testing.T) {
	for name, want := range map[string]string{
		"3.0": "3", "-30.00": "-30", "0.0": "0", "3,0": "3", "3.000000": "3", "30": "30", "000": "000",
		"3.000": "3.000", "007.0": "007.0", "1.10": "1.10", "v1.0": "v1.0", "1.2.0": "1.2.0", "3.": "3.", "-.0": "-.0",
	} {
		if got := NameKey(name); got != want {
			t.Errorf("%q has the key %q", name, got)
		}
	}
}

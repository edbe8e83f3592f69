package jsonfile

import (
	"bytes"
	"fmt"

	"github.com/flowd-engine/flowd/internal/format"
)

// stringEnd returns the index of the quotation mark that closes the one at start, or the text's length.
func stringEnd(raw []byte, start int) int {
	for at := start + 1; at < len(raw); at++ {
		switch raw[at] {
		case '"':
			return at
		case '\\':
			at++
		}
	}
	return len(raw)
}

// quoteInfinities turns the bare Infinity and -Infinity that Python writes into strings, which are JSON.
func quoteInfinities(raw []byte) []byte {
	if !bytes.Contains(raw, []byte("Infinity")) {
		return raw
	}
	var out []byte
	copied := 0
	for at := 0; at < len(raw); at++ {
		if raw[at] == '"' {
			at = stringEnd(raw, at)
			continue
		}
		if rest, found := bytes.CutPrefix(bytes.TrimPrefix(raw[at:], []byte{'-'}), []byte("Infinity")); found {
			end := len(raw) - len(rest)
			out = fmt.Appendf(out, "%s%q", raw[copied:at], raw[at:end])
			copied, at = end, end-1
		}
	}
	return append(out, raw[copied:]...)
}

// repeatedKey finds a key that an object in valid JSON has twice, of which a decoder would keep only the last.
func repeatedKey(raw []byte) (key []byte, at int) {
	type member struct {
		depth int
		key   string
	}
	lastObject := map[member]int{} // where the last object with that key began
	var open []int
	for ; at < len(raw); at++ {
		switch raw[at] {
		case '{':
			open = append(open, at)
		case '}':
			open = open[:len(open)-1]
		case '"':
			end := stringEnd(raw, at)
			key, at = raw[at+1:end], end
			if !bytes.HasPrefix(bytes.TrimLeft(raw[end+1:], " \t\n"), []byte{':'}) {
				continue
			}
			m, object := member{len(open), string(key)}, open[len(open)-1]
			if last, seen := lastObject[m]; seen && last == object {
				return key, at
			}
			lastObject[m] = object
		}
	}
	return nil, 0
}

// admitJSON judges the depth and the numbers of a text, and says where it stopped.
func admitJSON(l *format.Limits, raw []byte) (at int, _ error) {
	for depth := int64(0); at < len(raw); at++ {
		switch c := raw[at]; {
		case c == '"':
			at = stringEnd(raw, at)
		case c == '{' || c == '[':
			depth++
			if depth > l.Nesting {
				return at, format.TooLarge("the JSON is nested deeper than limits.nesting, which is %d", l.Nesting)
			}
		case c == '}' || c == ']':
			depth--
		case c-'0' <= 9:
			length := len(raw) - at - len(bytes.TrimLeft(raw[at:], "0123456789.eE+-"))
			if err := l.AdmitNumber(raw[at:][:length]); err != nil {
				return at, err
			}
			at += length - 1
		}
	}
	return at, nil
}

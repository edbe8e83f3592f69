package jsonfile

import (
	"bytes"
	"encoding/json"
	"io"
)

// writeDocument puts each item on a line of its own.
func writeDocument(w io.Writer, doc *document) error {
	data, err := json.Marshal(doc)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		c := data[i]
		if !quoted && depth == 2 && (c == '{' || c == ']') {
			out.WriteString(map[byte]string{'{': "\n  ", ']': "\n"}[c])
		}
		out.WriteByte(c)
		switch {
		case c == '\\':
			i++
			out.WriteByte(data[i])
		case c == '"':
			quoted = !quoted
		case !quoted && (c == '{' || c == '['):
			depth++
		case !quoted && (c == '}' || c == ']'):
			depth--
		}
	}
	out.WriteByte('\n')
	_, err = out.WriteTo(w)
	return err
}

// Package markup walks the elements of XML, within a limit of depth.
// It never expands an entity that a file declares, and never opens what a file refers to.
package markup

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/text"
)

// Decoder stands within an element, or at first before the root.
type Decoder struct {
	xml            *xml.Decoder
	depth, deepest int64
}

// Element is the start of an element. Names lack their namespaces.
type Element struct {
	Name       string
	attributes []xml.Attr
}

// Attribute returns an attribute's value, or "".
func (e Element) Attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// NewDecoder returns a decoder that refuses elements nested deeper than a limit.
func NewDecoder(r io.Reader, deepest int64) *Decoder {
	d := &Decoder{xml: xml.NewDecoder(text.NewReader(r)), deepest: deepest}
	d.xml.CharsetReader = decodeCharset
	return d
}

func decodeCharset(name string, r io.Reader) (io.Reader, error) {
	switch name = strings.ToLower(name); name {
	case "iso-8859-1", "latin-1", "latin1", "windows-1252", "cp1252", "us-ascii", "ascii":
		return charmap.Windows1252.NewDecoder().Reader(r), nil
	}
	if strings.HasPrefix(name, "utf") { // Package text has made it UTF-8.
		return r, nil
	}
	return nil, errors.New("save the file as UTF-8")
}

// Line returns the number of the line that is being read.
func (d *Decoder) Line() int {
	line, _ := d.xml.InputPos()
	return line
}

// Children reads to the end of the current element, and visits each child. What visit leaves of a child is skipped.
func (d *Decoder) Children(visit func(Element) error) error { return d.walk(visit, nil) }

// Text reads to the end of the current element, and returns the text that is not within a child.
func (d *Decoder) Text() ([]byte, error) {
	var content []byte
	err := d.walk(func(Element) error { return nil }, &content)
	return content, err
}

func (d *Decoder) walk(visit func(Element) error, content *[]byte) error {
	for depth := d.depth; d.depth >= depth; {
		token, err := d.next()
		if errors.Is(err, io.EOF) && depth == 0 {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok && err == nil && d.depth == depth+1 {
			err = visit(Element{start.Name.Local, start.Attr})
		}
		if err != nil {
			return err
		}
		if data, ok := token.(xml.CharData); ok && content != nil && d.depth == depth {
			*content = append(*content, data...)
		}
	}
	return nil
}

func (d *Decoder) next() (xml.Token, error) {
	token, err := d.xml.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return nil, fmt.Errorf("the XML is damaged or cut short: %.120s", syntax.Msg)
	}
	switch token := token.(type) {
	case xml.StartElement:
		d.depth++
	case xml.EndElement:
		d.depth--
	case xml.Directive:
		if bytes.Contains(token, []byte("ENTITY")) {
			return nil, errors.New("the XML declares an entity, and flowd expands none")
		}
	}
	if d.depth > d.deepest {
		return nil, format.TooLarge("the XML is nested deeper than limits.nesting, which is %d", d.deepest)
	}
	return token, err
}

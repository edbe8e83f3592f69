package jsonfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// document is a problem in JSON, as docs/problem.schema.json describes it: a
// network, or with variables a program.
type document struct {
	Schema string `json:"$schema,omitempty"`

	Source  *jsonName    `json:"source,omitempty"`
	Sink    *jsonName    `json:"sink,omitempty"`
	Nodes   []jsonNode   `json:"nodes,omitempty"`
	Arcs    []jsonArc    `json:"arcs,omitzero"`
	Budgets []jsonBudget `json:"budgets,omitempty"`

	Sense       string           `json:"sense,omitempty"`
	Constant    float64          `json:"constant,omitempty"`
	Variables   []jsonVariable   `json:"variables,omitzero"`
	Constraints []jsonConstraint `json:"constraints,omitempty"`
}

// jsonName is a string, or a number as it is written.
type jsonName string

func (n *jsonName) UnmarshalJSON(raw []byte) error {
	if raw[0] == '-' || raw[0]-'0' <= 9 {
		*n = jsonName(raw)
		return nil
	}
	return json.Unmarshal(raw, (*string)(n))
}

// jsonInfinity returns the sign of the infinity that a string such as "inf" spells, or 0.
func jsonInfinity(raw []byte) int {
	switch word := bytes.Trim(raw, `"`); {
	case format.IsInfinite(word):
		return 1
	case format.IsMinusInfinite(word):
		return -1
	}
	return 0
}

const keyRepeated = "the key %.40q is repeated within one object"

// Expansion is about how many bytes of memory a byte of JSON comes to need.
const Expansion = 6

// Read reads a problem in JSON.
func Read(s *format.Source) (network.Problem, error) {
	var raw []byte
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		raw = append(append(raw, s.Decode(line)...), '\n')
		if err := s.Limits.AdmitNeed(Expansion * int64(len(raw))); err != nil {
			return nil, s.Errorf("%w", err)
		}
	}
	raw = quoteInfinities(raw)
	lineOf := func(offset int64) int { return 1 + bytes.Count(raw[:max(offset, 0)], []byte{'\n'}) }
	if at, err := admitJSON(&s.Limits, raw); err != nil {
		return nil, format.AtLine(lineOf(int64(at)), err)
	}
	if graph, ok := nodeLinkIn(raw); ok {
		if key, at := repeatedKey(raw); key != nil {
			return nil, format.AtLine(lineOf(int64(at)), fmt.Errorf(keyRepeated, key))
		}
		return graph.network(s)
	}
	var doc document
	decoder := json.NewDecoder(bytes.NewReader(raw))
	if err := walk(decoder, &doc); err != nil {
		at := decoder.InputOffset()
		if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(raw, new(json.RawMessage))); ok {
			at, err = syntax.Offset, syntax
		}
		return nil, format.AtLine(lineOf(at-1), errors.New(strings.ReplaceAll(err.Error(), "json: ", "")))
	}
	if key, at := repeatedKey(raw); key != nil {
		return nil, format.AtLine(lineOf(int64(at)), fmt.Errorf(keyRepeated, key))
	}
	isProgram := doc.Variables != nil || doc.Constraints != nil || doc.Sense != "" || doc.Constant != 0
	isNetwork := doc.Arcs != nil || doc.Nodes != nil || doc.Budgets != nil || doc.Source != nil || doc.Sink != nil
	switch {
	case isProgram == isNetwork:
		return nil, network.Errorf(network.CodeBadInput,
			"a problem in JSON has either nodes and arcs, or variables and constraints")
	case isProgram:
		return doc.program()
	}
	return doc.network(s)
}

// walk decodes a document an item at a time, so that an error has a place.
func walk(d *json.Decoder, doc *document) error {
	d.DisallowUnknownFields()
	value := func(into any) func() error { return func() error { return d.Decode(into) } }
	keys := map[string]func() error{
		"$schema": value(&doc.Schema), "source": value(&doc.Source), "sink": value(&doc.Sink),
		"sense": value(&doc.Sense), "constant": value(&doc.Constant),
		"nodes": items(d, &doc.Nodes), "arcs": items(d, &doc.Arcs), "budgets": items(d, &doc.Budgets),
		"variables": items(d, &doc.Variables), "constraints": items(d, &doc.Constraints),
	}
	_, err := d.Token()
	for err == nil && d.More() {
		var token json.Token
		token, err = d.Token()
		if err != nil {
			return err
		}
		key := strings.ToLower(fmt.Sprint(token))
		if keys[key] == nil {
			return fmt.Errorf("the key %.40q is unknown or repeated", token)
		}
		err = keys[key]()
		if err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		keys[key] = nil
	}
	if _, err := d.Token(); err != nil {
		return err
	}
	if _, err := d.Token(); !errors.Is(err, io.EOF) {
		return errors.New("there is more after the problem")
	}
	return nil
}

func items[T any](d *json.Decoder, list *[]T) func() error {
	return func() error {
		if token, _ := d.Token(); token != json.Delim('[') {
			return errors.New("must be an array")
		}
		for *list = []T{}; d.More(); {
			var item T
			if err := d.Decode(&item); err != nil {
				if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
					err = fmt.Errorf("%s cannot be a JSON %s", wrong.Field, wrong.Value)
				}
				return fmt.Errorf("item %d: %w", len(*list)+1, err)
			}
			*list = append(*list, item)
		}
		_, err := d.Token()
		return err
	}
}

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

package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/graph"
	"github.com/flowd-engine/flowd/network"
)

// reader decodes a file an item at a time, so that an error has a place and a limit is met at once.
// Only the end of a file shows whether it is flowd's own or NetworkX's, since both have "nodes".
type reader struct {
	*format.Source
	in *json.Decoder

	doc   document
	terms int // in the document's constraints, or the rows of its sites and lanes
	nodes []json.RawMessage
	keys  []string // that have been read, in lower case

	graph    *graph.Graph // nil unless the file has links or edges
	edgesKey string
	others   attributes // under the keys that flowd's own JSON lacks
	unknown  error      // for the first of them
}

// Read reads a problem in flowd's JSON, or a graph in NetworkX's.
func Read(s *format.Source, file io.Reader) (network.Problem, error) {
	g := newGuard(s, file)
	r := &reader{Source: s, in: json.NewDecoder(g), others: attributes{}}
	r.in.DisallowUnknownFields()
	s.Place = g
	if err := r.members(); err != nil {
		return nil, s.Errorf("%w", plainly(err))
	}
	s.Place = nil
	if r.graph != nil {
		return r.nodeLink()
	}
	return r.problem()
}

// plainly puts an error of the decoder in the user's terms.
func plainly(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("unexpected end of the JSON; it may be cut short")
	}
	return network.Errorf(network.AsError(err, network.CodeBadInput).Code, "%s", strings.ReplaceAll(err.Error(), "json: ", ""))
}

func (r *reader) members() error {
	if _, err := r.in.Token(); err != nil {
		return err
	}
	for r.in.More() {
		token, err := r.in.Token()
		if err != nil {
			return err
		}
		key := fmt.Sprint(token)
		if err := r.member(key); err != nil {
			return fmt.Errorf("%.40s: %w", key, err)
		}
	}
	if _, err := r.in.Token(); err != nil {
		return err
	}
	_, err := r.in.Token()
	if errors.Is(err, io.EOF) {
		return nil
	}
	if _, isOurs := errors.AsType[*network.Error](err); isOurs {
		return err
	}
	return errors.New("there is more after the problem")
}

// member reads the value of one of the file's own keys.
func (r *reader) member(key string) error {
	doc, lower := &r.doc, strings.ToLower(key)
	var into any
	switch lower {
	case "$schema":
		into = &doc.Schema
	case "source":
		into = &doc.Source
	case "sink":
		into = &doc.Sink
	case "sense":
		into = &doc.Sense
	case "constant":
		into = &doc.Constant
	case "maximize":
		into = &doc.Maximize
	case "balance":
		into = &doc.Balance
	case "congestion":
		into = &doc.Congestion
	case "commodities", "trips", "nodes", "arcs", "budgets", "variables", "constraints", "links", "edges",
		"periods", "sites", "lanes":
	default:
		return r.other(key)
	}
	if slices.Contains(r.keys, lower) {
		return errors.New("the key is repeated")
	}
	r.keys = append(r.keys, lower)
	if into == nil {
		return r.list(lower)
	}
	return r.in.Decode(into)
}

func (r *reader) other(key string) error {
	if r.unknown == nil {
		r.unknown = r.Errorf("the key %.40q is unknown", key)
	}
	var value json.RawMessage
	err := r.in.Decode(&value)
	r.others[key] = value
	return err
}

func (r *reader) list(key string) error {
	switch doc := &r.doc; key {
	case "nodes":
		return appendItems(r, &r.nodes, nil)
	case "arcs":
		return appendItems(r, &doc.Arcs, nil)
	case "commodities":
		return appendItems(r, &doc.Commodities, nil)
	case "periods":
		return appendItems(r, &doc.Periods, nil)
	case "sites":
		return appendItems(r, &doc.Sites, func(s jsonSite) { r.terms += len(s.Rows) })
	case "lanes":
		return appendItems(r, &doc.Lanes, func(l jsonLane) { r.terms += len(l.Rows) })
	case "trips":
		return appendItems(r, &doc.Trips, nil)
	case "variables":
		return appendItems(r, &doc.Variables, nil)
	case "budgets":
		return appendItems(r, &doc.Budgets, nil)
	case "constraints":
		return appendItems(r, &doc.Constraints, func(c jsonConstraint) { r.terms += len(c.Linear) })
	}
	return r.edges(key)
}

// appendItems reads an array into a list, within the limits. It shows each item to count, if that is not nil.
func appendItems[T any](r *reader, list *[]T, count func(T)) error {
	*list = []T{}
	return eachItem(r.in, func(item T) error {
		*list = append(*list, item)
		if count != nil {
			count(item)
		}
		doc := &r.doc
		nodes := len(r.nodes) + len(doc.Constraints) + len(doc.Sites)
		arcs := len(doc.Arcs) + len(doc.Trips) + len(doc.Variables) + len(doc.Lanes) + len(doc.Periods) + r.terms
		return r.Limits.AdmitSize(int64(nodes), int64(arcs))
	})
}

func eachItem[T any](in *json.Decoder, take func(T) error) error {
	token, err := in.Token()
	if err != nil || token != json.Delim('[') {
		return cmp.Or(err, errors.New("it must be an array"))
	}
	for number := 1; in.More(); number++ {
		var item T
		err := decode(in, &item)
		if err == nil {
			err = take(item)
		}
		if err != nil {
			return fmt.Errorf("item %d: %w", number, err)
		}
	}
	_, err = in.Token()
	return err
}

func decode(in *json.Decoder, into any) error {
	err := in.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s cannot be a JSON %s", cmp.Or(wrong.Field, "it"), wrong.Value)
	}
	return err
}

// problem returns the network or the program of a file in flowd's own JSON.
func (r *reader) problem() (network.Problem, error) {
	if r.others["adjacency"] != nil || r.others["elements"] != nil {
		return nil, format.BadInput("flowd does not read adjacency or Cytoscape JSON; write it with node_link_data")
	}
	if r.unknown != nil {
		return nil, r.unknown
	}
	doc := &r.doc
	if doc.isPlan() {
		return r.plan()
	}
	doc.Nodes = make([]jsonNode, len(r.nodes))
	for i, raw := range r.nodes {
		in := json.NewDecoder(bytes.NewReader(raw))
		in.DisallowUnknownFields()
		if err := decode(in, &doc.Nodes[i]); err != nil {
			return nil, badItem("nodes", i, plainly(err).Error())
		}
	}
	isProgram := doc.Variables != nil || doc.Constraints != nil || doc.Sense != "" || doc.Constant != 0
	isNetwork := doc.Arcs != nil || r.nodes != nil || doc.Budgets != nil || doc.Source != nil || doc.Sink != nil ||
		doc.isMultiflow()
	switch {
	case isProgram == isNetwork:
		return nil, format.BadInput("a problem in JSON has either nodes and arcs, or variables and constraints")
	case doc.isMultiflow():
		return doc.multiflow(r.Source)
	}
	if err := doc.admitPlain(); err != nil {
		return nil, err
	}
	if isProgram {
		return doc.program(r.Source)
	}
	return doc.network(r.Source)
}

package graph

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// lgf reads the LEMON Graph Format.
type lgf struct {
	*Graph
	*format.Source
	section string
	maps    []string          // the headings of the section, or nil before they have come
	seen    map[string]bool   // the kinds of section
	ends    map[string]string // the nodes that the attributes source and target name
}

// ReadLGF reads an LGF file. Its maps have the headings of a table.
// With the attributes source and target, and no supplies, it asks for the maximum flow.
func ReadLGF(s *format.Source) (network.Problem, error) {
	r := &lgf{Graph: New(s, "line %d", "line %d"), Source: s, seen: map[string]bool{}, ends: map[string]string{}}
	for _, list := range []*List{r.Graph.Nodes, r.Edges} {
		list.listing.Noun, list.listing.Known, list.listing.Roles = "map", "", map[string]string{"label": table.Ignore}
	}
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		if err := r.line(s.Decode(text.Trim(line))); err != nil {
			return nil, s.Errorf("%w", err)
		}
	}
	if !r.seen["arcs"] {
		return nil, format.BadInput("the LGF file has no section @arcs or @edges; it may be cut short")
	}
	n, err := r.Network()
	if err != nil {
		return nil, err
	}
	return n, r.askForMaxFlow(n)
}

func (r *lgf) line(line string) error {
	if line == "" || line[0] == '#' {
		return nil
	}
	if line[0] == '@' {
		return r.beginSection(strings.ToLower(strings.Fields(line)[0][1:]))
	}
	if r.section == "" {
		return nil
	}
	tokens, err := lgfTokens(line)
	switch {
	case err != nil:
		return err
	case r.section == "attributes":
		r.attribute(tokens)
	case r.maps == nil && line == "-": // The section has no maps.
		r.maps = []string{}
	case r.maps == nil:
		r.maps = tokens
	case r.section == "nodes":
		return r.node(tokens)
	default:
		return r.arc(tokens)
	}
	return nil
}

func (r *lgf) beginSection(name string) error {
	r.section, r.maps = name, nil
	switch name {
	case "red_nodes", "blue_nodes":
		r.section = "nodes"
	case "edges":
		r.section, r.Undirected = "arcs", true
	case "nodes", "arcs", "attributes":
	default:
		r.section = ""
		r.WarnOfSome("the section @%.40s is not used", name)
	}
	if r.section == "arcs" && r.seen["arcs"] {
		return errors.New("there is a second section of arcs; give flowd one graph at a time")
	}
	r.seen[r.section] = true
	return nil
}

func (r *lgf) attribute(tokens []string) {
	if name := strings.ToLower(tokens[0]); len(tokens) == 2 && (name == "source" || name == "target") {
		r.ends[name] = tokens[1]
	} else if name != "caption" {
		r.WarnOfSome("the attribute %.40q is not used", tokens[0])
	}
}

func (r *lgf) node(tokens []string) error {
	label := slices.IndexFunc(r.maps, func(name string) bool { return strings.EqualFold(name, "label") })
	if label < 0 || len(tokens) != len(r.maps) {
		return fmt.Errorf("a node needs a label, and a value for each of the %d maps, but the line has %d", len(r.maps),
			len(tokens))
	}
	if err := r.AddNode(r.Number(), tokens[label]); err != nil {
		return err
	}
	return r.setMaps(r.Graph.Nodes, tokens)
}

func (r *lgf) arc(tokens []string) error {
	if len(tokens) != 2+len(r.maps) {
		return fmt.Errorf("an arc needs its two nodes, and a value for each of the %d maps, but the line has %d",
			len(r.maps), len(tokens))
	}
	for _, end := range tokens[:2] {
		if !r.named.Has(end) {
			return fmt.Errorf("there is no node with the label %.40q", end)
		}
	}
	if err := r.AddEdge(r.Number(), tokens[0], tokens[1]); err != nil {
		return err
	}
	return r.setMaps(r.Edges, tokens[2:])
}

func (r *lgf) setMaps(list *List, values []string) error {
	for i, name := range r.maps {
		if strings.HasPrefix(name, "+") || strings.HasPrefix(name, "-") {
			return fmt.Errorf("the map %.40q is of one direction of an edge; list each direction under @arcs", name)
		}
		if err := list.Set(name, []byte(values[i])); err != nil {
			return err
		}
	}
	return nil
}

// askForMaxFlow applies the attributes source and target, if nothing else is asked of the network.
func (r *lgf) askForMaxFlow(n *network.Network) error {
	source, target := r.ends["source"], r.ends["target"]
	supplies, demands := format.SidesOf(n)
	switch {
	case len(r.ends) == 0:
		return nil
	case r.MaxFlow || r.HasNodeTable || supplies || demands || len(r.ends) == 1:
		r.Notef("the attributes source and target are not used")
		return nil
	case !r.named.Has(source) || !r.named.Has(target) || !format.HasCapacities(n):
		return format.BadInput("the attributes source and target ask for a maximum flow, which needs two labels and capacities")
	}
	r.Notef("the attributes source and target ask for the maximum flow; any costs are not used")
	n.Kind, n.Cost, r.MaxFlow = network.MaxFlow, network.Zeros(n.Arcs()), true
	n.Source, _ = r.named.Node(source)
	n.Sink, _ = r.named.Node(target)
	return nil
}

// lgfTokens cuts a line at its spaces. A token in quotes may hold spaces, and escapes as in C.
func lgfTokens(line string) (tokens []string, _ error) {
	for line != "" {
		end := strings.IndexFunc(line, unicode.IsSpace)
		if end < 0 {
			end = len(line)
		}
		token := line[:end]
		if line[0] == '"' {
			quoted := lgfQuoted().FindString(line)
			if quoted == "" {
				return nil, errors.New("a quotation mark is never closed")
			}
			token, end = unescaped(quoted), len(quoted)
		}
		tokens, line = append(tokens, token), strings.TrimSpace(line[end:])
	}
	return tokens, nil
}

var lgfQuoted = format.NewPattern(`^"(?:[^"\\]|\\.)*"`)

// unescaped takes the quotes off a token. It keeps the escapes if Go lacks one of them.
func unescaped(quoted string) string {
	token, err := strconv.Unquote(strings.NewReplacer(`\\`, `\\`, `\'`, `'`, `\?`, `?`).Replace(quoted))
	if err != nil {
		return quoted[1 : len(quoted)-1]
	}
	token, _ = text.UTF8([]byte(token))
	return token
}

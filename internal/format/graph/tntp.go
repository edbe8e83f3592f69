package graph

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// tntpColumns are the fields of a link, in the order that the format fixes. Files head them in many ways, or not at all.
var tntpColumns = []string{"capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"}

// The metadata of a TNTP file.
const (
	tntpNodes     = "NUMBER OF NODES"
	tntpLinks     = "NUMBER OF LINKS"
	tntpFirstThru = "FIRST THRU NODE"
	tntpTotal     = "TOTAL OD FLOW"
	tntpEnd       = "END OF METADATA"
)

// ReadTNTP reads the table of links of the collection Transportation Networks for Research.
// A link's cost is its free-flow time.
func ReadTNTP(s *format.Source) (network.Problem, error) {
	declared, err := readMetadata(s)
	if err != nil {
		return nil, err
	}
	metadata := declared.counts
	_, hasNodes := metadata[tntpNodes]
	if _, hasLinks := metadata[tntpLinks]; !hasNodes || !hasLinks {
		return nil, s.Errorf("the file does not count nodes and links; the problem is the links, " +
			"and not a table of trips, which goes beside them as --nodes")
	}
	if err := s.AdmitSize(metadata[tntpNodes], metadata[tntpLinks]); err != nil {
		return nil, err
	}
	g := New(s, "line %d", "line %d")
	g.named = format.Numbered(int(metadata[tntpNodes]))
	g.Edges.listing.Noun, g.Edges.listing.Known = "column", "capacity"
	g.Edges.listing.Roles = map[string]string{"free_flow_time": "cost", "b": "b", "power": "power"}
	for _, column := range tntpColumns[1:] {
		g.Edges.listing.Roles[column] = cmp.Or(g.Edges.listing.Roles[column], table.Ignore)
	}
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		if err := g.link(line); err != nil {
			return nil, s.Errorf("%w", err)
		}
	}
	if links := int64(g.Edges.Len()); links != metadata[tntpLinks] {
		return nil, s.Errorf("the file ends after %d links, but declares %d", links, metadata[tntpLinks])
	}
	s.Notef("the TNTP links are read with their capacity, and with free_flow_time as the cost, " +
		"unless the option column says otherwise; b and power apply under congestion, and their other columns are not used")
	s.Zones = int(min(max(metadata[tntpFirstThru]-1, 0), metadata[tntpNodes]))
	return g.Network()
}

// declarations is what a file's metadata says: its counts, and the total of its trips or 0.
type declarations struct {
	counts map[string]int64
	total  float64
}

// readMetadata reads the lines such as "<NUMBER OF NODES> 24".
func readMetadata(s *format.Source) (*declarations, error) {
	declared := &declarations{counts: map[string]int64{}}
	for line, ok := s.Next(); ok; line, ok = s.Next() {
		tag, value, _ := bytes.Cut(bytes.TrimPrefix(text.Trim(line), []byte{'<'}), []byte{'>'})
		switch name := string(bytes.ToUpper(bytes.Join(text.Fields(nil, tag), []byte{' '}))); name {
		case tntpEnd:
			return declared, nil
		case tntpTotal:
			total, err := s.Limits.Decimal(text.Trim(value))
			if err != nil {
				return nil, s.Errorf("<%s>: %w", name, err)
			}
			declared.total = total.Float64()
		case tntpNodes, tntpLinks, tntpFirstThru:
			count, err := s.Limits.Whole(text.Trim(value))
			if err != nil || count < 0 {
				return nil, s.Errorf("<%s> is %.40q, which is no count", name, text.Trim(value))
			}
			declared.counts[name] = count
		}
	}
	return nil, s.Errorf("the TNTP file ends before <%s>", tntpEnd)
}

// link reads a line, which may be a comment.
func (g *Graph) link(line []byte) error {
	s := g.source
	line, _, _ = bytes.Cut(line, []byte{'~'})
	line, rest, _ := bytes.Cut(line, []byte{';'})
	fields := text.Fields(nil, line)
	const fewest = 5 // up to the free-flow time
	switch {
	case len(text.Trim(rest)) > 0:
		return errors.New("a link must end at its semicolon")
	case len(fields) == 0:
		return nil
	case len(fields) < fewest:
		return fmt.Errorf("the link has %d fields, but must start with INIT TERM CAPACITY LENGTH FREE_FLOW_TIME", len(fields))
	}
	from, to := s.Decode(fields[0]), s.Decode(fields[1])
	if !g.named.Has(from) || !g.named.Has(to) {
		return fmt.Errorf("the link joins %.20q and %.20q, but the nodes are 1 to %d", from, to, g.named.Nodes())
	}
	err := g.AddEdge(s.Number(), from, to)
	for i := 0; err == nil && i < min(len(tntpColumns), len(fields)-2); i++ {
		err = g.Edges.Set(tntpColumns[i], fields[2+i])
	}
	return err
}

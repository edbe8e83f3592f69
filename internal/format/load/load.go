package load

import (
	"bufio"
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/dimacs"
	"github.com/flowd-engine/flowd/internal/format/graph"
	"github.com/flowd-engine/flowd/internal/format/multiflow"
	"github.com/flowd-engine/flowd/internal/format/plan"
	"github.com/flowd-engine/flowd/internal/format/table"
	"github.com/flowd-engine/flowd/network"
)

// Problem reads the problem that a source asks for.
func Problem(s *format.Source, file io.Reader) (network.Problem, error) {
	s.Limits, s.HasNodeTable = s.Limits.WithDefaults(), s.Nodes != nil
	if err := table.AdmitRoles(s); err != nil {
		return nil, err
	}
	read := readFile
	if s.Batches != nil {
		read = dimacs.ReadBatches
	}
	problem, err := unpack(s, file, read)
	if err == nil && s.Nodes != nil {
		problem, err = addNodeFile(s, problem)
	}
	if err != nil {
		return nil, err
	}
	problem, err = finish(s, problem)
	if err == nil {
		err = problem.Validate()
	}
	if err != nil {
		return nil, err
	}
	if s.Layout != nil {
		s.Layout.Units = s.Units
	}
	return problem, nil
}

// finish does what must wait for all of a problem's tables.
func finish(s *format.Source, problem network.Problem) (network.Problem, error) {
	nodes, arcs := problem.Size()
	unsettled := multiflow.Settle(s, plan.Applies(s) && len(plan.Commodities(s)) > 0, plan.IsTimed(s))
	if err := cmp.Or(admitUnusedRoles(s), s.Limits.AdmitSize(int64(nodes), int64(arcs)), unsettled); err != nil {
		return nil, err
	}
	switch p := problem.(type) {
	case *network.Network:
		return finishNetwork(s, p)
	case *network.Multiflow:
		return p, s.Limits.AdmitCommodities(p)
	case *network.Matrix:
		s.Warnings = append(s.Warnings, format.AbsorbRounding(&p.Supply, p.Names)...)
	}
	return problem, nil
}

// finishNetwork returns the network, or the multiflow or the plan that its tables turn out to state.
func finishNetwork(s *format.Source, n *network.Network) (network.Problem, error) {
	if err := admitSkipped(s, n); err != nil {
		return nil, err
	}
	warnOfCase(s, plan.Commodities(s))
	if plan.Applies(s) {
		return finishPlan(s, n)
	}
	if !multiflow.IsShared(s) {
		if err := graph.CloseZones(s, n); err != nil {
			return nil, err
		}
	}
	if s.Named != nil {
		s.Named.Finish(s)
	}
	warnOfNetSupplies(s)
	if !multiflow.Applies(s) {
		s.Warnings = append(s.Warnings, format.AbsorbRounding(&n.Supply, n.Names)...)
		return n, nil
	}
	m, err := multiflow.Assemble(s, n)
	if err != nil {
		return nil, err
	}
	return m, s.Limits.AdmitCommodities(m)
}

// warnOfCase names the first two commodities that may be one.
func warnOfCase(s *format.Source, commodities []string) {
	seen := map[string]string{}
	for _, name := range commodities {
		key := strings.ToLower(name)
		if other, clash := seen[key]; clash {
			s.Notef("%.40q and %.40q differ only in case, and are two commodities", other, name)
			return
		}
		seen[key] = name
	}
}

// warnOfNetSupplies says that scenarios cannot tell a node's supply from its demand. Only a plan keeps both.
func warnOfNetSupplies(s *format.Source) {
	hasBoth := func(row format.SiteRow) bool { return isPositive(row.Supply) && isPositive(row.Demand) }
	if k := slices.IndexFunc(s.Planning.Sites, hasBoth); k >= 0 && s.WithScenarios {
		s.Notef("%sthe node has a supply and a demand, and a scenario sees only their difference; "+
			"to keep them apart, give it a production cost, which may be 0", s.Planning.Sites[k].Place)
	}
}

func finishPlan(s *format.Source, n *network.Network) (network.Problem, error) {
	if s.Named != nil {
		s.Named.Finish(s)
	}
	p, err := plan.Assemble(s, n)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// fileReader reads a file that has been unpacked.
type fileReader func(*format.Source, *bufio.Reader) (network.Problem, error)

// unpack unpacks a file within the limits, and gives it to a reader.
func unpack(s *format.Source, file io.Reader, read fileReader) (network.Problem, error) {
	s.Lines, s.Place = nil, nil
	plain, done, err := decompress(s.Limits.Packed(file))
	if err != nil {
		return nil, format.Unreadable(err)
	}
	defer done()
	in := bufio.NewReader(s.Limits.Unpacked(plain))
	if err := refuseForeignBinary(in); err != nil {
		return nil, err
	}
	problem, err := read(s, in)
	if s.Lines != nil && s.Err() != nil { // A failed read is the cause of any other error.
		return nil, format.Unreadable(s.Err())
	}
	return problem, err
}

func decompress(r io.Reader) (plain io.Reader, done func(), err error) {
	in := bufio.NewReader(r)
	switch {
	case startsWith(in, "\x1f\x8b"):
		plain, err = gzip.NewReader(in)
		return plain, func() {}, err
	case isZstd(in):
		z, err := zstd.NewReader(in)
		return z, z.Close, err
	}
	return in, func() {}, nil
}

// isZstd reports whether a file starts with a frame of zstd, or with one of the sixteen kinds that it skips.
func isZstd(in *bufio.Reader) bool {
	magic, _ := in.Peek(4) // The next read repeats any error.
	isSkippable := len(magic) == 4 && magic[0]&0xf0 == 0x50 && string(magic[1:]) == "\x2a\x4d\x18"
	return string(magic) == "\x28\xb5\x2f\xfd" || isSkippable
}

func startsWith(in *bufio.Reader, magic string) bool {
	head, _ := in.Peek(len(magic)) // The next read repeats any error.
	return string(head) == magic
}

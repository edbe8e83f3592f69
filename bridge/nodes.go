package bridge

import (
	"bufio"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// isNodeHeader reports whether a row has a heading for the nodes, and one for some number of theirs.
func isNodeHeader(r row, columns []column) bool {
	keys := r.keys()
	return isHeader(r, columns) && slices.ContainsFunc(columns, func(c column) bool {
		return c.numeric && (slices.ContainsFunc(keys, c.isMeant) || slices.ContainsFunc(keys, c.isGuessed))
	})
}

// isLooseNodeHeader is isNodeHeader for a file that is known to hold nodes, whatever it calls them.
func isLooseNodeHeader(r row, columns []column) bool {
	keys := r.keys()
	return len(keys) > 1 && (slices.ContainsFunc(keys, columns[nodeSupply].isMeant) ||
		slices.ContainsFunc(keys, columns[nodeDemand].isMeant))
}

// addNodeFile adds to a problem the table that [WithNodes] gave.
func (s *source) addNodeFile(problem network.Problem) (network.Problem, error) {
	const prefix = "the table of nodes: "
	n, err := s.networkOf(problem)
	if err != nil {
		return nil, err
	}
	file := &source{limits: s.limits, layout: s.layout}
	_, err = file.read(s.nodes, func(file *source, in *bufio.Reader) (network.Problem, error) {
		tables, err := file.nodeTablesIn(in)
		if err != nil {
			return nil, err
		}
		return &n.Network, readNodeTables(file, n, tables)
	})
	if err != nil {
		return nil, network.Errorf(network.AsError(err, network.CodeBadInput).Code, prefix+"%v", err)
	}
	for _, warning := range file.warnings {
		s.warnings = append(s.warnings, prefix+warning)
	}
	return &n.Network, nil
}

// networkOf returns a problem as a network to which nodes can be added.
func (s *source) networkOf(problem network.Problem) (*namedNetwork, error) {
	if s.named != nil {
		return s.named, nil
	}
	if s.layout != nil {
		s.layout.matrix = nil // With its sites, a matrix is answered as lanes.
	}
	switch p := problem.(type) {
	case *network.Network:
		s.named = withNames(p)
	case *network.Matrix:
		s.named = withNames(p.Network())
	default:
		return nil, network.Errorf(network.CodeBadInput, "a table of nodes applies only to a network")
	}
	return s.named, nil
}

func (s *source) nodeTablesIn(in *bufio.Reader) (tables []*table, _ error) {
	if startsWith(in, zipMagic) {
		sheets, err := s.openWorkbook(in)
		if err != nil {
			return nil, err
		}
		tables = sortSheets(sheets).nodes
		s.warnOfUnused(sheets, tables, nil)
	} else {
		s.Lines = text.NewLines(text.NewReader(in), longestLine)
		grids := textGrids(s.Lines, tableSeparators)
		if t := cmp.Or(findTable(grids, isNodeHeader, nodeColumns), findTable(grids, isLooseNodeHeader, nodeColumns)); t != nil {
			tables = append(tables, t)
		}
	}
	if len(tables) == 0 {
		return nil, network.Errorf(network.CodeBadInput,
			"there is no header with a column node, and any of supply, demand, capacity and cost")
	}
	return tables, nil
}

// nodeTable reads tables of nodes into a network that has its arcs.
type nodeTable struct {
	*table
	n       *namedNetwork
	entered []bool          // by node, whether an arc enters it
	given   map[[2]int]bool // the nodes and columns that have had a value
	sums    [nodeCost + 1]network.Decimal
}

func readNodeTables(s *source, n *namedNetwork, tables []*table) error {
	r := &nodeTable{n: n, entered: make([]bool, n.Nodes()), given: map[[2]int]bool{}}
	for a, head := range n.Head {
		r.entered[head] = true
		r.entered[n.Tail[a]] = r.entered[n.Tail[a]] || n.Undirected
	}
	for _, t := range tables {
		r.table, r.sums = t, [nodeCost + 1]network.Decimal{}
		r.placeLabel()
		if err := t.begin(s); err != nil {
			return err
		}
		if !t.has(nodeLabel) {
			return t.lacks("the table has no column node")
		}
		if err := t.each(r.take); err != nil {
			return err
		}
		s.layout.noteStyle(&t.style)
	}
	return nil
}

// placeLabel picks the column that names the nodes. A sheet may have an id, a name and a city; the arcs show which they use.
func (r *nodeTable) placeLabel() {
	r.at = slices.Repeat([]int{-1}, len(r.columns))
	best := 0
	for i, key := range r.header.keys() {
		if slices.ContainsFunc(r.columns, func(c column) bool { return c.numeric && (c.isMeant(key) || c.isGuessed(key)) }) {
			continue
		}
		known := map[string]bool{}
		for _, row := range r.below() {
			if name, _ := text.UTF8(row.cell(i)); r.n.has(name) {
				known[name] = true
			}
		}
		score := 2 * len(known)
		if r.columns[nodeLabel].isMeant(key) {
			score = 2*score + 1 // Another column, such as a row's number, may match by chance.
		}
		if score > best {
			r.at[nodeLabel], best = i, score
		}
	}
}

func (r *nodeTable) take() error {
	name, label := r.name(nodeLabel), r.cells[r.first()]
	switch known := r.n.has(name); {
	case known:
	case isTotals(label) || isTotals(r.cell(nodeLabel)) || name == "" && r.holdsSums():
		r.skip("totals")
		return nil
	case isNote(label) && !slices.ContainsFunc(r.cells, isNumber) || r.isLone() && !isNumber(label):
		r.skip("a note, or a node that has no arc")
		return nil
	case name == "":
		return r.errorIn(nodeLabel, "the row has no node")
	}
	v, _ := r.n.node(name)
	if r.layout != nil {
		r.carry(&r.layout.nodes, v)
	}
	return cmp.Or(r.admitSize(int64(r.n.Nodes()), int64(r.n.Arcs())), r.supply(v), r.throughput(v))
}

// holdsSums reports whether a row with no label has the sum of the supplies or of the demands above it.
func (r *nodeTable) holdsSums() bool {
	return slices.ContainsFunc([]int{nodeSupply, nodeDemand}, func(c int) bool {
		sum, err := r.number(c)
		return err == nil && sum.Sign() != 0 && sum.Cmp(r.sums[c]) == 0
	})
}

// optional is amount for a column that some kinds of site mark as not applicable.
func (r *nodeTable) optional(c int) (network.Decimal, error) {
	if notApplicable().Match(r.cell(c)) {
		r.warnOfSomeAt(r.at[c], "the %s %q is read as 0", r.columns[c].name(), r.cell(c))
		return network.Decimal{}, nil
	}
	return r.amount(c)
}

// once refuses a second value for a node in a column.
func (r *nodeTable) once(v, c int) error {
	if r.given[[2]int{v, c}] {
		return r.errorIn(c, "%.40q has a %s already; give each node one row", r.n.Names[v], r.columns[c].name())
	}
	r.given[[2]int{v, c}] = true
	return nil
}

func (r *nodeTable) supply(v int) error {
	var net network.Decimal
	for _, c := range []int{nodeSupply, nodeDemand} {
		amount, err := r.optional(c)
		switch {
		case err != nil:
			return err
		case amount.Sign() == 0:
			continue
		case amount.Sign() < 0 && c == nodeDemand && r.has(nodeSupply):
			return r.errorIn(c, "the demand %v is negative, which could mean a demand or a supply; write it with no sign", amount)
		}
		if err := r.once(v, c); err != nil {
			return err
		}
		r.sums[c] = r.sums[c].Add(amount)
		if c == nodeDemand {
			amount = network.Decimal{}.Sub(amount)
		}
		net = net.Add(amount)
	}
	if net.Sign() != 0 && r.n.Supply.At(v).Sign() != 0 {
		r.warnOfSome("%.40q has a supply or a demand already; the two are added", r.n.Names[v])
	}
	r.n.Supply.Set(v, r.n.Supply.At(v).Add(net))
	return nil
}

func (r *nodeTable) throughput(v int) error {
	capacity, none, capacityErr := r.limit(nodeCapacity)
	cost, costErr := r.optional(nodeCost)
	switch err := cmp.Or(capacityErr, costErr); {
	case err != nil || none && cost.Sign() == 0:
		return err
	case capacity.Sign() < 0:
		return r.errorIn(nodeCapacity, "the capacity %v is negative", capacity)
	case v >= len(r.entered) || !r.entered[v]:
		r.warnOfSome("no arc leads to %.40q, and its capacity and cost apply only to what enters over arcs; "+
			"what a node can make is its supply", r.n.Names[v])
	}
	if err := r.once(v, nodeCapacity); err != nil {
		return err
	}
	r.n.Throughputs = append(r.n.Throughputs, network.Throughput{Node: v, Capacity: capacity, Uncapacitated: none, Cost: cost})
	return nil
}

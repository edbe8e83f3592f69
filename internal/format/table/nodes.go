package table

import (
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// IsNodeHeader reports whether a row has a heading for the nodes, and one for some number of theirs.
func IsNodeHeader(r grid.Row, columns []column) bool {
	keys := KeysOf(r)
	return IsHeader(r, columns) && slices.ContainsFunc(columns, func(c column) bool {
		return c.numeric && (slices.ContainsFunc(keys, c.IsMeant) || slices.ContainsFunc(keys, c.isGuessed))
	})
}

// IsLooseNodeHeader is isNodeHeader for a file that is known to hold nodes, whatever it calls them.
func IsLooseNodeHeader(r grid.Row, columns []column) bool {
	keys := KeysOf(r)
	return len(keys) > 1 && (slices.ContainsFunc(keys, columns[nodeSupply].IsMeant) ||
		slices.ContainsFunc(keys, columns[nodeDemand].IsMeant))
}

// nodeTable reads tables of nodes into a network that has its arcs.
type nodeTable struct {
	*Table
	n       *format.Named
	entered []bool          // by node, whether an arc enters it
	given   map[[2]int]bool // the nodes and columns that have had a value
	sums    [nodeCost + 1]network.Decimal
}

// ReadNodes reads tables of nodes into a network that has its arcs.
func ReadNodes(s *format.Source, n *format.Named, tables []*Table) error {
	r := &nodeTable{n: n, entered: make([]bool, n.Nodes()), given: map[[2]int]bool{}}
	for a, head := range n.Head {
		r.entered[head] = true
		r.entered[n.Tail[a]] = r.entered[n.Tail[a]] || n.Undirected
	}
	for _, t := range tables {
		r.Table, r.sums = t, [nodeCost + 1]network.Decimal{}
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
		s.Layout.NoteStyle(t.style.Separator, t.style.Mark)
	}
	return nil
}

// placeLabel picks the column that names the nodes. A sheet may have an id, a name and a city; the arcs show which they use.
func (r *nodeTable) placeLabel() {
	r.at = slices.Repeat([]int{-1}, len(r.columns))
	best := 0
	for i, key := range KeysOf(r.Header) {
		if slices.ContainsFunc(r.columns, func(c column) bool { return c.numeric && (c.IsMeant(key) || c.isGuessed(key)) }) {
			continue
		}
		known := map[string]bool{}
		for _, row := range r.below() {
			if name, _ := text.UTF8(row.Cell(i)); r.n.Has(name) {
				known[name] = true
			}
		}
		score := 2 * len(known)
		if r.columns[nodeLabel].IsMeant(key) {
			score = 2*score + 1 // Another column, such as a row's number, may match by chance.
		}
		if score > best {
			r.at[nodeLabel], best = i, score
		}
	}
}

func (r *nodeTable) take() error {
	name, label := r.name(nodeLabel), r.Cells[r.First()]
	switch known := r.n.Has(name); {
	case known:
	case IsTotals(label) || IsTotals(r.cell(nodeLabel)) || name == "" && r.holdsSums():
		r.skip("totals")
		return nil
	case IsNote(label) && !slices.ContainsFunc(r.Cells, grid.IsNumber) || r.IsLone() && !grid.IsNumber(label):
		r.skip("a note, or a node that has no arc")
		return nil
	case name == "":
		return r.errorIn(nodeLabel, "the row has no node")
	}
	v, _ := r.n.Node(name)
	if r.Layout != nil {
		r.carry(&r.Layout.Nodes, v)
	}
	return cmp.Or(r.AdmitSize(int64(r.n.Nodes()), int64(r.n.Arcs())), r.supply(v), r.throughput(v))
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
	if grid.NotApplicable().Match(r.cell(c)) {
		r.WarnOfSomeAt(r.at[c], "the %s %q is read as 0", r.columns[c].name(), r.cell(c))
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
		r.WarnOfSome("%.40q has a supply or a demand already; the two are added", r.n.Names[v])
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
		r.WarnOfSome("no arc leads to %.40q, and its capacity and cost apply only to what enters over arcs; "+
			"what a node can make is its supply", r.n.Names[v])
	}
	if err := r.once(v, nodeCapacity); err != nil {
		return err
	}
	r.n.Throughputs = append(r.n.Throughputs, network.Throughput{Node: v, Capacity: capacity, Uncapacitated: none, Cost: cost})
	return nil
}

package table

import (
	"cmp"
	"maps"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// nodeTable reads tables of nodes into a network that has its arcs.
type nodeTable struct {
	*Table
	n        *format.Named
	entered  []bool              // by node, whether an arc enters it
	given    map[[2]int]bool     // the nodes and columns that have had a value
	givenFor map[givenValue]bool // the same by commodity and period
	holder   holding             // of the current row
	sums     record              // of the supplies and the demands so far
}

type givenValue struct {
	holding
	column int
}

// ReadNodes reads tables of nodes into a network that has its arcs.
func ReadNodes(n *format.Named, tables ...*Table) error {
	r := &nodeTable{n: n, entered: make([]bool, n.Nodes()), given: map[[2]int]bool{}, givenFor: map[givenValue]bool{}}
	for a, head := range n.Head {
		r.entered[head] = true
		if n.Undirected && (n.OneWay == nil || !n.OneWay[a]) {
			r.entered[n.Tail[a]] = true
		}
	}
	for _, t := range tables {
		r.Table, r.sums = t, record{}
		if t.Planning.Listed == nil {
			t.Planning.Listed = map[int]bool{}
		}
		r.placePeriods()
		if t.listing == nil {
			r.presetLabel()
		}
		if err := t.begin(); err != nil {
			return err
		}
		if err := r.beginPeriods(); err != nil {
			return err
		}
		if !t.has(nodeLabel) {
			return t.lacks(nodeLabel, "the table has no column node")
		}
		if err := t.each(r.take); err != nil {
			return err
		}
	}
	return nil
}

// presetLabel picks the column that names the nodes. A sheet may have an id, a name and a city; the arcs show which they use.
func (r *nodeTable) presetLabel() {
	best := 0
	for i, key := range r.keys {
		holdsNumbers := slices.ContainsFunc(r.columns, func(c column) bool { return c.numeric && c.mayBeMeant(key) })
		holdsNumbers = holdsNumbers || slices.ContainsFunc(r.periodCells, func(c periodCell) bool { return c.place == i })
		if holdsNumbers || slices.Contains(slices.Collect(maps.Values(r.guessed)), i) {
			continue
		}
		known := map[string]bool{}
		for _, row := range r.below() {
			if name, _ := text.UTF8(row.Cell(i)); r.n.Has(name) {
				known[name] = true
			}
		}
		score := 2 * len(known)
		if r.columns[nodeLabel].isMeant(key) {
			score = 2*score + 1 // Another column, such as a row's number, may match by chance.
		}
		isScope := commodityColumn.isMeant(key) || periodColumn.isMeant(key)
		if isScope && slices.ContainsFunc(r.keys, r.columns[nodeLabel].isMeant) {
			score = min(score, 2) // Commodities and periods may be numbered as nodes are.
		}
		if score > best {
			r.preset, best = map[int]int{nodeLabel: i}, score
		}
	}
}

func (r *nodeTable) take() error {
	name, err := r.field(nodeLabel).name()
	switch label := r.Cells[r.First()]; {
	case err != nil:
		return err
	case r.n.Has(name) && r.isSubtotal():
		r.skip("totals")
		return nil
	case r.n.Has(name):
	case grid.IsTotals(label) || grid.IsTotals(r.cell(nodeLabel)) || name == "" && r.holdsSums():
		r.skip("totals")
		return nil
	case grid.IsNote(label) && !slices.ContainsFunc(r.Cells, grid.IsNumber) || r.IsLone() && !grid.IsNumber(label):
		r.skip("a note, or a node that has no arc")
		return nil
	case name == "":
		return r.field(nodeLabel).errorf("the row has no node")
	}
	v, _ := r.n.Node(name)
	if r.Layout != nil {
		r.carry(&r.Layout.Nodes, v)
	}
	row := newNodeRecord(v)
	if err := cmp.Or(r.AdmitSize(int64(r.n.Nodes()), int64(r.n.Arcs())), r.read(&row, false)); err != nil {
		return err
	}
	isForPlan := r.hasAny(nodeCommodity, nodeOpeningStock) || row.supply.Sign() != 0 && row.demand.Sign() != 0
	if err := r.add(v, &row, isForPlan); err != nil {
		return err
	}
	return r.takePeriods(v, row.sharing.Commodity)
}

// isSubtotal reports whether a node's row adds up its periods.
func (r *nodeTable) isSubtotal() bool {
	cell := r.cell(nodePeriod)
	return len(cell) > len("all") && cell[0]-'0' > 9 && grid.IsTotals(cell)
}

func newNodeRecord(v int) record {
	return record{throughput: network.Throughput{Node: v, Uncapacitated: true}}
}

// add puts a node's row into the plain network, and keeps it for a multiflow. It may keep it for a plan too.
func (r *nodeTable) add(v int, row *record, isForPlan bool) error {
	hasCost := grid.IsNumber(r.cell(nodeCost))
	r.noteNode(nodeCommodity, format.NodeRow{
		Throughput: row.throughput, Commodity: row.sharing.Commodity, Supply: row.supply.Sub(row.demand), HasCost: hasCost,
	})
	r.holder = holding{v, text.NameKey(row.sharing.Commodity), row.sharing.Period.Text}
	throughputs := len(r.n.Throughputs)
	if err := cmp.Or(r.addSupply(v, row), r.addThroughput(row.throughput)); err != nil || !isForPlan {
		return err
	}
	if hasCost {
		row.site.Cost = new(row.throughput.Cost)
	}
	if !row.throughput.Uncapacitated {
		row.site.Capacity = new(row.throughput.Capacity)
	} else if row.sharing.Period.Text != "" && !r.field(nodeCapacity).isBlank() {
		row.site.Capacity = new(infinite)
	}
	if len(r.n.Throughputs) > throughputs {
		r.Planning.Listed[throughputs] = true
	}
	r.noteSite(v, row, nodeSupply, nodeDemand, nodePeriod)
	return nil
}

// holdsSums reports whether a row with no label has the sum of the supplies or of the demands above it.
func (r *nodeTable) holdsSums() bool {
	isSum := func(c int, above network.Decimal) bool {
		sum, err := r.field(c).number()
		return err == nil && sum.Sign() != 0 && sum.Cmp(above) == 0
	}
	return isSum(nodeSupply, r.sums.supply) || isSum(nodeDemand, r.sums.demand)
}

// once refuses a second value for a node in a column, if the row has one.
func (r *nodeTable) once(v, c int, hasValue bool) error {
	if !hasValue {
		return nil
	}
	repeated := func() error {
		what := r.columns[c].name()
		if c == nodeCapacity { // The two make one throughput.
			what = "capacity or a cost"
		}
		return r.field(c).errorf("%.40q has a %s already; give each node one row%s", r.n.Names[v], what, r.rowsAllowed())
	}
	value, inAnyPeriod := givenValue{r.holder, c}, givenValue{holding{v, r.holder.commodity, "*"}, c}
	switch {
	case r.givenFor[value]:
		return repeated()
	case r.givenFor[inAnyPeriod]:
		r.unlessTimed(repeated)
	case r.given[[2]int{v, c}]:
		r.unlessShared(repeated)
	}
	r.given[[2]int{v, c}], r.givenFor[value], r.givenFor[inAnyPeriod] = true, true, true
	return nil
}

func (r *nodeTable) rowsAllowed() string {
	switch {
	case r.holder.period != "" && r.holder.commodity != "":
		return " for each period and commodity"
	case r.holder.period != "":
		return " for each period"
	case r.has(nodeCommodity):
		return " for each commodity"
	}
	return ""
}

func (r *nodeTable) addSupply(v int, row *record) error {
	if row.demand.Sign() < 0 && r.has(nodeSupply) {
		return r.field(nodeDemand).errorf("the demand %v is negative, which could mean a demand or a supply; "+
			"write it with no sign", row.demand)
	}
	if err := cmp.Or(r.once(v, nodeSupply, row.supply.Sign() != 0), r.once(v, nodeDemand, row.demand.Sign() != 0)); err != nil {
		return err
	}
	r.sums.supply, r.sums.demand = r.sums.supply.Add(row.supply), r.sums.demand.Add(row.demand)
	net := row.supply.Sub(row.demand)
	if net.Sign() != 0 && r.n.Supply.At(v).Sign() != 0 && row.sharing.Commodity == "" && len(r.Planning.Periods) == 0 &&
		row.sharing.Period.Text == "" {
		r.WarnOfSome("%.40q has a supply or a demand already; the two are added", r.n.Names[v])
	}
	r.n.Supply.Set(v, r.n.Supply.At(v).Add(net))
	return nil
}

func (r *nodeTable) addThroughput(t network.Throughput) error {
	switch {
	case t.Uncapacitated && t.Cost.Sign() == 0:
		return nil
	case t.Capacity.Sign() < 0:
		return r.field(nodeCapacity).errorf("the capacity %v is negative", t.Capacity)
	case t.Node >= len(r.entered) || !r.entered[t.Node]:
		r.WarnOfSome("no arc leads to %.40q, and its capacity and cost apply only to what enters over arcs; "+
			"what a node can make is its supply", r.n.Names[t.Node])
	}
	r.n.Throughputs = append(r.n.Throughputs, t)
	return r.once(t.Node, nodeCapacity, true)
}

package table

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/grid"
	"github.com/flowd-engine/flowd/network"
)

// arcTable reads tables of arcs into one network.
type arcTable struct {
	*Table
	n        *format.Named
	record   record // of the current row
	supplied map[holding]bool
	// earlier has the ends of the arcs of earlier tables, and earlierForAll of those among them that name no commodity.
	earlier, earlierForAll map[[2]int]bool
	// doubtful has the rows that give totals, unless a node turns out to have their name.
	doubtful []doubtfulRow
	// givesTerms says that the table has no costs, and only limits the arcs of others in some periods.
	givesTerms bool
	twoWay     []int // the arcs that may be used either way
}

// holding is a node with a commodity and a period, or with none.
type holding struct {
	node              int
	commodity, period string
}

type doubtfulRow struct {
	name, warning string
	supply        network.Decimal
}

// ReadArcs reads into a network one table, or the several sheets over which a workbook spreads its arcs.
func ReadArcs(n *format.Named, tables ...*Table) (network.Problem, error) {
	r := &arcTable{n: n, supplied: map[holding]bool{}, earlier: map[[2]int]bool{}, earlierForAll: map[[2]int]bool{}}
	for _, t := range tables {
		if err := r.readTable(t); err != nil {
			return nil, err
		}
	}
	for _, row := range r.doubtful {
		if n.Has(row.name) {
			v, _ := n.Node(row.name)
			r.addSupply(holding{node: v}, row.supply)
		} else {
			r.Warnings = append(r.Warnings, row.warning)
		}
	}
	if n.Nodes() == 0 && r.listing == nil {
		return nil, r.Errorf("the table has a header but no arcs")
	}
	r.setDirections()
	return r.Keep(n), nil
}

func (r *arcTable) readTable(t *Table) error {
	r.Table = t
	for a, tail := range r.n.Tail {
		ends := [2]int{int(tail), int(r.n.Head[a])}
		r.earlier[ends] = true
		if a >= len(t.Sharing.Arcs) || t.Sharing.Arcs[a].Commodity+t.Sharing.Arcs[a].Period.Text == "" {
			r.earlierForAll[ends] = true
		}
	}
	if err := t.begin(); err != nil {
		return err
	}
	r.givesTerms = !t.has(arcCost) && r.n.Arcs() > 0 && t.LimitsPeriods()
	if !t.has(arcCost) && !t.MaxFlow && !t.isSparse() && !r.givesTerms {
		return t.lacks(arcCost, "the table has no column cost, or weight, and no source and sink ask for a maximum flow")
	}
	return t.each(r.take)
}

// take reads a row: an arc, a node's supply, totals or a note.
func (r *arcTable) take() error {
	if err := r.AdmitSize(int64(r.n.Nodes()), int64(r.n.Arcs())); err != nil {
		return err
	}
	r.record = record{arc: network.Arc{Uncapacitated: true}, twoWay: r.listing != nil && r.listing.Undirected}
	from, to := r.cell(arcFrom), r.cell(arcTo)
	switch label := r.Cells[r.First()]; {
	case len(from) > 0 && len(to) > 0 && (r.listing != nil || !r.isSubtotal()):
		return r.arc()
	case grid.IsTotals(label) || grid.IsTotals(from) || grid.IsTotals(to):
		r.totals()
		return nil
	case r.isAside(label):
		r.skip("a note")
		return nil
	case len(from) == 0 && len(to) == 0 && r.holdsSums():
		r.skip("totals")
		return nil
	case len(from) == 0:
		return r.field(arcFrom).errorf("the row has no from; if it is that of the row above, fill it in")
	}
	return r.supply()
}

// isAside reports whether a row that is no arc is a note.
// A lone cell under from may be the start of an arc, unless it stands apart.
func (r *arcTable) isAside(label []byte) bool {
	if grid.IsNote(label) && !slices.ContainsFunc(r.Cells, grid.IsNumber) {
		return true
	}
	standsApart := r.afterGap || r.First() != r.at[arcFrom]
	return r.IsLone() && standsApart && !grid.IsNumber(label) && !r.n.Has(r.Decode(label))
}

// isSubtotal reports whether a row with both ends only adds up others, as "Leeds, Total" with no cost does.
func (r *arcTable) isSubtotal() bool {
	from, to := r.cell(arcFrom), r.cell(arcTo)
	if r.has(arcCost) && len(r.cell(arcCost)) == 0 {
		return grid.IsTotals(from) || grid.IsTotals(to)
	}
	return bytes.EqualFold(from, to) && grid.IsTotals(from)
}

func (r *arcTable) totals() {
	err := r.read(&r.record, true)
	supply := r.record.supply.Sub(r.record.demand)
	if err != nil || supply.Sign() == 0 || len(r.cell(arcTo)) > 0 {
		r.skip("totals")
		return
	}
	warning := r.Locate(format.WholeRow, "the row is read as totals, and is not used")
	r.doubtful = append(r.doubtful, doubtfulRow{r.field(arcFrom).spelling(), warning, supply})
}

// holdsSums reports whether a row with no label has the sum of the capacities or of the costs above it.
func (r *arcTable) holdsSums() bool {
	isSum := func(c int, values *network.Vector) bool {
		sum, err := r.field(c).number()
		return err == nil && sum.Cmp(values.Sum()) == 0
	}
	return r.n.Arcs() > 1 && (isSum(arcCapacity, &r.n.Upper) || isSum(arcCost, &r.n.Cost))
}

// supply reads a row that has a from and no to.
func (r *arcTable) supply() error {
	if err := r.read(&r.record, true); err != nil {
		return err
	}
	isFilled := false
	for c, column := range r.columns {
		cell := r.cell(c)
		isFilled = isFilled || column.ofNode && column.numeric && len(cell) > 0
		isArcs := !column.ofNode && (column.numeric || c == arcBreaks)
		if isArcs && len(bytes.Trim(cell, "0.,")) > 0 && !grid.IsDash(cell) && !grid.IsMissing(cell) {
			return r.field(arcTo).errorf("the row has a %s but no to", column.name())
		}
	}
	if !isFilled {
		return r.lacks(arcSupply, "the row has neither a to nor a supply")
	}
	v, err := r.field(arcFrom).node(r.n)
	if err != nil {
		return err
	}
	supply, commodity := r.record.supply.Sub(r.record.demand), r.record.sharing.Commodity
	r.addSupply(holding{v, commodity, r.record.sharing.Period.Text}, supply)
	if r.has(arcCommodity) || r.has(arcPeriod) {
		r.noteSite(v, &r.record, arcSupply, arcDemand, arcPeriod)
	}
	unlimited := network.Throughput{Node: v, Uncapacitated: true}
	r.noteNode(arcCommodity, format.NodeRow{Throughput: unlimited, Commodity: commodity, Supply: supply})
	if r.Layout != nil {
		r.carry(&r.Layout.Nodes, v)
	}
	return nil
}

func (r *arcTable) addSupply(h holding, supply network.Decimal) {
	v := h.node
	if r.supplied[h] {
		r.WarnOfSome("%.40q has a supply already; the two are added", r.n.Names[v])
	}
	r.supplied[h] = true
	r.n.Supply.Set(v, r.n.Supply.At(v).Add(supply))
}

func (r *arcTable) arc() error {
	arc := &r.record.arc
	var tailErr, headErr error
	arc.Tail, tailErr = r.field(arcFrom).node(r.n)
	arc.Head, headErr = r.field(arcTo).node(r.n)
	if err := cmp.Or(tailErr, headErr, r.read(&r.record, false)); err != nil {
		return err
	}
	if r.record.supply.Sign() != 0 || r.record.demand.Sign() != 0 {
		return r.Errorf("an arc's row has a supply or a demand; give it a row of its own with an empty to, or a table of nodes")
	}
	switch ends := [2]int{arc.Tail, arc.Head}; {
	case !r.earlier[ends]:
	case r.record.sharing.Period.Text != "" && r.record.sharing.Commodity == "":
		r.unlessTimed(r.repeatedArc)
	case r.record.sharing.Commodity != "" || !r.earlierForAll[ends]:
		r.unlessShared(r.repeatedArc)
	default:
		return r.repeatedArc()
	}
	if err := r.settleBounds(arc); err != nil {
		return err
	}
	if r.record.twoWay {
		r.twoWay = append(r.twoWay, r.n.Arcs())
	}
	if r.Layout != nil {
		r.carry(&r.Layout.Arcs, r.n.Arcs())
	}
	r.noteArc()
	r.n.AddArc(*arc)
	return nil
}

func (r *arcTable) repeatedArc() error {
	return r.Errorf("an earlier sheet too has an arc from %.40q to %.40q; if the sheets are alternatives, hide all but one",
		r.n.Names[r.record.arc.Tail], r.n.Names[r.record.arc.Head])
}

// settleBounds holds an arc's bounds to each other, and to a cost that forbids it.
func (r *arcTable) settleBounds(arc *network.Arc) error {
	if !arc.Uncapacitated {
		upper := arc.Upper
		arc.Upper = network.Decimal{}
		if err := r.SetCapacity(arc, upper); err != nil {
			return err
		}
		if arc.Uncapacitated {
			r.WarnOfSome("the capacity -1 is read as no limit")
		}
	}
	if !arc.Forbidden {
		return nil
	}
	if err := format.Forbid(arc); err != nil {
		return r.field(arcCost).errorf("%w", err)
	}
	return nil
}

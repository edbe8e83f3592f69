package solution

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// Table is one table of a solution. A cell is a string, a [network.Decimal] or nil.
type Table struct {
	Name     string
	Headings []string
	Rows     iter.Seq[[]any]
}

// plan is a network's solution, in the terms of its file.
type plan struct {
	*Writer
	n          *network.Network
	r          *network.Result
	throughput map[int]int // by node, its place in n.Throughputs
	senders    int         // a matrix's rows, or 0
}

func newPlan(l *Writer, problem network.Problem, r *network.Result) *plan {
	p := &plan{Writer: l, n: AsArcs(problem), r: r, throughput: map[int]int{}}
	if l.Matrix != nil {
		p.senders = l.Matrix.Senders
	}
	for k, t := range p.n.Throughputs {
		p.throughput[t.Node] = k
	}
	return p
}

// AsArcs returns a network or a matrix as a network, and any other problem as nil.
func AsArcs(problem network.Problem) *network.Network {
	if m, ok := problem.(*network.Matrix); ok {
		return m.Network()
	}
	n, _ := problem.(*network.Network)
	return n
}

// Name returns a node's name as the file has it.
func (p *plan) name(v int) string {
	if p.senders == 0 {
		return format.NodeName(p.n, v)
	}
	side, names, i := "row", p.Matrix.RowNames, v
	if v >= p.senders {
		i -= p.senders
	}
	if v >= p.senders != p.Matrix.Transposed {
		side, names = "column", p.Matrix.ColumnNames
	}
	if names == nil {
		return fmt.Sprint(side, " ", i+1)
	}
	return names[i]
}

// reducedCost is what one more unit from tail to head would add to the objective, at the nodes' prices.
func (p *plan) reducedCost(cost network.Decimal, tail, head int) network.Decimal {
	headPrice := p.r.Prices.At(head)
	if k, limited := p.throughput[head]; limited {
		headPrice = p.r.Added.Prices.At(k)
	}
	return cost.Sub(p.r.Prices.At(tail)).Add(headPrice)
}

func (p *plan) arcTable() Table {
	headings := []string{"from", "to", "flow", "capacity", "slack", "cost", "reduced_cost", "total_cost"}
	return Table{"Lanes", withCarried(headings, p.Arcs.Headings), func(yield func([]any) bool) {
		for a := range p.n.Arcs() {
			isIdlePair := p.senders > 0 && p.r.Flows.At(a).Sign() == 0
			if !isIdlePair && !yield(append(p.arcRow(a), p.Arcs.Row(a)...)) {
				return
			}
		}
	}}
}

func (p *plan) arcRow(a int) []any {
	arc, flow := p.n.Arc(a), p.r.Flows.At(a)
	if given, isForbidden := p.n.Forbidden[a]; isForbidden { // The network holds it as a free arc with no capacity.
		arc = given
	}
	load, reduced := flow, p.reducedCost(arc.Cost, arc.Tail, arc.Head)
	if p.r.Undirected || p.n.OneWay != nil && !p.n.OneWay[a] { // The reduced cost is that of the better direction.
		load = slices.MaxFunc([]network.Decimal{flow, network.Decimal{}.Sub(flow)}, network.Decimal.Cmp)
		reduced = slices.MinFunc([]network.Decimal{reduced, p.reducedCost(arc.Cost, arc.Head, arc.Tail)}, network.Decimal.Cmp)
	}
	cells := []any{p.name(arc.Tail), p.name(arc.Head), flow, nil, nil, arc.Cost, reduced, arc.Cost.Mul(load)}
	if !arc.Uncapacitated {
		cells[3], cells[4] = arc.Upper, arc.Upper.Sub(load)
	}
	if p.n.Convex() { // The cost of a unit is not the whole story.
		cells[6], cells[7] = nil, nil
	}
	if arc.Forbidden {
		cells[5], cells[6] = "inf", nil
	}
	return cells
}

func (p *plan) nodeTable() Table {
	headings := []string{"site", "price"}
	if p.r.Unrouted.Len() > 0 {
		headings = append(headings, "unrouted")
	}
	headings = append(headings, "supply")
	if len(p.n.Throughputs) > 0 {
		headings = append(headings, "throughput", "capacity", "slack", "cost", "reduced_cost", "total_cost")
	}
	return Table{"Sites", withCarried(headings, p.Nodes.Headings), func(yield func([]any) bool) {
		for v := range p.n.Nodes() {
			cells := p.nodeRow(v)
			if !yield(slices.Concat(cells, make([]any, len(headings)-len(cells)), p.Nodes.Row(v))) {
				return
			}
		}
	}}
}

func (p *plan) nodeRow(v int) []any {
	cells := []any{p.name(v), p.r.Prices.At(v)}
	if p.r.Unrouted.Len() > 0 {
		cells = append(cells, p.r.Unrouted.At(v))
	}
	cells = append(cells, p.n.Supply.At(v))
	k, limited := p.throughput[v]
	if !limited {
		return cells
	}
	t, flow := p.n.Throughputs[k], p.r.Added.Flows.At(k)
	var capacity, slack any
	if !t.Uncapacitated {
		capacity, slack = t.Capacity, t.Capacity.Sub(flow)
	}
	reduced := t.Cost.Sub(p.r.Added.Prices.At(k)).Add(p.r.Prices.At(v))
	return append(cells, flow, capacity, slack, t.Cost, reduced, t.Cost.Mul(flow))
}

// withCarried adds the user's headings to flowd's. One that flowd too may write gets a suffix, as do any reserved ones.
func withCarried(own, carried []string, reserved ...string) []string {
	const written = "from to site flow price unrouted capacity slack cost reduced_cost total_cost supply throughput"
	all, taken := slices.Clone(own), map[string]bool{}
	reserved = append(strings.Fields(written), reserved...)
	for _, heading := range carried {
		for slices.Contains(reserved, strings.ToLower(heading)) || taken[heading] {
			heading += " (input)"
		}
		all, taken[heading] = append(all, heading), true
	}
	return all
}

// combined is the arcs and then the nodes in one table. As in a problem's table, a node's row has an empty to.
func (p *plan) combined() Table {
	parts := []Table{p.arcTable(), p.nodeTable()}
	parts[1].Headings[0] = "from"
	headings := []string{"from", "to", "flow", "price"}
	if p.r.Unrouted.Len() > 0 {
		headings = append(headings, "unrouted")
	}
	own := [...]int{len(parts[0].Headings) - len(p.Arcs.Headings), len(parts[1].Headings) - len(p.Nodes.Headings)}
	arcs, nodes := parts[0].Headings, parts[1].Headings
	return stacked(slices.Concat(headings, arcs[:own[0]], nodes[:own[1]], arcs, nodes), parts)
}

// stacked puts tables one below another. Their columns are in the order in which their headings first appear in a list.
func stacked(order []string, parts []Table) Table {
	var headings []string
	placeOf := map[string]int{}
	for _, heading := range order {
		if _, placed := placeOf[heading]; !placed {
			placeOf[heading], headings = len(headings), append(headings, heading)
		}
	}
	return Table{"Plan", headings, func(yield func([]any) bool) {
		for _, part := range parts {
			places := make([]int, len(part.Headings))
			for k, heading := range part.Headings {
				places[k] = placeOf[heading]
			}
			for cells := range part.Rows {
				spread := make([]any, len(headings))
				for k, cell := range cells {
					spread[places[k]] = cell
				}
				if !yield(spread) {
					return
				}
			}
		}
	}}
}

// flowMatrix has the flows where the file has the costs. A forbidden pair's cell is empty. A bare matrix comes back bare.
func (p *plan) flowMatrix() Table {
	rows, columns := p.senders, p.n.Nodes()-p.senders
	if p.Matrix.Transposed {
		rows, columns = columns, rows
	}
	arcs := slices.Repeat([]int32{-1}, rows*columns)
	for a, tail := range p.n.Tail {
		row, column := int(tail), int(p.n.Head[a])-p.senders
		if p.Matrix.Transposed {
			row, column = column, row
		}
		arcs[row*columns+column] = int32(a)
	}
	var headings []string
	if p.Matrix.RowNames != nil {
		headings = append([]string{p.Matrix.Corner}, p.Matrix.ColumnNames...)
	}
	return Table{"Plan", headings, func(yield func([]any) bool) {
		for row := range rows {
			var cells []any
			if headings != nil {
				cells = append(cells, p.Matrix.RowNames[row])
			}
			for _, a := range arcs[row*columns:][:columns] {
				var flow any
				if a >= 0 {
					flow = p.r.Flows.At(int(a))
				}
				cells = append(cells, flow)
			}
			if !yield(cells) {
				return
			}
		}
	}}
}

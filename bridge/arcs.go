package bridge

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"strings"

	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

const (
	arcFrom = iota
	arcTo
	arcCost
	arcCapacity
	arcLower
	arcSupply
	arcDemand
	arcQuadratic
	arcBreaks
)

var arcColumns = []column{
	arcFrom: {
		names: "from source src tail origin start fromnode startnode u", needed: true,
		phrases: phrases(`(ship|ships|shipped)?(from|origin|source)` + placeWords),
	},
	arcTo: {
		names: "to target dst dest head destination end sink tonode endnode v", needed: true,
		phrases: phrases(`(ship|ships|shipped)?(to|destination|dest|target)` + placeWords),
	},
	arcCost: {
		names: "cost weight unitcost costperunit costs", numeric: true,
		phrases: phrases(arcWords + `(per)?(unit)?(shipping|transport|transportation|freight|delivery|variable)?costs?` +
			currencyWords + `((per)?` + goodsWords + `)?` + currencyWords),
	},
	arcCapacity: {
		names: "capacity cap upper upperbound ub max maxflow maximum", numeric: true,
		phrases: phrases(
			`(max|maximum|upper)`+arcWords+amountWords+measureWords,
			arcWords+`(daily|weekly|monthly|flow)?(capacity|capacities|cap)(max|maximum|limit)?`+measureWords,
			`flow(limit|max)`),
	},
	arcLower: {
		names: "lower lowerbound low lb min minflow minimum", numeric: true,
		phrases: phrases(`(min|minimum|lower)`+arcWords+amountWords+measureWords, `(flow|capacity|cap)(min|minimum)`),
	},
	arcSupply: {
		names: "supply netsupply", numeric: true,
		phrases: phrases(`(node|site|available)?(supply|supplies)(quantity|qty|amount)?` + measureWords),
	},
	arcDemand: {
		names: "demand", numeric: true,
		phrases: phrases(`(node|site|customer|net)?demands?(quantity|qty|amount)?` + measureWords),
	},
	arcQuadratic: {names: "quadratic quadraticcost", numeric: true},
	arcBreaks:    {names: "breaks"},
}

type arcTable struct {
	*table
	n        namedNetwork
	supplied map[int]bool
}

func readArcTable(t *table) (network.Problem, error) {
	if !t.has(arcCost) {
		return nil, t.lacks("the table has no column cost, or weight")
	}
	r := &arcTable{table: t, supplied: map[int]bool{}}
	for {
		ok, err := t.next()
		if err == nil && !ok {
			break
		}
		if err := cmp.Or(err, t.admitSize(int64(r.n.Nodes()), int64(r.n.Arcs()))); err != nil {
			return nil, err
		}
		if err := r.row(); err != nil {
			return nil, err
		}
	}
	if r.n.Nodes() == 0 {
		return nil, t.errorf("the table has a header but no rows")
	}
	return r.n.finish(t.source), nil
}

func (r *arcTable) node(c int) int {
	name := r.decode(r.cell(c))
	if bare, ok := strings.CutPrefix(name, "'"); ok && escapeFormula(bare) != bare {
		name = bare
	}
	v, _ := r.n.node(name)
	return v
}

// numbers reads some columns, of which an empty one is zero.
func (r *arcTable) numbers(into map[int]*network.Decimal) (err error) {
	for c := range r.columns {
		if d := into[c]; d != nil && len(r.cell(c)) > 0 && err == nil {
			*d, err = r.number(c)
		}
	}
	return err
}

func (r *arcTable) row() error {
	if len(r.cell(arcFrom)) == 0 {
		return r.errorf("the row has no from")
	}
	var supply, demand network.Decimal
	if err := r.numbers(map[int]*network.Decimal{arcSupply: &supply, arcDemand: &demand}); err != nil {
		return err
	}
	if len(r.cell(arcTo)) > 0 {
		if supply.Sign() != 0 || demand.Sign() != 0 {
			return r.errorf("an arc's row has a supply; give it a row of its own, with an empty to")
		}
		return r.arc()
	}
	for _, c := range []int{arcCost, arcCapacity, arcLower, arcQuadratic, arcBreaks} {
		if len(bytes.Trim(r.cell(c), "0.,")) > 0 {
			return r.errorf("the row has a %s but no to", r.columns[c].name())
		}
	}
	if len(r.cell(arcSupply))+len(r.cell(arcDemand)) == 0 {
		return r.errorf("the row has neither a to nor a supply")
	}
	v := r.node(arcFrom)
	if r.supplied[v] {
		r.warnOfSome("%.40q has a supply already; the two are added", r.n.Names[v])
	}
	r.supplied[v] = true
	r.n.Supply.Set(v, r.n.Supply.At(v).Add(supply).Sub(demand))
	return nil
}

func (r *arcTable) arc() (err error) {
	var quadratic network.Decimal
	arc := network.Arc{Tail: r.node(arcFrom), Head: r.node(arcTo)}
	arc.Uncapacitated = len(r.cell(arcCapacity)) == 0 || isInfinite(r.cell(arcCapacity))
	forbidden := isInfinite(r.cell(arcCost))
	if !forbidden {
		arc.Cost, err = r.number(arcCost)
		if err != nil {
			return err
		}
	}
	if err := r.numbers(map[int]*network.Decimal{arcLower: &arc.Lower, arcQuadratic: &quadratic}); err != nil {
		return err
	}
	if !arc.Uncapacitated {
		upper, err := r.number(arcCapacity)
		if err != nil {
			return err
		}
		if err := r.setCapacity(&arc, upper); err != nil {
			return err
		}
		if arc.Uncapacitated {
			r.warnOfSome("the capacity -1 is read as no limit")
		}
	}
	arc.Curve.Quadratic = quadratic.Float64()
	for _, field := range text.Fields(nil, r.cell(arcBreaks)) {
		at, cost, _ := bytes.Cut(field, []byte{':'})
		from, fromErr := r.style.parse(at)
		slope, slopeErr := r.style.parse(cost)
		if err := cmp.Or(fromErr, slopeErr); err != nil {
			return r.errorf("the break %.40q must read FLOW:COST: %w", field, err)
		}
		arc.Curve.Breaks = append(arc.Curve.Breaks, network.Break{From: from.Float64(), Cost: slope.Float64()})
	}
	if forbidden {
		if err := forbid(&arc); err != nil {
			return r.errorf("%w", err)
		}
	}
	r.n.AddArc(arc)
	return nil
}

// escapeFormula keeps a spreadsheet from running a name as a formula. The reader undoes it.
func escapeFormula(name string) string {
	if rest := strings.TrimLeft(name, "'"); rest != "" && strings.ContainsAny(rest[:1], "=+-@\t\r") {
		return "'" + name
	}
	return name
}

// writeArcTable starts with a row for every node, which keeps their order.
func writeArcTable(w io.Writer, n *network.Network) error {
	if n.Kind == network.MaxFlow || len(n.Budgets) > 0 || n.Nodes() == 0 {
		return cannotHold(CSV, "a maximum flow problem, budgets, or a network with no nodes")
	}
	out := csv.NewWriter(w)
	header := []string{"from", "to", "cost", "capacity", "lower", "supply", "quadratic", "breaks"}
	if n.Curves == nil {
		header = header[:6]
	}
	write := func(cells ...string) { _ = out.Write(append(cells, "", "")[:len(header)]) } // out.Error reports any failure.
	write(header...)
	for v := range n.Nodes() {
		name := nodeName(n, v)
		if name == "" || string(text.Trim([]byte(name))) != name || strings.Contains(name, "\r") {
			return cannotHold(CSV, fmt.Sprintf("the name %.40q, which is empty or has spaces at its ends", name))
		}
		write(escapeFormula(name), "", "", "", "", n.Supply.At(v).String())
	}
	for a := range n.Arcs() {
		arc, upper, breaks := n.Arc(a), "", ""
		if !arc.Uncapacitated {
			upper = arc.Upper.String()
		}
		for _, b := range arc.Curve.Breaks {
			breaks += fmt.Sprintf(" %v:%v", b.From, b.Cost)
		}
		from, to := escapeFormula(nodeName(n, arc.Tail)), escapeFormula(nodeName(n, arc.Head))
		write(from, to, arc.Cost.String(), upper, arc.Lower.String(),
			"",
			fmt.Sprint(arc.Curve.Quadratic), strings.TrimSpace(breaks))
	}
	out.Flush()
	return out.Error()
}

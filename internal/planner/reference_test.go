package planner

import (
	"cmp"
	"math"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// program states a plan as the manual defines it, with nothing of [network.Plan.Expand].
type program struct {
	network.LP
	p    *network.Plan
	rows map[rowKey]int
}

// rowKey names a row by its kind, its arc or node, its period, and its commodity or "".
type rowKey struct {
	kind          string
	index, period int
	commodity     string
}

func orAll(names []string) []string {
	if len(names) == 0 {
		return []string{""}
	}
	return names
}

// cell returns a value of exactly one commodity, or "": that of a period's row, or else that of the row for every period.
func cell[R any](rows []R, key func(R) (int, network.Scope), index int, s network.Scope, of func(R) *network.Decimal) *float64 {
	for _, scope := range []network.Scope{s, {Commodity: s.Commodity}} {
		for _, row := range rows {
			if i, own := key(row); i == index && own == scope && of(row) != nil {
				return new(of(row).Float64())
			}
		}
	}
	return nil
}

func (g *program) lane(a, t int, k string, of func(network.Lane) *network.Decimal) *float64 {
	key := func(l network.Lane) (int, network.Scope) { return l.Arc, l.Scope }
	return cell(g.p.Lanes, key, a, network.Scope{Period: orAll(g.p.Periods)[t], Commodity: k}, of)
}

func (g *program) site(v, t int, k string, of func(network.Site) *network.Decimal) *float64 {
	key := func(s network.Site) (int, network.Scope) { return s.Node, s.Scope }
	return cell(g.p.Sites, key, v, network.Scope{Period: orAll(g.p.Periods)[t], Commodity: k}, of)
}

// price returns a commodity's own value, or else the shared one, or else 0.
func (g *program) price(v, t int, k string, of func(network.Site) *network.Decimal) float64 {
	return or(cmp.Or(g.site(v, t, k, of), g.site(v, t, "", of)), 0)
}

func or(x *float64, otherwise float64) float64 { return *cmp.Or(x, &otherwise) }

func (g *program) row(key rowKey) int {
	if _, known := g.rows[key]; !known {
		g.rows[key], g.Rows = len(g.Rows), append(g.Rows, network.Row{})
	}
	return g.rows[key]
}

func (g *program) balance(v, t int, k string, amount float64) network.Entry {
	return network.Entry{Row: g.row(rowKey{"balance", v, t, k}), Value: amount}
}

// limits returns a column's entries in the limit that all commodities share, and in its own commodity's.
func (g *program) limits(key rowKey, amount float64, bounds func(k string) (lower, upper *float64)) (entries []network.Entry) {
	for _, k := range []string{"", key.commodity}[:1+min(len(key.commodity), 1)] {
		key.commodity = k
		row := g.row(key)
		lower, upper := bounds(k)
		g.Rows[row].Lower, g.Rows[row].Upper = or(lower, 0), or(upper, math.Inf(1))
		entries = append(entries, network.Entry{Row: row, Value: amount})
	}
	return entries
}

func (g *program) add(cost, upper float64, entries ...network.Entry) {
	g.Columns = append(g.Columns, network.Column{Cost: cost, Upper: upper, Entries: entries})
}

func (g *program) addLane(a, t int, k string) {
	costOf := func(l network.Lane) *network.Decimal { return l.Cost }
	cost := *cmp.Or(g.lane(a, t, k, costOf), g.lane(a, t, "", costOf))
	then := t + int(or(g.lane(a, t, "", func(l network.Lane) *network.Decimal { return l.LeadTime }), 0))
	if then >= len(orAll(g.p.Periods)) || math.IsInf(cost, 1) {
		return
	}
	arc, yield := g.p.Arcs[a], or(g.lane(a, t, "", func(l network.Lane) *network.Decimal { return l.Yield }), 1)
	ways := [][2]int{{arc.Tail, arc.Head}}
	if arc.Undirected {
		ways = append(ways, [2]int{arc.Head, arc.Tail})
	}
	for _, way := range ways {
		entries := g.limits(rowKey{"lane", a, t, k}, 1, func(k string) (_, _ *float64) {
			return g.lane(a, t, k, func(l network.Lane) *network.Decimal { return l.Lower }),
				g.lane(a, t, k, func(l network.Lane) *network.Decimal { return l.Capacity })
		})
		entries = append(entries, g.limits(rowKey{"entry", way[1], then, k}, yield, func(k string) (_, _ *float64) {
			return nil, g.site(way[1], then, k, func(s network.Site) *network.Decimal { return s.Capacity })
		})...)
		paid := cost + yield*g.price(way[1], then, k, func(s network.Site) *network.Decimal { return s.Cost })
		if g.p.Maximize {
			paid = -paid
		}
		g.add(paid, math.Inf(1), append(entries, g.balance(way[0], t, k, -1), g.balance(way[1], then, k, yield))...)
	}
}

func (g *program) addSite(v, t int, k string) {
	here := g.balance(v, t, k, 1)
	has := func(of func(network.Site) *network.Decimal) bool {
		return cmp.Or(g.site(v, t, k, of), g.site(v, t, "", of)) != nil
	}
	if supply := func(s network.Site) *network.Decimal { return s.Supply }; has(supply) {
		entries := g.limits(rowKey{"supply", v, t, k}, 1, func(k string) (_, _ *float64) {
			if g.p.Balance == network.BalanceSupplyLimit {
				return nil, g.site(v, t, k, supply)
			}
			return g.site(v, t, k, supply), g.site(v, t, k, supply)
		})
		cost := g.price(v, t, k, func(s network.Site) *network.Decimal { return s.ProductionCost })
		g.add(cost, math.Inf(1), append(entries, here)...)
	}
	storage := func(s network.Site) *network.Decimal { return s.Storage }
	if holding := func(s network.Site) *network.Decimal { return s.HoldingCost }; has(storage) || has(holding) {
		entries := g.limits(rowKey{"stock", v, t, k}, 1, func(k string) (_, _ *float64) { return nil, g.site(v, t, k, storage) })
		if t+1 < len(g.p.Periods) {
			entries = append(entries, g.balance(v, t+1, k, 1))
		}
		g.add(g.price(v, t, k, holding), math.Inf(1), append(entries, g.balance(v, t, k, -1))...)
	}
	demand := or(g.site(v, t, k, func(s network.Site) *network.Decimal { return s.Demand }), 0)
	penalty := func(s network.Site) *network.Decimal { return s.Penalty }
	if has(penalty) || g.p.Balance == network.BalanceDemandLimit {
		g.add(g.price(v, t, k, penalty), demand, here)
	}
	if t == 0 {
		demand -= or(g.site(v, t, k, func(s network.Site) *network.Decimal { return s.OpeningStock }), 0)
	}
	g.Rows[here.Row] = network.Row{Lower: demand, Upper: demand}
}

func programOf(p *network.Plan) *network.LP {
	g := &program{p: p, rows: map[rowKey]int{}}
	for t := range orAll(p.Periods) {
		for _, k := range orAll(p.Commodities) {
			for a := range p.Arcs {
				g.addLane(a, t, k)
			}
			for v := range p.Nodes {
				g.addSite(v, t, k)
			}
		}
	}
	return &g.LP
}

func TestAPlanHasTheOptimumOfItsDefinition(t *testing.T) {
	skipIfShort(t)
	seen := map[network.Status]int{}
	for seed := range uint64(300) {
		p := sample.Plan(seed, seed%2 == 0)
		got, want := solve(t, p, config.Options{}), solve(t, programOf(p), config.Options{})
		seen[want.Status]++
		if got.Status != want.Status {
			t.Fatalf("seed %d: it is %s, but its program is %s", seed, got.Status, want.Status)
		}
		if got.Status == network.StatusOptimal && !near(sense(p)*got.Objective.Float64(), want.Objective.Float64()) {
			t.Fatalf("seed %d: the objective is %v, but its program's is %v", seed, got.Objective, want.Objective)
		}
		if seed%2 == 1 && !got.Exact {
			t.Fatalf("seed %d: a plain plan is not exact", seed)
		}
	}
	if seen[network.StatusOptimal] < 50 || seen[network.StatusInfeasible] < 50 {
		t.Errorf("the samples are %v", seen)
	}
}

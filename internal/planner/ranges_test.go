package planner

import (
	"slices"
	"strconv"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

func withRanges(o *config.Options) { o.Ranges = true }

// withCost returns a problem in which an arc has another cost, and the flow that pays that cost in a result.
func withCost(problem network.Problem, r *network.Result, a int, cost network.Decimal) (network.Problem, network.Decimal) {
	size := func(flow network.Decimal, twoWay bool) network.Decimal {
		if twoWay && flow.Sign() < 0 {
			return flow.Neg()
		}
		return flow
	}
	if n, isNetwork := problem.(*network.Network); isNetwork {
		n = n.Clone()
		n.Cost.Set(a, cost)
		return n, size(r.Flows.At(a), r.Undirected)
	}
	p := *problem.(*network.Plan)
	p.Lanes = slices.Clone(p.Lanes)
	general := slices.IndexFunc(p.Lanes, func(l network.Lane) bool { return l.Arc == a })
	p.Lanes[general].Cost = &cost
	x, paying := must(p.ExpandFor(r)), network.Decimal{}
	for sent := range must(problem.(*network.Plan).ExpandFor(r)).Activities(r.Expanded) {
		if sent.Kind == network.PartLane && int(sent.Index) == a &&
			x.Lane(a, int(sent.Period), network.AllCommodities).Cost == &cost {
			paying = paying.Add(size(sent.Flow, p.Arcs[a].Undirected))
		}
	}
	return &p, paying
}

func isTwoWay(q asked, a int) bool {
	p, isPlan := q.problem.(*network.Plan)
	return q.options.Undirected || isPlan && p.Arcs[a].Undirected
}

func TestFlowsStayOptimalExactlyWithinEachRange(t *testing.T) {
	skipIfShort(t)
	beyond, far := network.NewDecimal(1, 3), network.NewDecimal(10_000, 0)
	eachOptimum(t, 120, exactProblem, withRanges, func(seed uint64, q asked, r *network.Result) {
		for _, each := range r.Ranges() {
			expect := func(cost network.Decimal, stays bool) {
				if isTwoWay(q, each.Arc-1) && cost.Sign() < 0 {
					if stays {
						t.Errorf("seed %d: the range of undirected arc %d holds the cost %v", seed, each.Arc, cost)
					}
					return
				}
				changed, paying := withCost(q.problem, r, each.Arc-1, cost)
				best, kept := solve(t, changed, q.options), r.Objective.Add(paying.Mul(cost.Sub(*each.Now)))
				if holds := best.Status == network.StatusOptimal && best.Objective.Cmp(kept) == 0; holds != stays {
					t.Errorf("seed %d: arc %d has the range %v to %v, but at %v the flows cost %v, and the best %v",
						seed, each.Arc, each.Low, each.High, cost, kept, best.Objective)
				}
			}
			for side, end := range map[int64]*network.Decimal{-1: each.Low, 1: each.High} {
				sign := network.NewDecimal(side, 0)
				if end == nil {
					expect(far.Mul(sign), true)
					continue
				}
				expect(*end, true)
				expect(end.Add(beyond.Mul(sign)), false)
			}
		}
	})
}

func TestRangesAtSomeNodesAreThoseOfAll(t *testing.T) {
	p := sample.SupplyChain(2, 300, 4)
	all, some := solve(t, p, config.Options{Ranges: true}).Ranges(), solve(t, p, config.Options{RangesAt: "Depot 2"})
	err := CheckFindings(t.Context(), p, saved(some))
	if err != nil || len(some.RangedArcs) == 0 || len(some.RangedArcs) == len(all) {
		t.Fatalf("%d of %d arcs are ranged: %v", len(some.RangedArcs), len(all), err)
	}
	for _, each := range some.Ranges() {
		if !sameJSON(each, all[each.Arc-1]) {
			t.Errorf("got %v, want %v", each, all[each.Arc-1])
		}
	}
}

// widened returns a problem with more of a limit.
func widened(t *testing.T, problem network.Problem, c network.Cell, more network.Decimal) network.Problem {
	value := c.Value.Add(more)
	if n, isNetwork := problem.(*network.Network); isNetwork {
		switch n = n.Clone(); {
		case c.Arc > 0:
			n.Upper.Set(c.Arc-1, value)
		case c.Column == network.ColumnSupply:
			n.Supply.Set(must(strconv.Atoi(c.Node))-1, value)
		default:
			n.Throughputs = []network.Throughput{{Node: 0, Capacity: value, Cost: n.Throughputs[0].Cost}}
		}
		return n
	}
	if c.Arc == 0 {
		return applied(t, problem, network.Scenario{Rules: []network.Rule{ruleFor(c, value)}})
	}
	p := *problem.(*network.Plan)
	p.Lanes = slices.Clone(p.Lanes)
	row := slices.IndexFunc(p.Lanes, func(l network.Lane) bool { return l.Arc == c.Arc-1 && l.Scope == c.Scope })
	if row < 0 {
		row, p.Lanes = len(p.Lanes), append(p.Lanes, network.Lane{Arc: c.Arc - 1, Scope: c.Scope})
	}
	p.Lanes[row].Capacity = &value
	return &p
}

func TestEachMarginIsWorthItsRateForJustItsUnits(t *testing.T) {
	skipIfShort(t)
	little, worthy := network.NewDecimal(1, 2), 0
	eachOptimum(t, 300, exactProblem, withRanges, func(seed uint64, q asked, r *network.Result) {
		for _, m := range r.Margins {
			// More of a supply that must all be sent is only an offer, and under "most" more may be routed at a cost.
			if r.Balance == network.BalanceMost || m.Column == network.ColumnSupply && r.Balance != network.BalanceSupplyLimit {
				continue
			}
			excess := func(more network.Decimal) int { // It is the sign of the true saving, less the margin's.
				saving := r.Objective.Sub(*solve(t, widened(t, q.problem, m.Cell, more), q.options).Objective)
				if r.Maximize {
					saving = saving.Neg()
				}
				return saving.Cmp(m.Worth.Mul(more))
			}
			holds := m.Units == nil && excess(network.NewDecimal(1000, 0)) == 0
			if m.Units != nil {
				holds, worthy = m.Units.Sign() > 0 && excess(*m.Units) == 0 && excess(m.Units.Add(little)) < 0, worthy+1
			}
			if !holds {
				t.Errorf("seed %d: %v is not worth %v for %v units", seed, m.Cell, m.Worth, m.Units)
			}
		}
	})
	if worthy < 100 {
		t.Errorf("only %d limits were worth anything", worthy)
	}
}

package network

import (
	"fmt"
	"iter"
	"slices"
)

// Planned is the part of a result that only a [Plan] has.
type Planned struct {
	Periods []string `json:"periods,omitempty"`
	Costs   *Costs   `json:"costs,omitempty"`
	// Shortfall is all the demand that goes unmet.
	Shortfall *Decimal `json:"shortfall,omitempty"`
	// Sites lists the nodes that produce, keep stock or fall short, by commodity and then by period.
	Sites []SiteFlow `json:"sites,omitempty"`
	// Expanded is the solution of the plan's [Expansion]. It is the proof, and all the rest follows from it.
	Expanded *Expanded `json:"expanded,omitempty"`
}

// Costs splits an objective by kind. Where that is a gain, what is paid is negative.
type Costs struct {
	Transport  Decimal `json:"transport"`
	Handling   Decimal `json:"handling"`
	Production Decimal `json:"production"`
	Holding    Decimal `json:"holding"`
	Penalty    Decimal `json:"penalty"`
}

// SiteFlow is what happens at a node of a [Plan]. Stock is that at the end of the period.
type SiteFlow struct {
	Node string `json:"node"`
	Scope
	Production Decimal `json:"production"`
	Stock      Decimal `json:"stock"`
	Shortfall  Decimal `json:"shortfall"`
}

// Expanded holds the vectors of a [Result] of an [Expansion].
type Expanded struct {
	Flows    Vector `json:"flows,omitzero"`
	Prices   Vector `json:"prices,omitzero"`
	Unrouted Vector `json:"unrouted,omitzero"`
	Shared
}

// Activity is a commodity's flow through a part of a plan. It is negative against an undirected lane.
type Activity struct {
	Part
	// Commodity is 0 in a plan that has none.
	Commodity int
	// UnitCost is what each unit adds to the objective.
	Flow, UnitCost Decimal
}

// Cost returns what the activity adds to the objective.
func (a Activity) Cost() Decimal { return a.UnitCost.Mul(a.amount()) }

func (a Activity) amount() Decimal {
	if a.Flow.Sign() < 0 && a.Kind == PartLane {
		return a.Flow.Neg()
	}
	return a.Flow
}

// Add adds the cost of an activity.
func (c *Costs) Add(a Activity) {
	var kind *Decimal
	switch a.Kind {
	case PartLane:
		kind = &c.Transport
	case PartHandling:
		kind = &c.Handling
	case PartProduction:
		kind = &c.Production
	case PartStock:
		kind = &c.Holding
	case PartShortfall:
		kind = &c.Penalty
	default:
		return
	}
	*kind = kind.Add(a.Cost())
}

// All yields the name and the amount of each kind.
func (c *Costs) All(yield func(kind string, amount *Decimal) bool) {
	_ = yield("transport", &c.Transport) && yield("handling", &c.Handling) && yield("production", &c.Production) &&
		yield("holding", &c.Holding) && yield("penalty", &c.Penalty)
}

// Activities yields those of a solution that has passed its check: by commodity, then by period, and then
// the lanes in order before the nodes in order. It leaves out the turns, and what has no flow.
func (x *Expansion) Activities(solution *Expanded) iter.Seq[Activity] {
	return func(yield func(Activity) bool) {
		if n, isNetwork := x.Problem.(*Network); isNetwork {
			x.plainActivities(n, solution, yield)
		} else {
			x.sharedActivities(x.Problem.(*Multiflow), solution, yield)
		}
	}
}

func (x *Expansion) plainActivities(n *Network, solution *Expanded, yield func(Activity) bool) {
	for j, part := range x.Parts {
		flow := solution.Flows.At(j)
		if part.Kind == PartShortfall && solution.Unrouted.Len() > 0 {
			flow = flow.Sub(solution.Unrouted.At(int(n.Head[j])))
		}
		if flow.Sign() != 0 && !x.offer(j, 0, flow, n.Cost.At(j), solution.Flows.At, yield) {
			return
		}
	}
}

func (x *Expansion) sharedActivities(m *Multiflow, solution *Expanded, yield func(Activity) bool) {
	for k, c := range m.Each {
		own := &solution.Commodities[k]
		flowOf := func(j int) Decimal {
			if i, used := slices.BinarySearch(own.Arcs, j+1); used {
				return FloatDecimal(own.Flows[i])
			}
			return Decimal{}
		}
		for i, number := range own.Arcs {
			j, flow, cost := number-1, own.Flows[i], c.Cost[number-1]
			if x.Parts[j].Kind == PartStock && m.Arcs[j].Yield == losingYield {
				flow, cost = flow*losingYield, cost/losingYield
			}
			if !x.offer(j, k, FloatDecimal(flow), FloatDecimal(cost), flowOf, yield) {
				return
			}
		}
	}
}

// offer yields the activity on arc j, if it is one, and reports whether to go on.
func (x *Expansion) offer(j, k int, flow, cost Decimal, flowOf func(int) Decimal, yield func(Activity) bool) bool {
	const fromTail, toTail = 1, 3
	part := x.Parts[j]
	if part.Kind == PartLane && x.plan.Arcs[part.Index].Undirected {
		flow = flowOf(j + fromTail).Sub(flowOf(j + toTail))
	}
	if part.Kind == PartTurn || flow.Sign() == 0 {
		return true
	}
	return yield(Activity{Part: part, Commodity: k, Flow: flow, UnitCost: x.plan.asCost(&cost)})
}

// Restore turns a result of the expansion into one of the plan. A certificate keeps the expansion's numbers.
func (x *Expansion) Restore(r *Result) {
	r.Balance, r.Periods = x.plan.Balance, x.plan.Periods
	if r.Status != StatusInfeasible {
		r.Expanded = &Expanded{Flows: r.Flows, Prices: r.Prices, Unrouted: r.Unrouted, Shared: r.Shared}
	}
	r.Flows, r.Prices, r.Unrouted, r.Shared = Vector{}, Vector{}, Vector{}, Shared{}
	x.turnSigns(r)
	if r.Status == StatusOptimal {
		x.summarise(r)
	}
}

// turnSigns turns an objective and a bound from costs into gains, or back, if the plan has gains.
func (x *Expansion) turnSigns(r *Result) {
	if r.Objective != nil {
		r.Objective = new(x.plan.asCost(r.Objective))
	}
	if r.Bound != nil && x.plan.Maximize {
		r.Bound = new(0 - *r.Bound)
	}
}

// summarise works out all that follows from a result's expanded solution.
func (x *Expansion) summarise(r *Result) {
	p, solution := x.plan, r.Expanded
	_, isPlain := x.Problem.(*Network)
	r.Flows, r.Costs, r.Shortfall, r.Sites, r.Shared = Zeros(len(p.Arcs)), new(Costs), new(Decimal), nil, Shared{}
	if isPlain && len(p.Periods) == 0 {
		r.Prices = Zeros(p.Nodes)
		for v := range p.Nodes {
			r.Prices.Set(v, x.Price(solution, v, 0, 0))
		}
	} else {
		r.Commodities = p.emptyFlows()
	}
	for a := range x.Activities(solution) {
		r.Costs.Add(a)
		if a.Kind != PartLane {
			x.addToSites(r, a)
			continue
		}
		total := a.Flow
		if r.Commodities != nil {
			own := &r.Commodities[a.Commodity*p.span()+int(a.Period)]
			own.Arcs, own.Flows = append(own.Arcs, int(a.Index)+1), append(own.Flows, a.Flow.Float64())
		}
		if r.Commodities != nil && p.Arcs[a.Index].Undirected { // As in a multiflow, the total counts both ways.
			total = a.amount()
		}
		r.Flows.Set(int(a.Index), r.Flows.At(int(a.Index)).Add(total))
	}
	if !isPlain {
		x.addTolls(r)
	}
	if !r.Exact { // The sums have more digits than mean anything.
		r.Flows, r.Shortfall = Floats(r.Flows.Floats()), new(FloatDecimal(r.Shortfall.Float64()))
		for _, amount := range r.Costs.All {
			*amount = FloatDecimal(amount.Float64())
		}
	}
}

func (p *Plan) emptyFlows() (flows []CommodityFlow) {
	for _, name := range p.commodityNames() {
		for t := range p.span() {
			flows = append(flows, CommodityFlow{Name: name, Period: p.Scope(t, 0).Period, Arcs: []int{}, Flows: []float64{}})
		}
	}
	return flows
}

func (x *Expansion) addToSites(r *Result, a Activity) {
	if a.Kind != PartProduction && a.Kind != PartStock && a.Kind != PartShortfall {
		return
	}
	node, scope := x.plan.NodeName(int(a.Index)), x.plan.Scope(int(a.Period), a.Commodity)
	if last := len(r.Sites) - 1; last < 0 || r.Sites[last].Node != node || r.Sites[last].Scope != scope {
		r.Sites = append(r.Sites, SiteFlow{Node: node, Scope: scope})
	}
	switch site := &r.Sites[len(r.Sites)-1]; a.Kind {
	case PartProduction:
		site.Production = a.Flow
	case PartStock:
		site.Stock = a.Flow
	default:
		site.Shortfall, *r.Shortfall = a.Flow, r.Shortfall.Add(a.Flow)
	}
}

// addTolls gives each arc what a unit more of its capacity, in every period, saves.
func (x *Expansion) addTolls(r *Result) {
	r.Tolls = make([]float64, len(x.plan.Arcs))
	for j, toll := range r.Expanded.Tolls {
		if part := x.Parts[j]; part.Kind == PartLane {
			r.Tolls[part.Index] += toll
		}
	}
}

// Price returns what a unit more of supply at a node adds to the objective, at the prices of an optimum.
func (x *Expansion) Price(solution *Expanded, node, period, commodity int) Decimal {
	here := x.Node(node, period)
	if _, isPlain := x.Problem.(*Network); isPlain {
		return x.plan.asCost(new(solution.Prices.At(here).Sub(solution.Prices.At(x.Node(0, x.plan.span())))))
	}
	return x.plan.asCost(new(FloatDecimal(solution.Commodities[commodity].Prices[here])))
}

// Result is the inverse of [Expansion.Restore].
func (x *Expansion) Result(r *Result) *Result {
	inner := r.WithoutVectors()
	inner.Question, inner.Planned, inner.Balance = Question{}, Planned{}, ""
	if x.plan.Balance == BalanceMost {
		inner.Balance = BalanceMost
	}
	if e := r.Expanded; e != nil {
		inner.Flows, inner.Prices, inner.Unrouted, inner.Shared = e.Flows, e.Prices, e.Unrouted, e.Shared
	}
	x.turnSigns(inner)
	return inner
}

// ExpandFor returns the expansion that a result answers: that under the result's question and balance.
func (p *Plan) ExpandFor(r *Result) (*Expansion, error) {
	plan := p.asked(r.Question)
	plan.Balance = r.Balance
	return plan.Expand()
}

// Named returns the expansion's problem with a name for each node, such as "Depot in March".
func (x *Expansion) Named() Problem {
	p, taken := x.plan, map[string]bool{}
	var names []string
	add := func(name string, period int) {
		for name += p.Scope(period, AllCommodities).String(); taken[name]; {
			name += "'"
		}
		names, taken[name] = append(names, name), true
	}
	for t := range p.span() {
		for v := range p.Nodes {
			add(p.NodeName(v), t)
		}
	}
	for _, part := range x.helpers {
		switch part.Kind {
		case PartHandling:
			add(p.NodeName(int(part.Index))+" (entry)", int(part.Period))
		case PartDelivery:
			add(p.NodeName(int(part.Index))+" (demand)", int(part.Period))
		case PartTurn:
			add(fmt.Sprint("lane ", part.Index+1), int(part.Period))
		default:
			add("outside", 0)
		}
	}
	if m, isShared := x.Problem.(*Multiflow); isShared {
		named := *m
		named.Names = names
		return &named
	}
	named := *x.Problem.(*Network)
	named.Names = names
	return &named
}

// Cell returns the limit of a part, as a cell of the plan's tables. The commodity may be [AllCommodities].
// Its value is zero where there is no limit.
func (x *Expansion) Cell(part Part, commodity int) Cell {
	p, index, t := x.plan, int(part.Index), int(part.Period)
	if len(p.Commodities) == 0 {
		commodity = AllCommodities
	}
	c := Cell{Scope: p.Scope(t, commodity)}
	var value *Decimal
	if part.Kind.IsOfArc() {
		lane := x.Lane(index, t, commodity)
		c.Arc, c.From, c.To = index+1, p.NodeName(p.Arcs[index].Tail), p.NodeName(p.Arcs[index].Head)
		c.Column, value = ColumnCapacity, lane.Capacity
		if part.Kind == PartWaiver {
			c.Column, value = ColumnLower, lane.Lower
		}
	} else {
		c.Node = p.NodeName(index)
		c.Column, value = x.Site(index, t, commodity).limitOf(part.Kind)
	}
	if isGiven(value) {
		c.Value = *value
	}
	return c
}

func (s Site) limitOf(kind PartKind) (column string, _ *Decimal) {
	switch kind {
	case PartProduction:
		return ColumnSupply, s.Supply
	case PartOpeningStock:
		return ColumnOpeningStock, s.OpeningStock
	case PartStock:
		return ColumnStorage, s.Storage
	case PartShortfall:
		return ColumnDemand, s.Demand
	}
	return ColumnCapacity, s.Capacity
}

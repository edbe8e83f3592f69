package network

import (
	"cmp"
	"math"
	"slices"
)

// Expansion is a [Plan] as one network, with a copy of each node for each period. Its costs are costs: gains are negated.
//
// What is produced, what goes unmet and the opening stock come from outside, and the last period's stock goes there.
// In a [Network] the outside is one more node. Yields do not conserve flow, so a [Multiflow] has loops that gain or lose.
type Expansion struct {
	// Problem is a [*Network], or with commodities or yields a [*Multiflow].
	Problem Problem
	// Parts says what each of its arcs stands for.
	Parts []Part

	plan planIndex
	// helpers has the part that each node serves, after the copies of the plan's own.
	helpers []Part
}

// Part is what an arc of an [Expansion] stands for.
type Part struct {
	Kind PartKind
	// Index is that of one of the plan's arcs if the kind [PartKind.IsOfArc], and otherwise that of a node.
	Index, Period int32
}

// PartKind is a kind of [Part].
type PartKind uint8

// The kinds of part.
const (
	PartLane PartKind = iota
	// PartTurn joins an undirected lane to its ends. Four follow the lane: from its tail and its head, and then to them.
	PartTurn
	// PartWaiver takes back flow that a lane's lower bound calls for. Only [Plan.Relax] makes it.
	PartWaiver
	PartHandling
	PartProduction
	PartOpeningStock
	PartStock
	PartShortfall
	// PartDelivery leads to a demand that has a penalty, under the balance most.
	PartDelivery
)

// IsOfArc reports whether the part belongs to an arc of the plan, and not to a node.
func (k PartKind) IsOfArc() bool { return k <= PartWaiver }

// Expand returns the network that defines a plan under its balance. The error is that of [Plan.Validate].
func (p *Plan) Expand() (*Expansion, error) { return p.expand(false) }

// Relax returns an expansion that always has a flow. Its optimum comes as close to a plan as any flow can: it
// waives the least of the lower bounds, and then leaves the least demand unmet, and supply and opening stock unsent.
func (p *Plan) Relax() (*Expansion, error) { return p.expand(true) }

// Plan returns the plan that was expanded.
func (x *Expansion) Plan() *Plan { return x.plan.Plan }

// Lane returns an arc's values in a period: those for [AllCommodities], or one commodity's own.
func (x *Expansion) Lane(arc, period, commodity int) Lane {
	return x.plan.lanes.at(arc, period, commodity)
}

// Site is [Expansion.Lane] for a node.
func (x *Expansion) Site(node, period, commodity int) Site {
	return x.plan.sites.at(node, period, commodity)
}

// Node returns the copy of one of the plan's nodes for a period.
func (x *Expansion) Node(node, period int) int { return period*x.plan.Nodes + node }

// expander builds an expansion. One of n and m is set.
type expander struct {
	planIndex
	x       *Expansion
	n       *Network
	m       *Multiflow
	relaxed bool
	// entries has, for each copy of a node, the node at which arcs enter it.
	entries []int
	own     []use // by commodity, for the part at hand
	// site and ownSite hold the rows at hand, which would otherwise each be allocated.
	site, ownSite Site
	roles         []siteRoles // by node
	// steady has, by arc, its first copy if all the others are like that one.
	steady []steadyLane
}

// steadyLane is the first copy of a plain lane that has one row. It is not set for any other lane.
type steadyLane struct {
	isSet      bool
	arc, delay int32
}

// use is the terms on which an arc of the expansion may be used: by all commodities, or by one.
type use struct {
	// given says that there are such terms, and open that they let flow pass.
	given, open bool
	cost, lower Decimal
	capacity    *Decimal
}

// outside stands for the end of a part that is not in the plan.
const outside = -1

func (p *Plan) expand(relaxed bool) (*Expansion, error) {
	index, err := p.indexed()
	if err != nil {
		return nil, err
	}
	e := &expander{planIndex: index, x: &Expansion{plan: index}, relaxed: relaxed, own: make([]use, len(p.Commodities))}
	e.begin()
	for t := range p.span() {
		for a := range p.Arcs {
			if e.steady[a].isSet {
				e.repeatLane(a, t)
			} else {
				e.addLane(a, t)
			}
		}
		for v := range p.Nodes {
			e.addSite(v, t)
		}
	}
	return e.x, nil
}

// begin makes the problem with its nodes.
func (e *expander) begin() {
	copies, room := e.span()*e.Nodes, e.span()*(len(e.Arcs)+2*e.Nodes)
	var balance Balance
	if e.Balance == BalanceMost && !e.relaxed {
		balance = BalanceMost
	}
	e.x.Parts, e.entries, e.steady = make([]Part, 0, room), make([]int, copies), make([]steadyLane, len(e.Arcs))
	if len(e.Commodities) > 0 || slices.ContainsFunc(e.Lanes, Lane.HasYield) {
		e.m = &Multiflow{Nodes: copies, Commodities: e.commodityNames(), Balance: balance}
		e.x.Problem = e.m
	} else {
		e.n = &Network{
			Supply: Zeros(copies), Tail: make([]int32, 0, room), Head: make([]int32, 0, room), Balance: balance,
			Cost: Ints(make([]int64, 0, room), 0), Upper: Ints(make([]int64, 0, room), 0), Uncapacitated: make([]bool, 0, room),
		}
		e.x.Problem = e.n
		e.addNode(Part{Kind: PartProduction}) // It is the outside.
	}
	e.findRoles()
	for v := range e.entries {
		e.entries[v] = v
	}
	for v := range e.Nodes {
		for t := 0; e.roles[v].handles && t < e.span(); t++ {
			e.site = e.sites.at(v, t, AllCommodities)
			if shared := e.siteUses(v, t, (*expander).handling); shared.given || e.hasOwn() {
				e.entries[e.x.Node(v, t)] = e.addNode(Part{PartHandling, int32(v), int32(t)})
			}
		}
	}
}

// soleCommodity names what flows in a plan that has no commodities.
const soleCommodity = "flow"

func (p *Plan) commodityNames() []string {
	if len(p.Commodities) == 0 {
		return []string{soleCommodity}
	}
	return p.Commodities
}

func (e *expander) addNode(serves Part) int {
	e.x.helpers = append(e.x.helpers, serves)
	if e.m != nil {
		e.m.Nodes++
		return e.m.Nodes - 1
	}
	e.n.Supply.Append(Decimal{})
	return e.n.Nodes() - 1
}

func (e *expander) hasOwn() bool {
	return slices.ContainsFunc(e.own, func(u use) bool { return u.given })
}

func (e *expander) laneUse(own, shared *Lane) use {
	cost := cmp.Or(own.Cost, shared.Cost)
	u := use{given: cost != nil && (own.Cost != nil || own.Capacity != nil || own.Lower != nil), open: isGiven(cost)}
	u.lower, u.capacity = orZero(own.Lower), own.Capacity
	if u.open && !e.relaxed {
		u.cost = e.asCost(cost)
	}
	return u
}

func (e *expander) addLane(a, t int) {
	lane := e.lanes.at(a, t, AllCommodities)
	shared := e.laneUse(&lane, &lane)
	for k := range e.own {
		e.own[k] = e.laneUse(new(e.lanes.at(a, t, k)), &lane)
	}
	arc, then := e.Arcs[a], t+lane.Delay()
	if then >= e.span() || !shared.given && !e.hasOwn() {
		return
	}
	part, tail, head := Part{PartLane, int32(a), int32(t)}, e.x.Node(arc.Tail, t), e.x.Node(arc.Head, then)
	if arc.Undirected {
		e.addTwoWay(part, tail, head, shared)
		return
	}
	yield := 1.0
	if lane.Yield != nil {
		yield = lane.Yield.Float64()
	}
	e.add(part, tail, e.entries[head], yield, shared)
	if e.relaxed {
		part.Kind = PartWaiver
		e.addWaiver(part, e.entries[head], tail, yield, shared)
	} else if e.n != nil && e.lanes.special[a] == nil {
		e.steady[a] = steadyLane{true, int32(e.n.Arcs() - 1), int32(then - t)}
	}
}

// repeatLane is addLane for a steady lane. Those are most of a long plan, and this is several times as quick.
func (e *expander) repeatLane(a, t int) {
	n, first, then := e.n, int(e.steady[a].arc), t+int(e.steady[a].delay)
	if then >= e.span() {
		return
	}
	e.x.Parts = append(e.x.Parts, Part{PartLane, int32(a), int32(t)})
	n.Tail = append(n.Tail, int32(e.x.Node(e.Arcs[a].Tail, t)))
	n.Head = append(n.Head, int32(e.entries[e.x.Node(e.Arcs[a].Head, then)]))
	n.Uncapacitated = append(n.Uncapacitated, n.Uncapacitated[first])
	n.Cost.Append(n.Cost.At(first))
	n.Lower.Append(n.Lower.At(first))
	n.Upper.Append(n.Upper.At(first))
}

// addTwoWay puts a lane between two nodes of its own, so that both directions share its limits.
func (e *expander) addTwoWay(part Part, tail, head int, shared use) {
	turn, free := Part{PartTurn, part.Index, part.Period}, use{open: true}
	start, end := e.addNode(turn), e.addNode(turn)
	e.add(part, start, end, 1, shared)
	clear(e.own)
	for _, ends := range [...][2]int{{tail, start}, {head, start}, {end, e.entries[tail]}, {end, e.entries[head]}} {
		e.add(turn, ends[0], ends[1], 1, free)
	}
}

// addWaiver adds the way back along the lane that was added last, if that has a lower bound.
func (e *expander) addWaiver(part Part, from, to int, yield float64, shared use) {
	const cost = 3 // A unit that is not waived leaves at most one unit unsent and one unmet.
	waiver := func(u use) use {
		if u.lower.Sign() <= 0 {
			return use{}
		}
		return use{given: true, open: true, cost: Decimal{small: cost}, capacity: new(u.lower.Mul(FloatDecimal(yield)))}
	}
	if !e.isOpen(shared) {
		return
	}
	for k, u := range e.own {
		e.own[k] = waiver(u)
	}
	if e.hasOwn() {
		e.add(part, from, to, 1/yield, use{})
	}
	clear(e.own)
	shared = waiver(shared)
	if shared.given {
		e.add(part, from, to, 1/yield, shared)
	}
}

func (e *expander) isOpen(shared use) bool {
	return shared.open || slices.ContainsFunc(e.own, func(u use) bool { return u.given && u.open })
}

// add adds an arc with some shared terms, and with the commodities' own.
func (e *expander) add(part Part, tail, head int, yield float64, shared use) {
	e.x.Parts = append(e.x.Parts, part)
	if !e.isOpen(shared) {
		shared = use{capacity: new(Decimal)}
	}
	if e.m != nil {
		e.addShared(tail, head, yield, shared)
		return
	}
	arc := Arc{Tail: tail, Head: head, Cost: shared.cost, Lower: shared.lower, Uncapacitated: !isGiven(shared.capacity)}
	if !arc.Uncapacitated {
		arc.Upper = *shared.capacity
	}
	if tail == outside {
		arc.Tail = len(e.entries)
	}
	if head == outside {
		arc.Head = len(e.entries)
	}
	e.n.AddArc(arc)
}

// A loop with gainingYield adds a unit for each that goes round it. One with losingYield takes a unit for each two.
const gainingYield, losingYield = 2, 0.5

func (e *expander) addShared(tail, head int, yield float64, shared use) {
	rounds := 1.0 // for each unit of the plan
	switch {
	case tail == outside:
		tail, yield = head, gainingYield
	case head == outside:
		head, yield, rounds = tail, losingYield, 1/losingYield
	}
	floats := func(u use) (cost, lower, capacity float64) {
		capacity = math.Inf(1)
		if isGiven(u.capacity) {
			capacity = rounds * u.capacity.Float64()
		}
		return u.cost.Float64() / rounds, rounds * u.lower.Float64(), capacity
	}
	arc := SharedArc{Tail: tail, Head: head, Yield: yield, Reserved: !shared.open}
	arc.Cost, arc.Lower, arc.Capacity = floats(shared)
	for k, u := range e.own {
		terms := Terms{Arc: len(e.m.Arcs), Commodity: k}
		if u.open {
			terms.Cost, terms.Lower, terms.Capacity = floats(u)
		}
		if u.given {
			e.m.Terms = append(e.m.Terms, terms)
		}
	}
	e.m.Arcs = append(e.m.Arcs, arc)
}

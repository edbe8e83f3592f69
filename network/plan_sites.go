package network

import "cmp"

// The functions here add the parts of a site to an [Expansion].

// siteRoles says which parts any row gives a node. Most nodes have none of these, and need not be asked in each period.
type siteRoles struct{ handles, produces, keeps bool }

func (e *expander) findRoles() {
	e.roles = make([]siteRoles, e.Nodes)
	for i := range e.Sites {
		site, r := &e.Sites[i], &e.roles[e.Sites[i].Node]
		r.handles = r.handles || site.Capacity != nil || site.Cost != nil
		r.produces = r.produces || site.Supply != nil
		r.keeps = r.keeps || site.Storage != nil || site.HoldingCost != nil
	}
}

// siteTerms says how a part of a site may be used, from its own row and the shared one. Those may be the same.
type siteTerms func(e *expander, own, shared *Site) use

// siteUses sets each commodity's own terms at the site at hand, and returns the shared ones.
func (e *expander) siteUses(v, t int, terms siteTerms) use {
	for k := range e.own {
		e.ownSite = e.sites.at(v, t, k)
		e.own[k] = terms(e, &e.ownSite, &e.site)
	}
	return terms(e, &e.site, &e.site)
}

func (e *expander) addSite(v, t int) {
	here, next := e.x.Node(v, t), outside
	if t+1 < e.span() {
		next = e.x.Node(v, t+1)
	}
	e.site = e.sites.at(v, t, AllCommodities)
	add := func(kind PartKind, tail, head int, terms siteTerms) {
		shared := e.siteUses(v, t, terms)
		shared.open = shared.open || kind == PartHandling
		if shared.given || e.hasOwn() {
			e.add(Part{kind, int32(v), int32(t)}, tail, head, 1, shared)
		}
	}
	if e.entries[here] != here {
		add(PartHandling, e.entries[here], here, (*expander).handling)
	}
	if e.roles[v].produces {
		add(PartProduction, outside, here, (*expander).production)
	}
	if t == 0 {
		add(PartOpeningStock, outside, here, (*expander).openingStock)
	}
	if e.roles[v].keeps {
		add(PartStock, here, next, (*expander).stock)
	}
	if e.n != nil && e.n.Balance == BalanceMost && e.site.Demand != nil && isGiven(e.site.Penalty) {
		// That balance may leave any demand unrouted, and its shortfall would then travel on as if it were goods.
		delivery := Part{PartDelivery, int32(v), int32(t)}
		customer := e.addNode(delivery)
		e.add(delivery, here, customer, 1, use{open: true})
		here = customer
	}
	add(PartShortfall, outside, here, (*expander).shortfall)
	e.addDemand(here, 0, e.site.Demand)
	for k := range e.own {
		e.addDemand(here, k, e.sites.at(v, t, k).Demand)
	}
}

// priced returns the terms of a part that is open if it is given at all.
func (e *expander) priced(given bool, cost Decimal, capacity *Decimal) use {
	if !given {
		return use{}
	}
	if e.relaxed {
		cost = Decimal{}
	}
	return use{given: true, open: true, cost: cost, capacity: capacity}
}

// forced returns terms under which all of a part's capacity must be used. A relaxed expansion only rewards that.
func (e *expander) forced(u use) use {
	switch {
	case !u.given || u.capacity == nil:
	case e.relaxed:
		u.cost = Decimal{small: -1}
	default:
		u.lower = *u.capacity
	}
	return u
}

func (e *expander) handling(own, shared *Site) use {
	return e.priced(own.Capacity != nil || own.Cost != nil, e.asCost(cmp.Or(own.Cost, shared.Cost)), own.Capacity)
}

func (e *expander) production(own, shared *Site) use {
	cost := orZero(cmp.Or(own.ProductionCost, shared.ProductionCost))
	u := e.priced(own.Supply != nil || shared.Supply != nil, cost, own.Supply)
	if e.Balance == BalanceSupplyLimit || e.Balance == BalanceMost {
		return u
	}
	u = e.forced(u)
	if e.relaxed && u.given && own.Supply == nil { // The commodity's terms replace the shared reward.
		u.cost = Decimal{small: -1}
	}
	return u
}

func (e *expander) openingStock(own, _ *Site) use {
	return e.forced(e.priced(own.OpeningStock != nil && e.mayHold(own), Decimal{}, own.OpeningStock))
}

// mayHold reports whether a row can have a demand or an opening stock. One that all commodities share cannot.
func (e *expander) mayHold(row *Site) bool { return len(e.Commodities) == 0 || row.Commodity != "" }

func (e *expander) stock(own, shared *Site) use {
	cost := orZero(cmp.Or(own.HoldingCost, shared.HoldingCost))
	return e.priced(own.Storage != nil || own.HoldingCost != nil, cost, own.Storage)
}

func (e *expander) shortfall(own, shared *Site) use {
	switch penalty := cmp.Or(own.Penalty, shared.Penalty); {
	case own.Demand == nil || !e.mayHold(own):
		return use{}
	case isGiven(penalty):
		return e.priced(true, *penalty, own.Demand)
	case e.Balance == BalanceDemandLimit, e.Balance == BalanceMost && e.relaxed:
		return e.priced(true, Decimal{}, own.Demand)
	case e.relaxed:
		return use{given: true, open: true, cost: Decimal{small: 1}, capacity: own.Demand}
	}
	// Under the balance most, the part carries nothing itself, and stands for what is left unrouted.
	return e.priced(e.Balance == BalanceMost, Decimal{}, new(Decimal))
}

func (e *expander) addDemand(here, k int, demand *Decimal) {
	switch {
	case orZero(demand).Sign() == 0:
	case e.m != nil:
		e.m.Supplies = append(e.m.Supplies, Supply{Node: here, Commodity: k, Amount: -demand.Float64()})
	default:
		source := len(e.entries)
		e.n.Supply.Set(here, demand.Neg())
		e.n.Supply.Set(source, e.n.Supply.At(source).Add(*demand))
	}
}

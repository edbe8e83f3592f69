// Package plan makes a problem with periods, production costs or penalties from the rows that the readers of tables have kept.
package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/internal/format/calendar"
	"github.com/flowd-engine/flowd/internal/text"
	"github.com/flowd-engine/flowd/network"
)

// IsTimed reports whether periods take effect: the nodes' tables name two or more.
func IsTimed(s *format.Source) bool {
	c, _ := calendar.New(s.Planning.Periods) // Assemble reports any fault.
	return len(c.Names) > 1 && !s.MaxFlow
}

// Commodities returns those that take effect. They have a supply, a demand or an opening stock, and are two or more.
func Commodities(s *format.Source) (names []string) {
	seen, timed := map[string]bool{"": true}, IsTimed(s)
	for _, row := range s.Planning.Sites {
		if !hasAmount(row.Supply) && !hasAmount(row.Demand) && (!timed || !hasAmount(row.OpeningStock)) || seen[row.Commodity] {
			continue
		}
		if key := text.NameKey(row.Commodity); !seen[key] {
			seen[key], names = true, append(names, row.Commodity)
		}
		seen[row.Commodity] = true
	}
	if len(names) < 2 {
		return nil
	}
	return names
}

func hasAmount(d *network.Decimal) bool { return d != nil && d.Sign() != 0 }

// Applies reports whether a source's tables state more than a network or a multiflow can.
func Applies(s *format.Source) bool {
	isShared := len(Commodities(s)) > 0
	return IsTimed(s) || !s.MaxFlow && slices.ContainsFunc(s.Planning.Sites, func(row format.SiteRow) bool {
		return row.ProductionCost != nil || row.Penalty != nil || isShared && row.Commodity == "" && hasAmount(row.Supply)
	})
}

// assembly is a plan that is being put together.
type assembly struct {
	*format.Source
	plain    *network.Network // with an arc for each row
	p        *network.Plan
	calendar *calendar.Calendar // nil unless periods take effect
	// periods and commodities have the name for each spelling so far. Commodities go by their keys too.
	periods, commodities map[string]string
}

// Assemble returns the plan that a plain network and its source's other rows state together.
func Assemble(s *format.Source, n *network.Network) (*network.Plan, error) {
	b := &assembly{Source: s, plain: n, periods: map[string]string{}, commodities: map[string]string{}}
	b.p = &network.Plan{Nodes: n.Nodes(), Names: n.Names, Commodities: Commodities(s), Maximize: n.Maximize, Balance: n.Balance}
	for _, name := range b.p.Commodities {
		b.commodities[text.NameKey(name)] = name
	}
	for _, step := range []func() error{b.admit, b.addPeriods, b.addLanes, b.addSites, b.admitSize} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	b.tellOfEffects()
	return b.p, nil
}

// cannotHold starts its message with a row's place, which may be empty.
func cannotHold(place, what string) error {
	return format.BadInput("%sa problem with periods, production costs or penalties cannot have %s", place, what)
}

func (b *assembly) admit() error {
	switch {
	case b.plain.Kind == network.MaxFlow:
		return cannotHold("", "a source and a sink")
	case len(b.plain.Budgets) > 0:
		return cannotHold("", "budgets")
	case len(b.Sharing.Trips) > 0 || b.Zones > 0:
		return cannotHold("", "trips or zones")
	}
	return nil
}

func (b *assembly) admitSize() error { return b.Limits.AdmitPlan(b.p) }

func (b *assembly) addPeriods() (err error) {
	if !IsTimed(b.Source) {
		return nil
	}
	b.calendar, err = calendar.New(b.Planning.Periods)
	for _, agree := range b.Planning.Units {
		err = cmp.Or(err, agree())
	}
	if err := cmp.Or(err, b.admitLeadTimes(), b.Planning.Timed); err != nil {
		return err
	}
	if b.calendar.Doubt != "" {
		b.Notef("%s", b.calendar.Doubt)
	}
	b.warnOfRate(b.Units.Time())
	b.warnOfRate(calendar.UnitIn(b.Planning.HoldingHeading), b.Planning.HoldingHeading)
	b.p.Periods = b.calendar.Names
	return nil
}

// timeUnit returns that of the periods, or "" if it is not known.
func (b *assembly) timeUnit() string {
	return cmp.Or(b.calendar.Unit, calendar.UnitIn(b.Planning.PeriodHeading))
}

// warnOfRate warns of a heading that counts by another unit of time than the periods, as "Annual supply" does beside months.
func (b *assembly) warnOfRate(unit, heading string) {
	if own := b.timeUnit(); unit != "" && own != "" && unit != own {
		b.Notef("%.40q counts by the %s, but each value is taken for one period, which is a %s here", heading, unit, own)
	}
}

// admitLeadTimes refuses a heading whose unit is not known to be that of the periods.
func (b *assembly) admitLeadTimes() error {
	own := b.timeUnit()
	for _, heading := range b.Planning.LeadTimes {
		if stated := calendar.UnitIn(heading.Text); stated != "" && stated != own {
			return format.BadInput("%sthe column %.40q is in %ss, but a lead time must be in periods, which are %ss here; "+
				"convert it, and head it \"lead time\"",
				heading.Place, heading.Text, stated, cmp.Or(own, "not known to be "+stated))
		}
	}
	return nil
}

// scope returns the plan's names for a row's. It leaves out what takes no effect. The period is "" if it is unknown.
func (b *assembly) scope(place, period, commodity string) (s network.Scope) {
	if b.calendar != nil && period != "" {
		if _, known := b.periods[period]; !known {
			b.periods[period] = b.calendar.Find(period)
		}
		s.Period = b.periods[period]
	}
	if len(b.p.Commodities) == 0 || commodity == "" {
		return s
	}
	key := text.NameKey(commodity)
	if _, known := b.commodities[key]; !known {
		b.Notef("%sthe commodity %.40q has no supply and no demand; is it misspelt?", place, commodity)
		b.commodities[key], b.p.Commodities = commodity, append(b.p.Commodities, commodity)
	}
	s.Commodity = b.commodities[key]
	return s
}

// tellOfEffects says which columns have taken effect by their headings alone, since earlier releases left them unused.
func (b *assembly) tellOfEffects() {
	priced, supplied, penalised, lossy := map[int]bool{}, map[int]bool{}, map[int]bool{}, map[int]bool{}
	for _, site := range b.p.Sites {
		if site.ProductionCost != nil && site.ProductionCost.Sign() != 0 {
			priced[site.Node] = true
		}
		if site.Supply != nil {
			supplied[site.Node] = true
		}
		if site.Penalty != nil && !site.Penalty.IsInf() {
			penalised[site.Node] = true
		}
	}
	for _, lane := range b.p.Lanes {
		if lane.HasYield() {
			lossy[lane.Arc] = true
		}
	}
	var effects []string
	for _, effect := range []struct {
		words string
		where map[int]bool
		among int
	}{
		{"production costs apply at %d of the %d nodes", priced, b.p.Nodes},
		{"penalties let demand go unmet at %d of the %d nodes", penalised, b.p.Nodes},
		{"yields apply to %d of the %d arcs", lossy, len(b.p.Arcs)},
	} {
		if len(effect.where) > 0 {
			effects = append(effects, fmt.Sprintf(effect.words, len(effect.where), effect.among))
		}
	}
	if len(effects) > 0 {
		b.Notef("%s", strings.Join(effects, "; "))
	}
	b.Place, b.Lines = nil, nil
	for v := range b.p.Nodes {
		if priced[v] && !supplied[v] {
			b.WarnOfSome("%.40q has a production cost, but no supply, so it makes nothing", b.p.NodeName(v))
		}
	}
}

package network

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Measure completes an optimal result that has its commodities and tolls. It sets the total flows, the objective,
// the bound and the residuals, and under congestion the tolls and the arcs' times. The problem must be valid and have
// the result's question in its own fields. The error says that the result is malformed, or that ctx has ended.
func (m *Multiflow) Measure(ctx context.Context, r *Result) error {
	_, err := m.measure(ctx, r)
	return err
}

func (m *Multiflow) measure(ctx context.Context, r *Result) (*flowAudit, error) {
	if err := m.hasEveryCommodity(&r.Shared); err != nil {
		return nil, err
	}
	flows, err := m.auditFlows(&r.Shared, r.Balance, false)
	if err != nil {
		return nil, err
	}
	objective, offset := flows.cost.value(), 0.0
	if m.Congestion != "" { // The objective is convex, so it lies above its tangent.
		objective, r.Tolls = flows.congestion()
		r.Times, offset = make([]float64, len(m.Arcs)), objective
		for a, load := range flows.load {
			r.Times[a] = m.Arcs[a].Time(load)
			offset -= load * (m.Arcs[a].Cost + r.Tolls[a])
		}
	}
	prices, err := m.auditPrices(ctx, &r.Shared, r.Balance, 1)
	if err != nil {
		return nil, err
	}
	bound := offset + prices.bound.value()
	if !finite(objective) || !finite(bound) {
		return nil, refuted("the objective is %v, and the bound %v", objective, bound)
	}
	gap := math.Abs(objective-bound) / (1 + min(math.Abs(objective), math.Abs(bound)))
	r.Residuals = &Residuals{Primal: flows.worst, Dual: prices.worst, Gap: gap}
	r.Flows, r.Objective, r.Bound = Floats(flows.load), new(FloatDecimal(m.sense()*objective+0)), new(m.sense()*bound+0)
	return flows, nil
}

func (m *Multiflow) hasEveryCommodity(shared *Shared) error {
	same := func(own CommodityFlow, name string) bool { return own.Name == name }
	if names := m.CommodityNames(); !slices.EqualFunc(shared.Commodities, names, same) {
		return refuted("the result must list the problem's %d commodities, in order", len(names))
	}
	return nil
}

func (m *Multiflow) check(ctx context.Context, r *Result) error {
	switch {
	case r.Exact:
		return refuted("a result with commodities or yields cannot be exact")
	case r.Balance == BalanceMost || len(m.Trips) > 0 && !r.Balance.exact():
		return refuted("the balance %s does not apply to the problem", r.Balance)
	case r.Status == StatusOptimal:
		return m.checkOptimal(ctx, r)
	case r.Status == StatusInfeasible:
		_, err := m.checkShortage(ctx, r)
		return err
	case r.Status == StatusUnbounded:
		return m.checkGain(r)
	}
	return claimsNothing(r)
}

func (m *Multiflow) checkOptimal(ctx context.Context, r *Result) error {
	measured := *r
	flows, err := m.measure(ctx, &measured)
	if err != nil {
		return err
	}
	switch residuals := measured.Residuals; {
	case !(r.Tolerance > 0) || r.Objective == nil || r.Bound == nil:
		return refuted("the result must have a tolerance, an objective and a bound")
	case residuals.Primal > r.Tolerance:
		return refuted("the flows break %s by %.3g of its size", flows.where(), residuals.Primal)
	case residuals.Max() > r.Tolerance:
		return refuted(
			"the dual residual is %.3g and the gap %.3g, but the tolerance is %g",
			residuals.Dual,
			residuals.Gap,
			r.Tolerance,
		)
	}
	for name, pair := range map[string][2][]float64{
		"objective": {{r.Objective.Float64()}, {measured.Objective.Float64()}}, "bound": {{*r.Bound}, {*measured.Bound}},
		"total flows": {r.Flows.Floats(), flows.load}, "tolls": {r.Tolls, measured.Tolls}, "times": {r.Times, measured.Times},
	} {
		if !slices.EqualFunc(pair[0], pair[1], func(given, found float64) bool { return agree(given, found, r.Tolerance) }) {
			return refuted("the result's %s must follow from its commodities", name)
		}
	}
	return m.checkTripTimes(r, flows.load)
}

func agree(given, found, tolerance float64) bool {
	return math.Abs(given-found) <= tolerance*(1+math.Abs(found))
}

// checkTripTimes tests that the trips take as long in all as the arcs do.
func (m *Multiflow) checkTripTimes(r *Result, load []float64) error {
	if m.Congestion == "" {
		return nil
	}
	if len(r.TripTimes) != len(m.Trips) {
		return refuted("the result must have a time for each of the %d trips", len(m.Trips))
	}
	var byTrip, byArc float64
	for i, t := range m.Trips {
		byTrip += t.Amount * r.TripTimes[i]
	}
	for a, time := range r.Times {
		byArc += load[a] * time
	}
	if !agree(byTrip, byArc, r.Tolerance) {
		return refuted("the trips' times add up to %v, but the arcs' to %v", byTrip, byArc)
	}
	return nil
}

// checkShortage tests prices and tolls under which the supplies are worth more than all the capacity.
func (m *Multiflow) checkShortage(ctx context.Context, r *Result) (*priceAudit, error) {
	if r.Certificate == nil {
		return nil, refuted("the result has no certificate")
	}
	if err := m.hasEveryCommodity(&r.Certificate.Shared); err != nil {
		return nil, err
	}
	u, err := m.auditPrices(ctx, &r.Certificate.Shared, r.Balance, 0)
	if err != nil {
		return nil, err
	}
	short := m.Congestion == "" && u.worst == 0 && u.bound.value() > shortageRounding*u.bound.terms
	if !short && u.stranded == nil {
		return nil, refuted("the certificate proves nothing: it gains %.3g with an error of %.3g", u.bound.value(), u.worst)
	}
	return u, nil
}

// checkGain tests a feasible flow, and a direction in which it gains for ever.
func (m *Multiflow) checkGain(r *Result) error {
	if r.Certificate == nil || m.Congestion != "" {
		return refuted("the result has no certificate that could apply")
	}
	for _, shared := range []*Shared{&r.Shared, &r.Certificate.Shared} {
		if err := m.hasEveryCommodity(shared); err != nil {
			return err
		}
	}
	point, err := m.auditFlows(&r.Shared, r.Balance, false)
	if err != nil {
		return err
	}
	if point.worst > r.Tolerance {
		return refuted("the flows that should be feasible break %s by %.3g of its size", point.where(), point.worst)
	}
	ray, err := m.auditFlows(&r.Certificate.Shared, r.Balance, true)
	if err != nil {
		return err
	}
	if size := slices.Max(
		append(ray.load, 0),
	); ray.worst > rayRounding*min(size, 1) ||
		ray.cost.value() >= -shortageRounding*ray.cost.terms {
		return refuted("the certificate proves nothing: it gains %.3g with an error of %.3g", -ray.cost.value(), ray.worst)
	}
	return nil
}

// explain says in words what the certificate of a checked result shows.
func (m *Multiflow) explain(r *Result) string {
	if r.Status == StatusUnbounded {
		moving := slices.IndexFunc(r.Certificate.Commodities, func(c CommodityFlow) bool { return len(c.Arcs) > 0 })
		own := r.Certificate.Commodities[moving]
		return fmt.Sprintf(
			"Flow%s can go round %s without limit, and gains each time.",
			m.ofCommodities(own.Name),
			m.arcList(own.Arcs),
		)
	}
	u, err := m.checkShortage(context.Background(), r)
	if err == nil && u.stranded == nil && len(m.Trips) > 0 { // A trip with no path is the plainest reason, whatever the proof.
		free := &Shared{Tolls: make([]float64, len(m.Arcs)), Commodities: make([]CommodityFlow, len(u.blamed))}
		if paths, err := m.auditPrices(context.Background(), free, r.Balance, 0); err == nil {
			u.stranded = paths.stranded
		}
	}
	switch {
	case err != nil:
		return ""
	case u.stranded != nil:
		return fmt.Sprintf(
			"The trip from %.80q to %.80q has no path.",
			m.NodeName(u.stranded.Origin),
			m.NodeName(u.stranded.Destination),
		)
	}
	var names []string
	for k, own := range u.Shared.Commodities {
		if u.blamed[k] {
			names = append(names, own.Name)
		}
	}
	if limits := u.limits(); limits != "" {
		return fmt.Sprintf("The flow%s cannot keep within the limits of %s.", m.ofCommodities(names...), limits)
	}
	why := fmt.Sprintf("The supplies and demands%s cannot be balanced over the arcs that they may use, within their own limits.",
		m.ofCommodities(names...))
	if r.Balance == BalanceSupplyLimit {
		return why
	}
	return why + " If supplies are only upper limits, set the option balance to supply-limit."
}

// ofCommodities names some commodities, unless the problem has only one.
func (m *Multiflow) ofCommodities(names ...string) string {
	if len(m.Commodities) == 1 || len(names) == 0 {
		return ""
	}
	noun := "commodity"
	if len(m.Trips) > 0 {
		noun = "origin"
	}
	numbers := make([]int, len(names))
	for i := range numbers {
		numbers[i] = i
	}
	words := list(noun, numbers, func(i int) string { return fmt.Sprintf("%.80q", names[i]) })
	return " of " + strings.Replace(words, "commoditys", "commodities", 1)
}

func (m *Multiflow) arcList(numbers []int) string {
	return list("arc", numbers, func(a int) string { return strings.TrimPrefix(m.ArcName(a-1), "arc ") })
}

// limits names the shared limits that have a toll, the highest first.
func (u *priceAudit) limits() string {
	var words []string
	if arcs := tolled(u.Tolls); len(arcs) > 0 {
		words = append(words, u.arcList(arcs))
	}
	nodeTolls := make([]float64, u.Nodes)
	for v := range nodeTolls {
		nodeTolls[v] = at(u.NodeTolls, v)
		for _, own := range u.Shared.Commodities {
			nodeTolls[v] += at(own.NodeTolls, v)
		}
	}
	if nodes := tolled(nodeTolls); len(nodes) > 0 {
		words = append(words, list("node", nodes, func(v int) string { return fmt.Sprintf("%.80q", u.NodeName(v-1)) }))
	}
	return strings.Join(words, ", and of ")
}

// tolled numbers from 1 the tolls that are more than noise, the highest first.
func tolled(tolls []float64) (numbers []int) {
	var highest float64
	for _, toll := range tolls {
		highest = max(highest, math.Abs(toll))
	}
	for i, toll := range tolls {
		if math.Abs(toll) > notableToll*highest {
			numbers = append(numbers, i+1)
		}
	}
	slices.SortStableFunc(numbers, func(i, j int) int {
		return int(math.Round((math.Abs(tolls[j-1]) - math.Abs(tolls[i-1])) / highest / notableToll))
	})
	return numbers
}

// asked returns the problem with a question in its own fields.
func (m *Multiflow) asked(q Question) *Multiflow {
	plain := *m
	plain.Maximize = m.Maximize || q.Maximize
	if q.Congestion != "" {
		plain.Congestion = q.Congestion
	}
	if q.Undirected {
		plain.Arcs = slices.Clone(m.Arcs)
		for a := range plain.Arcs {
			plain.Arcs[a].Undirected = true
		}
	}
	return &plain
}

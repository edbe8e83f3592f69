package hubs

import (
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/memory"
)

// firstPrices returns the hubs' prices at about the optimum of a sample of the spokes, or zeros if the spokes are few.
// From there few spokes need to move, and they move to a hub nearby.
func (s *solver) firstPrices() []int64 {
	if s.Nodes() < leastSampledPerHub*sampleOneIn*len(s.hubs) {
		return make([]int64, len(s.hubs))
	}
	sample := s.sample()
	if _, ended := sample.begin(); ended {
		return make([]int64, len(s.hubs))
	}
	for h := range sample.hubs { // Its supplies need not balance, so a surplus may have to stay.
		for routed := true; routed && sample.surplus[h] > 0 && s.meter.Spend(0); {
			routed = sample.route(h)
		}
	}
	return sample.price
}

// sample returns a solver of the hubs and a few spokes, each of which stands for several.
func (s *solver) sample() *solver {
	p := &intflow.Instance{Supply: memory.Pick(s.Supply, s.hubs), MaxCost: s.MaxCost}
	arcs := len(s.direct) + len(s.exits)/sampleOneIn + len(s.exits)/spareShare/sampleOneIn
	p.Tail, p.Head = memory.Grow(p.Tail, arcs), memory.Grow(p.Head, arcs)
	p.Cost, p.Capacity = memory.Grow(p.Cost, arcs), memory.Grow(p.Capacity, arcs)
	addArc := func(tail, head int32, a link, capacity int64) {
		p.Tail, p.Head = append(p.Tail, tail), append(p.Head, head)
		p.Cost, p.Capacity = append(p.Cost, s.Cost[a]), append(p.Capacity, capacity)
	}
	for _, a := range s.direct {
		addArc(s.hubOf[s.Tail[a]], s.hubOf[s.Head[a]], a, s.Capacity[a])
	}
	weight := s.sampleWeight()
	for v := range s.sampledSpokes {
		spoke := int32(p.Nodes())
		p.Supply = append(p.Supply, s.scaled(s.Supply[v], weight))
		for _, x := range s.exitsOf(v) {
			tail, head, a := spoke, x.hub, x.link.arc()
			if x.link < 0 {
				tail, head = head, tail
			}
			addArc(tail, head, a, s.scaled(s.Capacity[a], weight))
		}
	}
	sample := &solver{Instance: p, meter: s.meter}
	sample.layOutRound(p, len(s.hubs))
	s.meter.Work += int64(workToSample * p.Arcs())
	return sample
}

func (s *solver) sampledSpokes(yield func(v int32) bool) {
	for v := range intflow.Sample(s.Nodes(), s.Nodes()/sampleOneIn) {
		if s.hubOf[v] == none && !yield(int32(v)) {
			return
		}
	}
}

// sampleWeight returns the factor that gives the sample's spokes as much to send and receive as all have.
func (s *solver) sampleWeight() float64 {
	size := func(v int32) float64 { return float64(max(s.Supply[v], -s.Supply[v])) }
	var all, sampled float64
	for v := range int32(s.Nodes()) {
		if s.hubOf[v] == none {
			all += size(v)
		}
	}
	for v := range s.sampledSpokes {
		sampled += size(v)
	}
	if sampled == 0 {
		return sampleOneIn
	}
	return all / sampled
}

// scaled multiplies an amount. It keeps the result so small that no sum of them overflows.
func (s *solver) scaled(amount int64, weight float64) int64 {
	if amount == intflow.Unlimited {
		return amount
	}
	most := int64(intflow.FlowLimit / (s.Nodes() + s.Arcs()))
	return intflow.Round(float64(amount)*weight, -most, most)
}

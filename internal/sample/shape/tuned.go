package shape

import "math"

// evacuation empties a district through a few exits, on a grid expanded in time. Only the
// time of leaving has a cost, so most costs tie.
func evacuation(b *builder, arcs int) {
	side := root(arcs/15, 3)
	steps, area := 3*side, side*side
	first, safe := b.nodes(area*steps), b.nodes(1)
	eachStreet(side, func(u, v int) {
		width, delay := b.between(2, 12), b.between(1, 2)
		for t := range steps - delay {
			b.arc(first+t*area+u, first+(t+delay)*area+v, width, 0)
			b.arc(first+t*area+v, first+(t+delay)*area+u, width, 0)
		}
	})
	for v := range area {
		b.ship(first+v, safe, b.between(0, 40))
		for t := range steps - 1 {
			b.arc(first+t*area+v, first+(t+1)*area+v, 60, 0)
		}
		b.arc(first+(steps-1)*area+v, safe, 60, 10*steps)
	}
	for range side / 3 {
		exit := b.IntN(area)
		for t := range steps {
			b.arc(first+t*area+exit, safe, 30, t)
		}
	}
}

// adverts sells groups of page views to campaigns with budgets. A few campaigns bid on most groups.
func adverts(b *builder, arcs int) {
	groups := arcs / 11
	campaigns := groups/50 + 2
	group, campaign, sink := b.nodes(groups), b.nodes(campaigns), b.nodes(1)
	bid, reach := make([]int, campaigns), make([]int, campaigns)
	for c := range bid {
		bid[c] = b.spread(20, 2000)
	}
	for g := range groups {
		views := b.spread(1, 5000)
		b.ship(group+g, sink, views)
		b.arc(group+g, sink, views, 0)
		for range 10 {
			c := b.popular(campaigns)
			reach[c] += views
			b.arc(group+g, campaign+c, views, -bid[c]*b.between(20, 100)/10)
		}
	}
	for c := range campaigns {
		b.arc(campaign+c, sink, 1+reach[c]/b.between(6, 20), 0)
	}
}

// retiming is the dual of minimising a circuit's registers (Leiserson and Saxe, 1991). Each gate's supply is
// its fan-out less its fan-in, and each wire and each slow path is an arc that is in effect uncapacitated.
func retiming(b *builder, arcs int) {
	gates := arcs / 5
	first := b.nodes(gates)
	for g := range gates {
		for range b.between(1, 4) {
			from, registers := g-b.spread(1, gates/8), b.IntN(5)/3
			if from < 0 {
				from, registers = from+gates, registers+b.between(8, 12)
			}
			b.ship(first+from, first+g, 1)
			b.arc(first+from, first+g, arcs, registers)
		}
		for range b.between(1, 4) {
			if from := g - b.spread(2, gates/8); from >= 0 {
				b.arc(first+from, first+g, arcs, b.between(0, 4))
			}
		}
	}
}

// cache finds the best that a cache could do on a trace of requests (Berger, Beckmann and Harchol-Balter, 2018).
// It is one long chain, with an arc for each interval in which an object might be kept.
func cache(b *builder, arcs int) {
	requests := arcs * 10 / 19
	objects := requests / 10
	first := b.nodes(requests)
	size, lastSeen := make([]int, objects), make([]int, objects)
	for o := range size {
		size[o], lastSeen[o] = b.spread(1, 1000), -1
	}
	for t := range requests {
		if t > 0 {
			b.arc(first+t-1, first+t, 10*objects, 0)
		}
		o := b.popular(objects)
		if lastSeen[o] >= 0 {
			b.ship(first+lastSeen[o], first+t, size[o])
			b.arc(first+lastSeen[o], first+t, size[o], 100_000/size[o])
		}
		lastSeen[o] = t
	}
}

// reservoirs runs a river's dams hour by hour, against a price that follows the day and the season.
// A reservoir holds thousands of times what its turbines pass in an hour.
func reservoirs(b *builder, arcs int) {
	dams := root(arcs, 4)
	hours := arcs / 5 / dams
	first, sea := b.nodes(dams*hours), b.nodes(1)
	price := make([]float64, hours)
	for t := range price {
		price[t] = 50 + 20*math.Sin(float64(t)/3.82) + 15*math.Sin(float64(t)/700) + 10*b.Float64()
	}
	for d := range dams {
		below := d + b.between(1, 3)
		storage, turbine, head := b.spread(500, 500_000), 10+4*d, float64(b.between(5, 40))
		b.ship(first+d*hours, sea, storage/2)
		for t := range hours {
			here, next := first+d*hours+t, sea
			if below < dams && t+2 < hours {
				next = first + below*hours + t + 2
			}
			b.ship(here, sea, int(12+10*math.Sin(float64(t)/500))+b.IntN(5))
			for _, efficiency := range []float64{1, 0.9, 0.7} {
				b.arc(here, next, turbine, -int(price[t]*head*efficiency))
			}
			b.arc(here, next, 100_000_000, 0)
			if t+1 < hours {
				b.arc(here, here+1, storage, 0)
			}
		}
	}
}

// traffic sends commuters from homes to workplaces, which crowd the centre. Each street has a free lane and a congested one.
func traffic(b *builder, arcs int) {
	side := root(arcs/8, 2)
	first := b.nodes(side * side)
	commuters := side * side
	eachStreet(side, func(u, v int) {
		length, width := b.between(50, 500), b.spread(10, 200)
		for _, ends := range [][2]int{{u, v}, {v, u}} {
			b.arc(first+ends[0], first+ends[1], width, length)
			b.arc(first+ends[0], first+ends[1], commuters, 4*length)
		}
	})
	central := func() int { return (b.IntN(side) + b.IntN(side) + b.IntN(side)) / 3 }
	for range commuters / 10 {
		b.ship(first+b.IntN(side*side), first+central()*side+central(), b.between(1, 10))
	}
}

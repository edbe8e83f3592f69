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

// roster gives staff at most one shift a day and five a week, by preferences from 1 to 5. An agency covers the rest.
func roster(b *builder, arcs int) {
	const days, shiftsADay = 28, 3
	staff := arcs / days / 7
	wards := staff/25 + 2
	source, shift := b.nodes(1), b.nodes(wards*days*shiftsADay)
	for s := range wards * days * shiftsADay {
		need := b.between(3, 7)
		b.ship(source, shift+s, need)
		b.arc(source, shift+s, need, 50)
	}
	for range staff {
		person, home := b.nodes(1), b.IntN(wards)
		b.arc(source, person, 16, 0)
		b.arc(source, person, 4, 6)
		week := b.nodes(days / 7)
		for w := range days / 7 {
			b.arc(person, week+w, 5, 0)
		}
		for d := range days {
			day := b.nodes(1)
			b.arc(week+d/7, day, 1, 0)
			for extra, ward := range []int{home, (home + b.between(1, 5)) % wards} {
				for s := range shiftsADay {
					b.arc(day, shift+(ward*days+d)*shiftsADay+s, 1, b.between(1, 5)+2*extra)
				}
			}
		}
	}
}

// containers moves empty boxes between ports, day by day, on ships that mostly
// call at hubs. Boxes can also be leased and returned.
func containers(b *builder, arcs int) {
	const days = 364
	ports := arcs/days/6 + 2
	at := b.points(ports)
	first, lessor := b.nodes(ports*days), b.nodes(1)
	for p := range ports {
		volume, exports := b.spread(10, 1000), at[p].x+0.3*b.NormFloat64()
		storage := b.between(1, 6)
		for t := range days {
			here := first + p*days + t
			b.ship(here, lessor, int(float64(volume)*(0.5-exports+0.5*b.NormFloat64())))
			b.arc(lessor, here, 1_000_000, 900)
			b.arc(here, lessor, 1_000_000, 400)
			if t+1 < days {
				b.arc(here, here+1, 30*volume, storage)
			}
		}
		for range 10 {
			q := b.popular(ports)
			sailing, slots := 1+int(25*at[p].distance(at[q])), b.spread(20, 1000)
			for t := b.IntN(7); t+sailing < days; t += 7 {
				b.arc(first+p*days+t, first+q*days+t+sailing, slots, 80+12*sailing)
				b.arc(first+q*days+t, first+p*days+t+sailing, slots, 80+12*sailing)
			}
		}
	}
}

// denoise is the dual of smoothing a picture by total variation with an L1 fit (Kolmogorov and Shioura, 2009).
// It is a circulation through a grid and one hub, and its prices are the smoothed picture.
func denoise(b *builder, arcs int) {
	side := root(arcs/6, 2)
	first, hub := b.nodes(side*side), b.nodes(1)
	for v := range side * side {
		x, y := float64(v%side), float64(v/side)
		shade := int(128 + 60*math.Sin(x/23)*math.Cos(y/31) + 40*math.Floor(math.Sin((x+y)/50)) + 20*b.NormFloat64())
		b.arc(hub, first+v, 10, -shade)
		b.arc(first+v, hub, 10, shade)
	}
	eachStreet(side, func(u, v int) {
		weight := b.between(4, 12)
		b.arc(first+u, first+v, weight, 0)
		b.arc(first+v, first+u, weight, 0)
	})
}

// clusters is a step of k-means with clusters of nearly equal size (Bradley, Bennett and Demiriz, 2000).
func clusters(b *builder, arcs int) {
	const choices = 16
	count := arcs / (choices + 1)
	centres := b.points(root(count, 2) + choices)
	first, centre, sink := b.nodes(count), b.nodes(len(centres)), b.nodes(1)
	for i, p := range b.points(count) {
		p.x = (p.x + p.x*p.x) / 2
		b.ship(first+i, sink, 1)
		b.arc(first+i, sink, 1, 1_000_000)
		for _, c := range p.nearest(centres, choices) {
			b.arc(first+i, centre+c, 1, int(1e6*math.Pow(p.distance(centres[c]), 2)))
		}
	}
	for c := range centres {
		b.arc(centre+c, sink, count*21/20/len(centres)+1, 0)
	}
}

// payments settles debts through a scale-free network of channels, whose sizes span five powers of ten.
func payments(b *builder, arcs int) {
	count := arcs / 9
	first, bank := b.nodes(count), b.nodes(1)
	ends := []int{0}
	for v := 1; v < count; v++ {
		for range 4 {
			u, size := ends[b.IntN(len(ends))], b.spread(10, 1_000_000)
			b.arc(first+u, first+v, b.between(1, size), b.spread(1, 2000))
			b.arc(first+v, first+u, b.between(1, size), b.spread(1, 2000))
			ends = append(ends, u)
		}
		ends = append(ends, v, v, v, v)
	}
	for range count / 4 {
		from, to, amount := first+b.IntN(count), first+b.IntN(count), b.spread(10, 100_000)
		b.ship(from, to, amount)
		b.arc(from, bank, amount, 10_000)
		b.arc(bank, to, amount, 10_000)
	}
}

// buses chains a day's timetabled trips into as few and as cheap duties as can be (Bunte and Kliewer, 2009).
func buses(b *builder, arcs int) {
	const links, minutes = 30, 1200
	trips := arcs / (links + 2)
	stops := b.points(root(trips, 2))
	end, start, depot := b.nodes(trips), b.nodes(trips), b.nodes(1)
	from := make([]point, trips)
	for i := range from {
		from[i] = stops[b.IntN(len(stops))]
	}
	for i := range trips {
		b.ship(end+i, start+i, 1)
		b.arc(depot, start+i, 1, 50_000)
		b.arc(end+i, depot, 1, 500)
		to, arrives := stops[b.IntN(len(stops))], i*minutes/trips+b.between(20, 70)
		for found, tries := 0, 0; found < links && tries < 50*links; tries++ {
			wait := b.between(1, 45)
			next := (arrives+wait)*trips/minutes + b.IntN(trips/minutes+1)
			if next <= i || next >= trips {
				continue
			}
			if empty := 60 * to.distance(from[next]); empty <= float64(min(wait, 15)) {
				b.arc(end+i, start+next, 1, int(40*empty)+10*wait)
				found++
			}
		}
	}
}

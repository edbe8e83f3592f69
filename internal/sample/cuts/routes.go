package cuts

// layered joins each node to three at random in the next layer, as the Washington generator does.
func (b *builder) layered(width, length int) {
	first := b.nodes(width * length)
	for i := range width {
		b.arc(source, first+i, 30_000)
		b.arc(first+(length-1)*width+i, sink, 30_000)
	}
	for v := range width * (length - 1) {
		for range 3 {
			b.arc(first+v, first+(v/width+1)*width+b.IntN(width), b.between(1, 10_000))
		}
	}
}

// levels is a wide layered network.
func levels(b *builder, arcs int) { b.layered(arcs/3/32, 32) }

// pipeline is a long, thin layered network.
func pipeline(b *builder, arcs int) { b.layered(32, arcs/3/32) }

// roads carries traffic across a map from west to east. Its junctions are numbered in no order.
func roads(b *builder, arcs int) {
	side := root(arcs/3, 2)
	first, number := b.nodes(side*side), b.Perm(side*side)
	street := func(from, to, line int) {
		if line%16 == 0 {
			b.edge(first+number[from], first+number[to], b.between(200, 400))
		} else if b.IntN(4) > 0 {
			b.edge(first+number[from], first+number[to], b.between(10, 60))
		}
	}
	for y := range side {
		b.arc(source, first+number[y*side], 1000)
		b.arc(first+number[y*side+side-1], sink, 1000)
		for x := range side {
			if x+1 < side {
				street(y*side+x, y*side+x+1, y)
			}
			if y+1 < side {
				street(y*side+x, y*side+x+side, x)
			}
		}
	}
}

// deadlines asks whether jobs that may be interrupted fit on some machines, by Horn's construction.
func deadlines(b *builder, arcs int) {
	const hour, machines = 60, 50
	jobs := arcs / 22
	hours := jobs/5 + 40
	job, slot := b.nodes(jobs), b.nodes(hours)
	for i := range jobs {
		window := b.between(2, 40)
		release := b.IntN(hours - window + 1)
		b.arc(source, job+i, b.between(1, window*hour*19/20))
		for t := range window {
			b.arc(job+i, slot+release+t, hour)
		}
	}
	for t := range hours {
		b.arc(slot+t, sink, hour*machines)
	}
}

// evacuation counts the people who can leave a town in time. It has a copy of the town for each minute.
func evacuation(b *builder, arcs int) {
	side := root(arcs/20, 3)
	area, minutes := side*side, 4*side
	first := b.nodes(area * minutes)
	for place := range area {
		b.arc(source, first+place, b.between(0, 60))
		exit := place < side && place%4 == 0
		for _, next := range []int{place, place - 1, place + 1, place - side, place + side} {
			width := b.between(1, 20)
			if next == place {
				width = 100
			}
			for t := 0; t+1 < minutes && next >= 0 && next < area; t++ {
				b.arc(first+t*area+place, first+(t+1)*area+next, width)
			}
		}
		for t := 0; t < minutes && exit; t++ {
			b.arc(first+t*area+place, sink, 40)
		}
	}
}

// disjoint counts the paths that share no router, between two groups in a small-world network.
func disjoint(b *builder, arcs int) {
	routers := arcs / 5
	first := b.nodes(2 * routers)
	for r := range routers {
		in, out := first+2*r, first+2*r+1
		b.arc(in, out, 1)
		for range 4 {
			next := (r + routers + b.between(-20, 20)) % routers
			if b.IntN(50) == 0 {
				next = b.IntN(routers)
			}
			b.arc(out, first+2*next, 1)
		}
		if r < routers/10 {
			b.arc(source, in, 1)
		} else if r >= routers/2 && r < routers*6/10 {
			b.arc(out, sink, 1)
		}
	}
}

// rotations covers a timetable with the fewest vehicles, by matching each trip to one that can follow it.
func rotations(b *builder, arcs int) {
	trips := arcs / 8
	end, start := b.nodes(trips), b.nodes(trips)
	for trip := range trips {
		b.arc(source, end+trip, 1)
		b.arc(start+trip, sink, 1)
		for range 6 {
			if next := trip + b.between(50, 500); next < trips {
				b.arc(end+trip, start+next, 1)
			}
		}
	}
}

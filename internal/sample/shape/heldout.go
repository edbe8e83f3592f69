package shape

import "math"

// rentals accepts bookings of cars, by the hour and in several classes. A booking may get a better car than it asked for.
func rentals(b *builder, arcs int) {
	const classes = 6
	hours, fleet := arcs/classes/12, 40
	first := b.nodes(classes * (hours + 1))
	at := func(class, hour int) int { return first + hour*classes + class }
	for class := range classes {
		b.ship(at(class, 0), at(class, hours), fleet)
		for hour := range hours {
			b.arc(at(class, hour), at(class, hour+1), classes*fleet, 0)
			if class > 0 {
				b.arc(at(class, hour), at(class-1, hour), fleet, 30)
				b.arc(at(class-1, hour), at(class, hour), fleet, 200)
			}
			for range 9 {
				length := min(b.spread(1, 72), hours-hour)
				b.arc(at(class, hour), at(class, hour+length), 1, -(20+length*b.between(5, 9))*(class+2))
			}
		}
	}
}

// schools gives each pupil one of eight choices near home, by rank. Each school has quotas for three groups of pupils.
func schools(b *builder, arcs int) {
	const choices, groups = 8, 3
	pupils := arcs / (choices + 1)
	side := root(pupils/60, 2) + 1
	pupil, quota, school, sink := b.nodes(pupils), b.nodes(side*side*groups), b.nodes(side*side), b.nodes(1)
	for s := range side * side {
		places := b.between(40, 90)
		b.arc(school+s, sink, places, 0)
		for g := range groups {
			b.arc(quota+s*groups+g, school+s, places/2, 0)
		}
	}
	near := func(home int) int { return min(max(home+int(math.Round(1.5*b.NormFloat64())), 0), side-1) }
	for p := range pupils {
		x, y, group := b.popular(side)/2+b.IntN(side/2+1), b.IntN(side), b.IntN(groups)
		b.ship(pupil+p, sink, 1)
		b.arc(pupil+p, sink, 1, 200)
		for rank := range choices {
			b.arc(pupil+p, quota+(near(y)*side+near(x))*groups+group, 1, rank*rank)
		}
	}
}

// crashing is the dual of shortening a project at least cost (Fulkerson, 1961). Each task may be hurried, at a price.
func crashing(b *builder, arcs int) {
	events := arcs / 7
	width := root(events, 2)
	first, start, end := b.nodes(events), b.nodes(1), b.nodes(1)
	for v := range events {
		if v < width {
			b.arc(start, first+v, 1_000_000, 0)
		}
		if v+2*width >= events {
			b.arc(first+v, end, 1_000_000, 0)
			continue
		}
		for range 3 {
			next, usual := v+width+b.between(-min(8, width/2), 8), b.between(4, 30)
			b.arc(first+v, first+next, b.spread(1, 100), -usual)
			b.arc(first+v, first+next, 1_000_000, -usual*b.between(5, 9)/10)
		}
		b.arc(first+v, first+v+width, 1_000_000, 0)
	}
	b.arc(end, start, 100_000_000, 19*width)
}

// rounding rounds the cells of a sparse table up or down, so that its margins hold and the error is least (Cox and Ernst, 1982).
func rounding(b *builder, arcs int) {
	const cells = 12
	rows, columns := arcs/cells, arcs/cells/8+cells
	row, column := b.nodes(rows), b.nodes(columns)
	for r := range rows {
		for range cells {
			c, fraction := (r/8+b.popular(columns))%columns, b.IntN(100)
			b.arc(row+r, column+c, 1, 100-2*fraction)
			if b.IntN(100) < fraction {
				b.ship(row+r, column+c, 1)
			}
		}
	}
}

// pipelines carries gas for a year of weeks, through mains and thin branches, with
// caverns that store it. Pumping costs more as a pipe fills.
func pipelines(b *builder, arcs int) {
	const weeks = 52
	towns := arcs/weeks/10 + 4
	at := b.points(towns)
	first, wells := b.nodes(towns*weeks), b.nodes(1)
	for t := range towns {
		use, kind := b.spread(5, 2000), b.IntN(20)
		for _, other := range at[t].nearest(at[:t], 2) {
			width, length := b.spread(50, 200_000), 1+int(2000*at[t].distance(at[other]))
			for w := range weeks {
				for _, ends := range [][2]int{{t, other}, {other, t}} {
					b.arc(first+w*towns+ends[0], first+w*towns+ends[1], width, length)
					b.arc(first+w*towns+ends[0], first+w*towns+ends[1], width/2, 3*length)
				}
			}
		}
		for w := range weeks {
			here, need := first+w*towns+t, int(float64(use)*(1.2-math.Cos(float64(w)/8.3)))
			b.ship(wells, here, need)
			b.arc(wells, here, need, 20_000)
			if kind == 0 {
				b.arc(wells, here, 9000, b.between(900, 1100))
			} else if kind < 4 && w+1 < weeks {
				b.arc(here, here+towns, 30*use, 15)
			}
		}
	}
}

// colours is the earth mover's distance between two pictures' histograms, on the cube of colours (Ling and Okada, 2007).
func colours(b *builder, arcs int) {
	side := root(arcs/6, 3)
	first := b.nodes(side * side * side)
	pixels := 8 * side * side * side
	for v := range side * side * side {
		for _, step := range []int{1, side, side * side} {
			if v/step%side+1 < side {
				b.arc(first+v, first+v+step, pixels, 1)
				b.arc(first+v+step, first+v, pixels, 1)
			}
		}
	}
	hues := b.points(12)
	draw := func(hue point, light float64) (v int) {
		for _, mean := range []float64{hue.x, hue.y, light} {
			v = v*side + min(max(int(float64(side)*(mean+0.1*b.NormFloat64())), 0), side-1)
		}
		return first + v
	}
	for range pixels {
		b.ship(draw(hues[b.IntN(6)], 0.4), draw(hues[6+b.IntN(6)], 0.6), 1)
	}
}

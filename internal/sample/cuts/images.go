package cuts

import "math"

// grid is a box of nodes with a noisy shade at each.
type grid struct {
	first int
	size  [3]int
	shade []float64
}

func (b *builder) grid(size [3]int, hills, noise float64) grid {
	cells := size[0] * size[1] * size[2]
	g := grid{first: b.nodes(cells), size: size, shade: make([]float64, cells)}
	height := b.landscape(hills)
	for i := range g.shade {
		g.shade[i] = height(g.at(i)) + noise*b.NormFloat64()
	}
	return g
}

func (g grid) at(cell int) (x, y, z int) {
	return cell % g.size[0], cell / g.size[0] % g.size[1], cell / g.size[0] / g.size[1]
}

// bind joins a cell to its next neighbour along each axis, the more strongly the more alike they are.
func (b *builder) bind(g grid, cell int, strength, contrast float64) {
	step := 1
	for _, side := range g.size {
		if cell/step%side+1 < side {
			difference := (g.shade[cell] - g.shade[cell+step]) / contrast
			b.edge(g.first+cell, g.first+cell+step, 1+int(strength*math.Exp(-difference*difference)))
		}
		step *= side
	}
}

// volume cuts a noisy scan into object and background, with strong smoothing.
func volume(b *builder, arcs int) {
	side := root(arcs/7, 3)
	g := b.grid([3]int{side, side, side}, 20, 0.7)
	for cell, shade := range g.shade {
		b.weigh(g.first+cell, int(30*shade))
		b.bind(g, cell, 80, 1.5)
	}
}

// photo cleans a picture. The pixels' own evidence is strong, so flow moves only a few steps.
func photo(b *builder, arcs int) {
	side := root(arcs/5, 2)
	g := b.grid([3]int{side, side, 1}, 30, 0.5)
	for cell, shade := range g.shade {
		b.weigh(g.first+cell, int(100*shade))
		b.bind(g, cell, 50, 1)
	}
}

// scribbles cuts a picture in which a user has marked a few strokes as object or background.
func scribbles(b *builder, arcs int) {
	side := root(arcs/4, 2)
	g := b.grid([3]int{side, side, 1}, 60, 0.05)
	for cell := range g.shade {
		b.bind(g, cell, 200, 0.1)
	}
	for stroke := range 12 {
		start := b.IntN(side)*side + b.IntN(side-side/8)
		for cell := start; cell < start+side/8; cell++ {
			b.weigh(g.first+cell, (stroke%2*2-1)*uncuttable/64)
		}
	}
}

// stereo picks one of 16 depths for each pixel, by Ishikawa's construction: a chain of nodes for each pixel.
func stereo(b *builder, arcs int) {
	const depths = 16
	side := root(arcs/6/depths, 2)
	first, truth := b.nodes(side*side*depths), b.landscape(25)
	for pixel := range side * side {
		x, y := pixel%side, pixel/side
		chain := first + pixel*depths
		mismatch := func(depth int) int {
			return b.IntN(40) + int(min(40, 10*math.Abs(float64(depth)-depths/2*(1+truth(x, y, 0)))))
		}
		b.arc(source, chain, mismatch(0))
		b.arc(chain+depths-1, sink, mismatch(depths))
		for depth := range depths {
			v := chain + depth
			if depth > 0 {
				b.arc(v-1, v, mismatch(depth))
				b.arc(v, v-1, uncuttable)
			}
			if x+1 < side {
				b.edge(v, v+depths, 6)
			}
			if y+1 < side {
				b.edge(v, v+side*depths, 6)
			}
		}
	}
}

// seam finds where to stitch two pictures along a long strip in which they overlap.
func seam(b *builder, arcs int) {
	width := root(arcs/64, 2)
	g := b.grid([3]int{width, arcs / 4 / width, 1}, 15, 0.2)
	for cell := range g.shade {
		b.bind(g, cell, 100, 0.3)
		switch cell % width {
		case 0:
			b.arc(source, g.first+cell, uncuttable/64)
		case width - 1:
			b.arc(g.first+cell, sink, uncuttable/64)
		}
	}
}

// surface wraps a shape in a box. Each cell is pushed gently outwards, and the walls are outside.
func surface(b *builder, arcs int) {
	side := root(arcs/7, 3)
	g := b.grid([3]int{side, side, side}, 12, 0.1)
	for cell := range g.shade {
		if x, y, z := g.at(cell); min(x, y, z) == 0 || max(x, y, z) == side-1 {
			b.arc(g.first+cell, sink, uncuttable/64)
		} else {
			b.arc(source, g.first+cell, 3)
		}
		b.bind(g, cell, 50, 0.15)
	}
}

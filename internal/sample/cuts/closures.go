package cuts

// pit chooses the blocks of an open mine. A block can be dug only after the nine above it.
func pit(b *builder, arcs int) {
	side := root(arcs/5, 3)
	g := b.grid([3]int{side, side, side / 2}, 10, 0.3)
	for cell, grade := range g.shade {
		x, y, depth := g.at(cell)
		b.weigh(g.first+cell, int(900*max(0, grade-0.4))-40-depth)
		for i := 0; i < 9 && depth > 0; i++ {
			if u, v := x+i%3-1, y+i/3-1; min(u, v) >= 0 && max(u, v) < side {
				b.arc(g.first+cell, g.first+((depth-1)*side+v)*side+u, uncuttable)
			}
		}
	}
}

// community is one step of Goldberg's search for the densest part of a social network.
func community(b *builder, arcs int) {
	people := arcs / 14
	first, degree := b.nodes(people), make([]int, people)
	for range 6 * people {
		u, v := b.popular(people), b.popular(people)
		b.edge(first+u, first+v, 10)
		degree[u]++
		degree[v]++
	}
	for v := range people {
		b.arc(source, first+v, 10*degree[v])
		b.arc(first+v, sink, 135)
	}
}

// projects chooses the projects whose gains outweigh the cost of the tools that they share.
func projects(b *builder, arcs int) {
	count := arcs / 6
	project, tool := b.nodes(count), b.nodes(count)
	for i := range count {
		b.arc(source, project+i, b.between(1, 1000))
		b.arc(tool+i, sink, b.between(1, 1100))
		for range b.between(1, 7) {
			b.arc(project+i, tool+b.popular(count), uncuttable)
		}
	}
}

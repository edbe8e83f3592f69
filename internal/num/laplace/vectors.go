package laplace

// These are the loops of one iteration. Each is split in the same two halves on any number of cores, so its
// sums round alike. The conversions of products forbid fused multiply-adds, for the same reason.

// dot returns rᵀz.
func (s *Solver) dot(r []float64) float64 {
	var sums [2]float64
	s.pair.Halves(len(r), func(half, from, to int) {
		var sum float64
		z := s.z[from:to]
		for v, residual := range r[from:to] {
			sum += float64(residual * float64(z[v]))
		}
		sums[half] = sum
	})
	return sums[0] + sums[1]
}

// redirect sets the direction to z plus beta times the last one.
func (s *Solver) redirect(beta float32) {
	s.pair.Halves(len(s.p), func(_, from, to int) {
		p := s.p[from:to]
		for v, z := range s.z[from:to] {
			p[v] = z + float32(beta*p[v])
		}
	})
}

// multiply sets q to the Laplacian times p, and returns pᵀq.
func (s *Solver) multiply() float64 {
	var energies [2]float64
	s.pair.Do(len(s.graph.Tail), func(half int) { energies[half] = multiply(s.graph.half(half), s.q[half], s.p) })
	return energies[0] + energies[1]
}

func multiply(g Graph, q, p []float32) (energy float64) {
	clear(q)
	head, weight, q := g.Head[:len(g.Tail)], g.Weight[:len(g.Tail)], q[:len(p)]
	for a, u := range g.Tail {
		v := head[a]
		drop := p[u] - p[v]
		flow := float32(weight[a] * drop)
		energy += float64(flow * drop)
		q[u] += flow
		q[v] -= flow
	}
	return energy
}

// move goes alpha times along the direction, and leaves the new residual in z too.
func (s *Solver) move(x, r []float64, alpha float64) {
	s.pair.Halves(len(x), func(_, from, to int) {
		x, r, z, q0, q1 := x[from:to], r[from:to], s.z[from:to], s.q[0][from:to], s.q[1][from:to]
		for v, p := range s.p[from:to] {
			x[v] += float64(alpha * float64(p))
			r[v] -= float64(alpha * (float64(q0[v]) + float64(q1[v])))
			z[v] = float32(r[v])
		}
	})
}

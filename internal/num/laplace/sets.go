package laplace

// Sets is disjoint sets of nodes. Each node points to a lesser one of its set, or to itself if it is the least.
type Sets []int32

// Reset puts each node in a set of its own.
func (s Sets) Reset() {
	for v := range s {
		s[v] = int32(v)
	}
}

// Find returns the least node of the set that has v.
func (s Sets) Find(v int32) int32 {
	for ; s[v] != v; v = s[v] {
		s[v] = s[s[v]]
	}
	return v
}

// Join makes one set of those that have u and v, and reports whether they were two.
func (s Sets) Join(u, v int32) bool {
	u, v = s.Find(u), s.Find(v)
	s[max(u, v)] = min(u, v)
	return u != v
}

package simplex

// point is a method's current flows by arc and prices by node.
type point interface {
	flows() []int64
	prices() []int64
}

// meter counts the steps of a whole solve, and lets its caller watch and stop it.
type meter struct {
	pivots, augmentations int64
	work                  int // since proceed was last asked, in arcs priced or their like
	proceed               func(point) bool
}

// workBetweenChecks takes about a millisecond.
const workBetweenChecks = 1 << 19

// spend counts work, and reports whether to go on.
func (m *meter) spend(work int, at point) bool {
	if m.work += work; m.work < workBetweenChecks {
		return true
	}
	m.work = 0
	return m.proceed(at)
}

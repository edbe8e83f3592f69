package barrier

// stallWatch counts the steps that get nowhere.
type stallWatch struct {
	short    int     // the steps in a row that were short
	idle     int     // the steps since mu last halved
	halvedTo float64 // mu then
	retreats int
}

func (w *stallWatch) add(length, mu float64) {
	w.short++
	if length > shortStep {
		w.short = 0
	}
	w.idle++
	if w.halvedTo == 0 || mu < w.halvedTo/2 {
		w.idle, w.halvedTo = 0, mu
	}
}

func (w *stallWatch) stalled() bool { return w.short >= shortToStall || w.idle >= idleToStall }

func (w *stallWatch) mayRetreat() bool { return w.short >= shortToStall && w.retreats < mostRetreats }

func (w *stallWatch) halted() bool { return w.short >= shortToHalt || w.idle >= idleToHalt }

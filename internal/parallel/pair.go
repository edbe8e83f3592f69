package parallel

import (
	"runtime"
	"sync/atomic"
)

// Pair runs a long series of short loops on two cores. Waking a core for each would take as long as the
// loop, so a second goroutine waits for the next one by spinning. It ends by itself when no more come.
//
// The zero value is ready. One goroutine at a time may use it.
type Pair struct {
	// Cores, if set, returns how many cores the caller may use for now. With one, it runs both halves itself.
	Cores func() int

	do       func(half int)
	state    atomic.Int32
	spinning atomic.Bool
	panicked *Panic
}

// The states of the second half of a loop.
const (
	settled = iota
	offered
	taken
)

// The second goroutine yields its core between spins, and ends after about half a millisecond of them.
const spinsPerYield, mostYields = 1 << 10, 1 << 9

// Do runs do(0) and do(1), which together cover so many items. If no core is free, the caller runs both.
func (p *Pair) Do(items int, do func(half int)) {
	if items < grain/2 || p.Cores != nil && p.Cores() < 2 {
		do(0)
		do(1)
		return
	}
	p.do = do
	p.state.Store(offered)
	if !p.spinning.Load() && runtime.GOMAXPROCS(0) > 1 {
		p.spinning.Store(true)
		go p.spin()
	}
	do(0)
	if mine := p.state.CompareAndSwap(offered, settled); mine {
		do(1)
		return
	}
	for !p.reaches(settled) {
		runtime.Gosched()
	}
	if p.panicked != nil {
		panic(p.panicked)
	}
}

// Halves runs do on each half of [0, n).
func (p *Pair) Halves(n int, do func(half, from, to int)) {
	p.Do(n, func(half int) { do(half, half*(n/2), max(n/2, half*n)) })
}

func (p *Pair) spin() {
	defer p.spinning.Store(false)
	for yields := 0; yields < mostYields; yields++ {
		if mine := p.reaches(offered) && p.state.CompareAndSwap(offered, taken); mine {
			p.runSecondHalf()
			yields = 0
		}
		runtime.Gosched()
	}
}

func (p *Pair) runSecondHalf() {
	defer func() {
		if value := recover(); value != nil {
			p.panicked = Recovered(value)
		}
		p.state.Store(settled)
	}()
	p.do(1)
}

// reaches spins for a moment, and reports whether the state came.
func (p *Pair) reaches(state int32) bool {
	for range spinsPerYield {
		if p.state.Load() == state {
			return true
		}
	}
	return false
}

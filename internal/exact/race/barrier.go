package race

import (
	"math"

	"github.com/flowd-engine/flowd/internal/catalog"
	"github.com/flowd-engine/flowd/internal/exact/barrier"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/primaldual"
	"github.com/flowd-engine/flowd/internal/exact/simplex"
)

var barrierMethod = Candidate{
	Method: catalog.Barrier, Title: "the barrier method", Wide: true, Trust: barrierTrust,
	// Its systems also fill in where arcs are scattered.
	Prior: func(e Entry) float64 { return workToFactor + barrierWork*e.slowness()*e.size() },
	New: func(e Entry) Contender {
		solver := barrier.New(e.Instance, e.Start)
		solver.Limit(e.cores)
		return &interior{Solver: solver, size: e.size()}
	},
}

// The series of an iteration's offers.
const toSimplex, toFlow = 0, 1

// finisher returns the candidate that takes an iteration's point to a proof in about so much work.
func finisher(title string, method intflow.Method, work float64) Candidate {
	return Candidate{
		Title: title, Prior: func(Entry) float64 { return finisherShare * work }, Trust: finisherTrust,
		New: func(e Entry) Contender { return &budgeted{method(e.Instance, e.Start), work} },
	}
}

// interior is the barrier method as a contender.
type interior struct {
	*barrier.Solver
	size float64
	// offeredGap is the gap at the last offer, or zero before the first.
	offeredGap float64
}

func (b *interior) Forecast(done intflow.Progress, ended bool) Forecast {
	f := Forecast{Left: b.left(done)}
	if !ended && !b.worthOffering() {
		return f
	}
	b.offeredGap = b.Gap()
	work := finishWork * b.size
	switch {
	case b.PricesAreWhole():
		work = tiedFinishWork * b.size
		f.Offers = append(f.Offers, Offer{finisher("a maximum flow at its prices", primaldual.Finish, work), b.Start(), toFlow})
	case b.Gap() > firstOfferGap: // A point that never came near is a poor start.
		work = poorFinishWork * b.size
	}
	f.Offers = append(f.Offers, Offer{finisher("the simplex", simplex.New, work), b.Start(), toSimplex})
	return f
}

// left expects the gap to go on falling by the same factor for the same work.
func (b *interior) left(done intflow.Progress) float64 {
	spent := float64(done.Work)
	if b.Struggling() {
		return strugglingLeft * spent
	}
	share := math.Log(b.Gap()) / math.Log(sureOfferGap)
	left := max(usualBarrierWork*b.size-spent, 0)
	if share > 0 {
		left = min(max(spent/share-spent, 0), max(left, spent))
	}
	return left + finishWork*b.size
}

func (b *interior) worthOffering() bool {
	gap := b.Gap()
	if b.offeredGap > 0 {
		return gap < b.offeredGap/gapBetweenOffers
	}
	return gap < firstOfferGap && b.Undecided() < mostUndecided || gap < sureOfferGap || b.PricesAreWhole()
}

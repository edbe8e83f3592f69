package race

import "math"

// never is the forecast of a candidate that does not apply, or sees no end to its work.
var never = math.Inf(1)

// Trust says how far to believe a candidate's forecasts.
type Trust struct {
	// Margin multiplies them, since most methods slow down towards their end.
	Margin float64
	// The work that it has spent, times Least and Most, bounds them. A hopeful
	// entrant then cannot keep a core for ever, and a gloomy one gets another turn.
	Least, Most float64
}

// standing is all that the decision knows of an entrant. Its amounts are work.
type standing struct {
	// family is the same for entrants that differ only in how recent their start is.
	family int
	// prior is what the entrant was expected to need before it began, and left is its own latest forecast.
	prior, left, spent float64
	// tried is the work of those that have taken its offers, or for one of them, of those before it. None has led to a proof.
	tried float64
	trust Trust
	// wide says that it can use both cores.
	wide    bool
	running bool
}

// expected returns the work that the entrant probably still needs. A first forecast
// says little, so the prior gives way to the forecasts only as the entrant spends it.
func (s standing) expected() float64 {
	prior := max(s.prior, s.trust.Least*s.tried)
	if s.spent == 0 {
		return prior
	}
	left := min(s.trust.Margin*s.left, max(prior, s.trust.Most*s.spent))
	belief := s.spent / (s.spent + shareToBelieve*prior)
	return max(math.Pow(left, belief)*math.Pow(prior, 1-belief), s.trust.Least*(s.spent+s.tried))
}

// rank favours those that run, since their data is in the cache.
func (s standing) rank() float64 {
	if s.running {
		return s.expected() * runningShare
	}
	return s.expected()
}

// decide returns the one or two entrants that are to run, the best first. There must be at least one.
// The second has to be near enough to the first to be worth its core. On a cramped instance, it has to be ahead,
// which it can be because the first is ranked as one that runs.
func decide(all []standing, cramped bool) []int {
	first := best(all, func(standing) bool { return true })
	second := best(all, func(s standing) bool { return s.family != all[first].family })
	if second < 0 || all[second].rank() > mostForSecond(all[first], all[second], cramped) {
		return []int{first}
	}
	return []int{first, second}
}

// mostForSecond returns the worst rank at which the second runs. A first that has already spent
// that much may be wrong about its end, however near it says that is. So it leaves no core idle.
func mostForSecond(first, second standing, cramped bool) float64 {
	most := margin(first, second, cramped) * first.expected()
	if cramped || first.wide {
		return most
	}
	return max(most, first.spent)
}

// margin returns how many times the first's forecast the second's may be. To begin costs more than to go
// on: the second lays out its data, which slows the first, and the race cannot end until that is done.
// A first that can use both cores also loses one of them.
func margin(first, second standing, cramped bool) float64 {
	fresh := second.spent == 0 && !second.running
	switch {
	case cramped:
		return marginIfCramped
	case first.wide:
		return marginToNarrow
	case fresh && second.wide:
		return marginToBeginWide
	case fresh:
		return marginToBegin
	}
	return marginToGoOn
}

// best returns the eligible entrant with the best rank, the earlier of equals, or −1 if none is eligible.
func best(all []standing, eligible func(standing) bool) int {
	found := -1
	for i, s := range all {
		if eligible(s) && (found < 0 || s.rank() < all[found].rank()) {
			found = i
		}
	}
	return found
}

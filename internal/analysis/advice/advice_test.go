package advice_test

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/analysis/advice"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/network"
)

// random returns a network with no parallel arcs, in which one arc may have a unit more. It also returns the arcs' names.
func random(seed uint64, widened string) (n *network.Network, lanes []string) {
	rng := rand.New(rand.NewPCG(seed, 1))
	capacity := func(name string) int {
		lanes = append(lanes, name)
		if name == widened {
			return 2 + rng.IntN(4)
		}
		return 1 + rng.IntN(4)
	}
	var b network.Builder
	extra := int(seed / 5 % 2)
	for v, supply := range []int{4 + extra, 2, 0, 0, -3, -3} {
		b.Node(strconv.Itoa(v)).Supply(supply)
	}
	b.Node("2").Capacity(capacity("through 2"))
	for _, pair := range rng.Perm(36)[:22] {
		from, to := strconv.Itoa(pair/6), strconv.Itoa(pair%6)
		b.Arc(from, to).Capacity(capacity(from + " → " + to)).Cost(rng.IntN(9))
	}
	n, _ = b.Network()
	return n, lanes
}

func TestAdviceAgreesWithSolvingAgain(t *testing.T) {
	questions := []config.Options{
		{}, {Balance: network.BalanceSupplyLimit}, {Maximize: true}, {Source: "0", Sink: "5"}, {Balance: network.BalanceMost},
	}
	var savings, limits, cuts int
	for seed := range uint64(150) {
		o := questions[seed%5]
		n, lanes := random(seed, "")
		r := enginetest.Solved(t, n, o)
		given := advice.For(n, r)
		savings, limits, cuts = savings+len(given.Savings), limits+len(given.Limits), cuts+len(given.Cut)
		if r.Status == network.StatusInfeasible {
			if len(given.Cut) > 0 && given.Short.Sign() <= 0 {
				t.Fatalf("seed %d: %+v", seed, given)
			}
			continue
		}
		for _, name := range lanes {
			wider, _ := random(seed, name)
			again := enginetest.Solved(t, wider, o)
			gain := r.Objective.Sub(*again.Objective).Float64()
			if o.Maximize || o.Source != "" {
				gain = -gain
			}
			isArc := func(l advice.Bottleneck) bool { return l.Name == name }
			routesMore := o.Source != "" && gain > 0 || left(again) < left(r)
			switch i := slices.IndexFunc(given.Savings, isArc); {
			case routesMore != slices.ContainsFunc(given.Limits, isArc):
				t.Fatalf("seed %d: %s lets more flow: %v, but the advice is %+v", seed, name, routesMore, given)
			case i >= 0 && given.Savings[i].Worth.Float64() != gain:
				t.Fatalf("seed %d: %s is worth %v, but the advice is %+v", seed, name, gain, given)
			case i < 0 && gain > 0 && given.Limits == nil && given.Cut == nil && len(given.Savings) < advice.MostShown:
				t.Fatalf("seed %d: %s is worth %v, but is not in %+v", seed, name, gain, given)
			}
		}
	}
	if min(savings, limits, cuts) < 10 {
		t.Errorf("only %d savings, %d limits and %d lanes of cuts were seen", savings, limits, cuts)
	}
}

func left(r *network.Result) (supply float64) {
	for _, amount := range r.Unrouted.Floats() {
		supply += max(amount, 0)
	}
	return supply
}

package network_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func ExampleBuilder() {
	var b network.Builder
	b.Node("mill").Supply(10)
	b.Node("town").Demand(10)
	b.Node("depot").Capacity(6).Cost("0.25")
	direct := b.Arc("mill", "town").Cost(4.2)
	b.Arc("mill", "depot").Cost(1).Capacity(8)
	b.Arc("depot", "town").Cost("1.10")
	n, err := b.Network()
	if err != nil {
		log.Fatal(err)
	}
	result, err := actors.Solve(context.Background(), n, config.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Objective, direct.Flow(result))
	// Output: 30.9 4
}

func TestABuilderTakesEachKindOfNumber(t *testing.T) {
	for want, amount := range map[string]any{
		"-3": int8(-3), "18446744073709551615": uint64(math.MaxUint64), "0.1": float32(0.1), "1250": "1.25e3",
		"0.5": network.NewDecimal(5, 1),
	} {
		var b network.Builder
		b.Arc("a", "b").Cost(amount).Capacity(math.Inf(1))
		if n, err := b.Network(); err != nil || n.Cost.At(0).String() != want || n.Capacitated(0) {
			t.Errorf("%v: got %+v, %v", amount, n, err)
		}
	}
	for _, amount := range []any{math.NaN(), math.Inf(1), "1,5", nil, true} {
		var b network.Builder
		b.Arc("a", "b").Cost(amount)
		if _, err := b.Network(); err == nil || !strings.Contains(err.Error(), `the cost of arc 1 ("a" to "b")`) {
			t.Errorf("%v: got %v", amount, err)
		}
	}
}

package network_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func ExampleBuilder_Multiflow() {
	var b network.Builder
	b.Node("brewery").SupplyOf("ale", 5).SupplyOf("lager", 4)
	b.Node("town").DemandOf("ale", 5).DemandOf("lager", 4)
	rail := b.Arc("brewery", "town").Cost(1).Capacity(6)
	b.Arc("brewery", "town").Cost(3).CostOf("lager", 5)
	m, err := b.Multiflow()
	if err != nil {
		log.Fatal(err)
	}
	result, err := actors.Solve(context.Background(), m, config.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Objective, rail.FlowOf("ale", result), rail.FlowOf("lager", result))
	// Output: 15 2 4
}

func TestABuilderKeepsTripsAndTheirTerms(t *testing.T) {
	var b network.Builder
	b.Arc("a", "b").Cost(2).Capacity(9).Delay(1, 2).CapacityOf("a", 3)
	b.Arc("a", "b").Cost(4).Yield("0.5")
	b.Trip("a", "b", 7)
	want := &network.Multiflow{
		Nodes: 2, Names: []string{"a", "b"},
		Arcs: []network.SharedArc{
			{Head: 1, Cost: 2, Capacity: 9, Yield: 1, B: 1, Power: 2},
			{Head: 1, Cost: 4, Capacity: math.Inf(1), Yield: 0.5, B: network.DefaultB, Power: network.DefaultPower},
		},
		Trips: []network.Trip{{Destination: 1, Amount: 7}},
		Terms: []network.Terms{{Cost: 2, Capacity: 3}},
	}
	if got, err := b.Multiflow(); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := b.Network(); err == nil {
		t.Error("a plain network dropped the trips")
	}
}

func TestABuilderRefusesABadMultiflow(t *testing.T) {
	for want, spoil := range map[string]func(*network.Builder){
		"no commodity":     func(b *network.Builder) { b.Node("a").Supply(1) },
		`"stout"`:          func(b *network.Builder) { b.Arc("a", "b").CostOf("stout", 1) },
		"must be positive": func(b *network.Builder) { b.Arc("a", "b").Yield(0) },
		"not both":         func(b *network.Builder) { b.Trip("a", "b", 1) },
	} {
		var b network.Builder
		b.Node("a").SupplyOf("ale", 1)
		spoil(&b)
		if _, err := b.Multiflow(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %s, got %v", want, err)
		}
	}
}

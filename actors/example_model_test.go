package actors_test

import (
	"context"
	"fmt"
	"log"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func ExampleOpen() {
	var b network.Builder
	b.Node("mill").Supply(4)
	b.Node("town").Demand(4)
	b.Arc("mill", "town").Cost(5)
	b.Arc("mill", "port").Cost(1).Capacity(3)
	b.Arc("port", "town").Cost(1)
	problem, err := b.Network()
	if err != nil {
		log.Fatal(err)
	}
	model, answer, err := actors.Open(context.Background(), problem, config.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Version, answer.Objective, answer.Changes)
	cheaper := network.Edit{Between: &network.Ends{From: "mill", To: "town"}, Cost: new(network.NewDecimal(15, 1))}
	answer, err = model.Edit(context.Background(), cheaper)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Version, answer.Objective, answer.Changes)
	whole, err := model.Result(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(whole.Version, whole.Status, whole.Flows.Floats())
	// Output:
	// 0 11 [{1 1 mill town} {2 3 mill port} {3 3 port town}]
	// 1 6 [{1 4 mill town} {2 0 mill port} {3 0 port town}]
	// 1 optimal [4 0 0]
}

package actors_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func ExampleOpen() {
	problem, _, err := bridge.Read(strings.NewReader("p min 2 2\nn 1 4\nn 2 -4\na 1 2 0 3 2\na 1 2 0 9 5\n"))
	if err != nil {
		log.Fatal(err)
	}
	model, answer, err := actors.Open(context.Background(), problem, config.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(answer.Version, answer.Objective, answer.Changes)
	answer, err = model.Edit(context.Background(), network.Edit{Arc: 2, Cost: new(network.NewDecimal(15, 1))})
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
	// 0 11 [{1 3} {2 1}]
	// 1 6 [{1 0} {2 4}]
	// 1 optimal [0 4]
}

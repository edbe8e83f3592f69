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

// The mill cannot meet February's demand, so it makes some of that in January.
func ExampleWithScenarios() {
	const lanes = "from,to,cost\nMill,Town,2\n"
	const sites = `site,supply,production cost,holding cost,penalty,Jan,Feb
Mill,80,3,0.5,,,
Town,,,,20,30,110
`
	plan, _, err := bridge.Read(strings.NewReader(lanes), bridge.WithNodes(strings.NewReader(sites)))
	if err != nil {
		log.Fatal(err)
	}
	scenarios, _, err := bridge.ReadScenarios(strings.NewReader("scenario,node,demand\nboom,Town,+20%\n"))
	if err != nil {
		log.Fatal(err)
	}
	options := config.Options{Balance: network.BalanceSupplyLimit, Routes: true}
	result, err := actors.Solve(context.Background(), plan, options, actors.WithScenarios(scenarios...))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", result.Objective, "with holding", result.Costs.Holding)
	for _, route := range result.Routes {
		fmt.Println(route.Flow, "from", route.Period, "to", route.Until, "at", route.Cost)
	}
	boom := result.Scenarios[0]
	fmt.Println(boom.Name, "adds", boom.Change, "and leaves", boom.Shortfall, "unmet")
	// Output:
	// cost 715 with holding 15
	// 30 from Jan to Jan at 5
	// 30 from Jan to Feb at 5.5
	// 80 from Feb to Feb at 5
	// boom adds 267 and leaves 8 unmet
}

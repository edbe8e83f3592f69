package actors_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/config"
)

func ExampleSolve() {
	problem, _, err := bridge.Read(strings.NewReader(`p min 3 3
n 1 4
n 3 -4
a 1 2 0 3 0.1
a 2 3 0 3 0.2
a 1 3 0 inf 0.7
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := actors.Solve(context.Background(), problem, config.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Objective, result.Flows.At(2))
	// Output: optimal 1.6 1
}

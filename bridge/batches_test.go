package bridge_test

import (
	"fmt"
	"strings"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/network"
)

func ExampleInBatches() {
	file := "p min 2 30000\nn 1 5\nn 2 -5\n" + strings.Repeat("a 1 2 0 2 7\na 1 2 0 0.5 7\n", 15000)
	var capacity network.Decimal
	nodes, _, err := bridge.Read(strings.NewReader(file), bridge.InBatches(func(batch *network.Network) error {
		capacity = capacity.Add(batch.Upper.Sum())
		return nil
	}))
	fmt.Println(nodes.(*network.Network).Supply.At(0), capacity.Float64(), err)
	// Output: 5 37500 <nil>
}

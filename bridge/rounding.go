package bridge

import (
	"fmt"
	"math"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// absorbRounding balances supplies that miss only because a program printed them as
// floats, such as thirds to 16 digits. The largest such supply takes up the difference.
func absorbRounding(n *network.Network) (warnings []string) {
	const floatDigits, slack = 15, 1e-14
	excess := n.Supply.Sum()
	if excess.Sign() == 0 {
		return nil
	}
	var allowance, largest float64
	var node int
	for v := range n.Nodes() {
		written := n.Supply.At(v).String()
		size := math.Abs(n.Supply.Float(v))
		if strings.Contains(written, ".") && len(strings.TrimLeft(strings.Replace(written, ".", "", 1), "-0")) >= floatDigits {
			allowance += slack * size
			if size > largest {
				node, largest = v, size
			}
		}
	}
	if largest == 0 || !(math.Abs(excess.Float64()) <= allowance) {
		return nil
	}
	n.Supply.Set(node, n.Supply.At(node).Sub(excess))
	return []string{fmt.Sprintf("the supplies add up to %v, which is floating-point rounding; that of node %s is taken as %v",
		excess, nodeName(n, node), n.Supply.At(node))}
}

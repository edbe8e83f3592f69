package format

import (
	"fmt"
	"math"
	"strings"

	"github.com/flowd-engine/flowd/network"
)

// AbsorbRounding balances supplies that miss only because a program printed them as
// floats, such as thirds to 7 or 16 digits. The largest such supply takes up the difference.
func AbsorbRounding(supplies *network.Vector, names []string) (warnings []string) {
	excess := supplies.Sum()
	if _, whole := AsWhole(excess); whole { // Whole units are missing in earnest.
		return nil
	}
	node, allowance := roundedSupplies(supplies, float64Digits, math.Inf(1))
	miss := math.Abs(excess.Float64())
	if node < 0 || miss > float64Slack*(allowance.supply+allowance.demand) {
		const float32Whole = 1 << 23 // From here on a float32 has no fraction.
		node, allowance = roundedSupplies(supplies, float32Digits, float32Whole)
		if node < 0 || miss > float32Slack*max(allowance.supply, allowance.demand) {
			return nil
		}
	}
	supplies.Set(node, supplies.At(node).Sub(excess))
	return []string{fmt.Sprintf("the supplies add up to %v, which is floating-point rounding; that of node %s is taken as %v",
		excess, nameOrNumber(names, node), supplies.At(node))}
}

// totals are the sizes of the two sides of a balance.
type totals struct{ supply, demand float64 }

// roundedSupplies adds up the supplies below a size that have a fraction and at least so
// many significant digits. It returns the node with the largest of them, or -1.
func roundedSupplies(supplies *network.Vector, digits int, below float64) (node int, sum totals) {
	node = -1
	var largest float64
	for v := range supplies.Len() {
		whole, fraction, _ := strings.Cut(supplies.At(v).String(), ".")
		supply := supplies.Float(v)
		size := math.Abs(supply)
		if fraction == "" || len(strings.TrimLeft(whole+fraction, "-0")) < digits || size >= below {
			continue
		}
		sum.supply += max(supply, 0)
		sum.demand += max(-supply, 0)
		if size > largest {
			node, largest = v, size
		}
	}
	return node, sum
}

// These values are judgements, not measurements.
const (
	// float32Slack is how far supplies held as float32 may miss their balance, as a share of the
	// larger side. It is four units of float32's last place: enough for normalising each side
	// and printing it to seven digits.
	float32Slack = 0x1p-21
	// float32Digits is the fewest significant digits that suggest a printed float32.
	float32Digits = 7
	// float64Slack and float64Digits are the same for float64. The slack is a share of each supply.
	float64Slack  = 1e-14
	float64Digits = 15
)

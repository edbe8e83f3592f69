package table

import (
	"fmt"
	"math"
	"strconv"

	"github.com/flowd-engine/flowd/internal/format"
	"github.com/flowd-engine/flowd/network"
)

// printing is what the text of an action's probabilities shows of how they were rounded.
type printing struct {
	units    float64 // the sum of the last places of those with at least roundedPlaces decimals
	coarsest float32 // the largest such place
	short    int32   // how many others are not 0
}

// printingOf describes one probability.
func printingOf(cell []byte, p float64) printing {
	if places := decimalPlaces(cell); places >= roundedPlaces {
		unit := math.Pow10(-places)
		return printing{units: unit, coarsest: float32(unit)}
	}
	if p == 0 {
		return printing{}
	}
	return printing{short: 1}
}

// decimalPlaces returns the place of a number's last digit: 4 for both 0.2500 and 2.5e-3.
func decimalPlaces(cell []byte) (places int) {
	for i := len(cell) - 1; i >= 0; i-- {
		switch cell[i] {
		case 'e', 'E':
			exponent, _ := strconv.Atoi(string(cell[i+1:])) // The cell has been read as a number.
			return decimalPlaces(cell[:i]) - exponent
		case '.', ',':
			return len(cell) - 1 - i
		}
	}
	return 0
}

func (p *printing) add(other printing) {
	p.units += other.units
	p.coarsest = max(p.coarsest, other.coarsest)
	p.short += other.short
}

// allowance is how far rounding may have moved the sum. A short probability beside long
// ones may have lost its trailing zeros. It counts for just under half a place, so that
// 0.5 and 0.4999 are taken as meant.
func (p printing) allowance() float64 {
	return 0.5*p.units + 0.49*float64(p.coarsest)*float64(p.short)
}

// settleProbabilities scales to 1 the probabilities of each action that miss it only by their
// printing. It warns of those, and of any others that add up to less than 1.
func settleProbabilities(m *network.MDP, printed []printing) (warnings []string) {
	var scaled, short int
	for s := range m.States {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			probabilities := m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]]
			sum := total(probabilities)
			miss := math.Abs(sum - 1)
			noise := sumNoise * float64(len(probabilities))
			const message = "%s, %s: the probabilities add up to %.15g%s"
			switch {
			case miss <= noise:
			case sum > 0 && miss <= printed[a].allowance()+noise:
				for t := range probabilities {
					probabilities[t] /= sum
				}
				m.Reward[a] /= sum
				scaled++
				if scaled <= format.ExamplesShown {
					warnings = append(warnings, fmt.Sprintf(message, m.StateName(s), m.ActionName(int(a)), sum,
						", which is rounding; they are scaled to 1"))
				}
			case sum < 1-network.ProbabilityRounding:
				short++
				if short <= format.ExamplesShown {
					warnings = append(warnings, fmt.Sprintf(message, m.StateName(s), m.ActionName(int(a)), sum,
						"; the rest ends the process"))
				}
			}
		}
	}
	if scaled > format.ExamplesShown {
		warnings = append(warnings, fmt.Sprintf("the probabilities of %d more actions are scaled to 1",
			scaled-format.ExamplesShown))
	}
	if short > format.ExamplesShown {
		warnings = append(warnings, fmt.Sprintf("the probabilities of %d more actions add up to less than 1",
			short-format.ExamplesShown))
	}
	return warnings
}

// total adds up some values.
func total(values []float64) (sum float64) {
	for _, value := range values {
		sum += value
	}
	return sum
}

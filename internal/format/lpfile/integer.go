package lpfile

import (
	"fmt"
	"math"

	"github.com/flowd-engine/flowd/internal/program/incidence"
	"github.com/flowd-engine/flowd/network"
)

// whyNotANetwork returns nil if a program is a network with whole data.
// Every vertex of such a program is whole, so integer columns restrict nothing.
func whyNotANetwork(p *network.LP) error {
	for j, c := range p.Columns {
		if !c.Curve.IsZero() || !isWhole(c.Lower) || !isWhole(c.Upper) {
			return fmt.Errorf("%s has a quadratic cost, or a bound that is not whole", p.ColumnName(j))
		}
		for _, e := range c.Entries {
			if math.Abs(e.Value) != 1 {
				return fmt.Errorf("%s has the coefficient %v in %s", p.ColumnName(j), e.Value, p.RowName(e.Row))
			}
		}
	}
	for i, row := range p.Rows {
		if !isWhole(row.Lower) || !isWhole(row.Upper) {
			return fmt.Errorf("%s has a limit that is not whole", p.RowName(i))
		}
	}
	_, err := incidence.Divisors(p)
	return err
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

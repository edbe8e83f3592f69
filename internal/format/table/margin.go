package table

// Margin is what a row or a column at the edge of a matrix holds.
type Margin int

// The margins.
const (
	NoMargin Margin = iota
	SupplyMargin
	DemandMargin
)

func (m Margin) String() string { return [...]string{"", "supply", "demand"}[m] }

// MarginOf returns the margin that a heading's key means.
func MarginOf(key string) Margin {
	switch {
	case key == "":
	case siteDemand.IsMeant(key) || siteDemand.isGuessed(key) && !Among("order orders forecast", key):
		return DemandMargin
	case siteSupply.IsMeant(key) || Among("available availability", key) || plantCapacity().MatchString(key):
		return SupplyMargin
	case siteSupply.isGuessed(key) && !Among("stock inventory production output", key): // These may be jobs or places.
		return SupplyMargin
	}
	return NoMargin
}

var plantCapacity = phrases(`(max|maximum)?` + periodWords + `(` + senderWords + `|site|supply)?capacity` + measureWords)

package kernel

// Cheapest returns the first of the arcs with the most negative reduced cost,
// cost − price[from] + price[to], and that cost. If none is negative it returns
// a reduced cost of zero.
func Cheapest(from, to []int32, cost, price []int64) (index int, reduced int64) {
	return active.cheapest(from, to[:len(from)], cost[:len(from)], price)
}

func cheapestGo(from, to []int32, cost, price []int64) (index int, reduced int64) {
	to, cost = to[:len(from)], cost[:len(from)]
	for a, v := range from {
		if c := cost[a] - price[v] + price[to[a]]; c < reduced {
			index, reduced = a, c
		}
	}
	return index, reduced
}

// Shift adds by to each price.
func Shift(prices []int64, by int64) { active.shift(prices, by) }

func shiftGo(prices []int64, by int64) {
	for v := range prices {
		prices[v] += by
	}
}

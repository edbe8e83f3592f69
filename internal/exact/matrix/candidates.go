package matrix

// candidates is the cells that may enter the tree. Each has an entry in every slice.
type candidates struct {
	row, column []int32 // as nodes
	// high is the most that the reduced cost was at the last exact prices, and it was at least high − 2 × doubt.
	high, doubt []float64
	// next is where the search goes on.
	next int
}

func (c *candidates) add(row, column int) {
	c.row, c.column = append(c.row, int32(row)), append(c.column, int32(column))
	c.high, c.doubt = append(c.high, 0), append(c.doubt, 0)
}

// entering returns the most negative candidate of the first block that has any, or none, and how many it priced.
func (c *candidates) entering(t *tree, block int) (best int32, priced int) {
	best = none
	for least := 0.0; best == none && priced < len(c.row); {
		from, to := c.next, min(c.next+block, len(c.row))
		rows, columns := c.row[from:to], c.column[from:to]
		for k, high := range c.high[from:to] {
			if reduced := high - t.lowest(rows[k]) + t.highest(columns[k]); reduced < least {
				best, least = int32(from+k), reduced
			}
		}
		c.next, priced = to%len(c.row), priced+to-from
	}
	return best, priced
}

// reduced returns a candidate's reduced cost at the last exact prices.
func (c *candidates) reduced(a int32) estimate { return estimate{c.high[a] - c.doubt[a], c.doubt[a]} }

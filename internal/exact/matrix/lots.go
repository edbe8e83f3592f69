package matrix

// lot is an amount that a row has placed in a column. The row is content for as long as the price is at most its bid.
type lot struct {
	bid    float64
	amount int64
	row    int32
}

// lots is a column's lots in a heap, the lowest bid first.
type lots []lot

// find returns the place of a row's lot, or -1.
func (h lots) find(row int32) int {
	for k := range h {
		if h[k].row == row {
			return k
		}
	}
	return -1
}

func (h lots) push(l lot) lots {
	h = append(h, l)
	for k := len(h) - 1; k > 0 && h[k].bid < h[(k-1)/2].bid; k = (k - 1) / 2 {
		h[k], h[(k-1)/2] = h[(k-1)/2], h[k]
	}
	return h
}

// pop drops the lowest bid.
func (h lots) pop() lots {
	last := len(h) - 1
	h[0] = h[last]
	h[:last].sink(0)
	return h[:last]
}

// sink restores the order after the bid at k has risen.
func (h lots) sink(k int) {
	for child := 2*k + 1; child < len(h); child = 2*k + 1 {
		if child+1 < len(h) && h[child+1].bid < h[child].bid {
			child++
		}
		if h[k].bid <= h[child].bid {
			return
		}
		h[k], h[child] = h[child], h[k]
		k = child
	}
}

package live

// numbering maps the numbers that users know, which only grow, to slots, which are used again.
// So a model's memory follows what it holds, and not what it has ever held.
type numbering struct {
	number []int         // by slot: a number, or one of the marks below
	moved  map[int]int32 // the slots that are not one less than their number
	free   []int32
	last   int // the highest number that was ever given
	given  int // how many slots have a number
}

const (
	vacant   = 0
	hidden   = -1 // The model's balance has made it.
	restated = -2 // The model's question has made it.
)

// newNumbering keeps number.
func newNumbering(number []int, last int) numbering {
	n := numbering{number: number, moved: map[int]int32{}, last: last}
	for slot, k := range number {
		if k == vacant {
			n.free = append(n.free, int32(slot))
		}
		n.give(int32(slot), k)
	}
	return n
}

// inOrder numbers the first slots from 1. The question has added the next, and the balance all the others.
func inOrder(own, asked, all int) numbering {
	number := make([]int, all, all+all/spareDivisor)
	for slot := range number {
		switch {
		case slot < own:
			number[slot] = slot + 1
		case slot < asked:
			number[slot] = restated
		default:
			number[slot] = hidden
		}
	}
	return newNumbering(number, own)
}

func (n *numbering) find(number int) (slot int32, found bool) {
	if number >= 1 && number <= len(n.number) && n.number[number-1] == number {
		return int32(number - 1), true
	}
	slot, found = n.moved[number]
	return slot, found
}

// take gives a number the slot that was released last, or else a new one.
func (n *numbering) take(number int) int32 {
	if len(n.free) == 0 {
		n.free, n.number = append(n.free, int32(len(n.number))), append(n.number, vacant)
	}
	slot := n.free[len(n.free)-1]
	n.free = n.free[:len(n.free)-1]
	n.give(slot, number)
	return slot
}

func (n *numbering) give(slot int32, number int) {
	n.number[slot], n.last = number, max(n.last, number)
	if number > 0 {
		n.given++
	}
	if number > 0 && number != int(slot)+1 {
		n.moved[number] = slot
	}
}

func (n *numbering) release(slot int32) {
	if n.number[slot] > 0 {
		n.given--
	}
	delete(n.moved, n.number[slot])
	n.number[slot] = vacant
	n.free = append(n.free, slot)
}

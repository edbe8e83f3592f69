package dimacs

import (
	"github.com/flowd-engine/flowd/internal/kernel"
	"github.com/flowd-engine/flowd/network"
)

// plainLines reads for as long as the lines are the kind that programs write: "a" or "n",
// then whole numbers after single spaces. It leaves any other line, and so every
// error, to the general reader.
func (r *reader) plainLines() {
	for more := true; more; {
		lines := r.Buffered()
		padded := lines[:len(lines)+kernel.Padding]
		size := 0
		count := 0
		if len(lines) > 0 && lines[0] == 'n' {
			size, count = r.plainNodes(padded)
		} else if !r.slowArcs {
			size, count = r.plainArcs(padded)
		}
		r.Skip(size, count)
		r.moveToMatrix(matrixBatch)
		more = size > 0
	}
}

// plainNodes takes nodes that have no supply yet, and returns the bytes and the lines that it has read.
func (r *reader) plainNodes(padded []byte) (at, count int) {
	for at < len(padded)-kernel.Padding && padded[at] == 'n' && padded[at+1] == ' ' {
		v, i := kernel.Integer(padded, at+2, ' ')
		supply, i := kernel.Integer(padded, i, '\n')
		if i == 0 || uint64(v-1) >= uint64(len(r.listed)) || r.listed[v-1] != 0 {
			break
		}
		at, count = i, count+1
		r.n.Supply.Set(int(v-1), network.NewDecimal(supply, 0))
		r.listed[v-1] = r.Number() + count
	}
	return at, count
}

// plainArcs reads arcs of whole numbers with a lower bound of 0, if all earlier arcs are of that kind.
func (r *reader) plainArcs(padded []byte) (at, count int) {
	n := r.n
	r.slowArcs = n.Uncapacitated != nil || !n.Lower.AllZero() || n.Upper.Scale()+n.Cost.Scale() > 0
	if r.slowArcs {
		return 0, 0
	}
	uppers, uppersFit := n.Upper.Units(0)
	costs, costsFit := n.Cost.Units(0)
	r.slowArcs = !uppersFit || !costsFit
	if r.slowArcs {
		return 0, 0
	}
	first := n.Arcs()
	end := min(cap(n.Tail), cap(n.Head), cap(uppers), cap(costs))
	if r.tryMatrix {
		end = min(end, first+matrixBatch)
	}
	room := kernel.Arcs{Tails: n.Tail[first:end], Heads: n.Head[first:end], Uppers: uppers[first:end], Costs: costs[first:end]}
	at, count = kernel.ReadArcs(padded, n.Nodes(), room)
	end = first + count
	n.Tail = n.Tail[:end]
	n.Head = n.Head[:end]
	n.Lower = network.Zeros(end)
	n.Upper = network.Ints(uppers[:end], 0)
	n.Cost = network.Ints(costs[:end], 0)
	return at, count
}

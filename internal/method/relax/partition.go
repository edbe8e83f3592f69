package relax

import (
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Block is a range of states, and all that their owner needs to know.
type Block struct {
	System
	Index      int
	FirstState int32
	Ghosts     int
	// Neighbours are the blocks that it reads or that read it, in ascending order.
	Neighbours []partition.Neighbour
	// Coupling is the fraction of its entries that are ghosts'.
	Coupling float64
	MaxDelay int
	Adaptive bool
	Start    []float64 // values to start from, with the ghosts'; nil for zero
}

// cut splits a process into at most count blocks of about equal work, or with a
// count of zero into one for each state. They start from the given values, or from zero for nil.
func cut(m *network.MDP, discount float64, count int, start []float64) []*Block {
	ranges := stateRanges(m, count)
	blocks := make([]*Block, ranges.Shards())
	views := partition.Connect(ranges, len(m.Next), func(i int, n *partition.Numbering) {
		b := &Block{System: newSystem(m, discount, ranges[i], ranges[i+1]), Index: i, FirstState: ranges[i]}
		b.Columns = n.Renumber(b.Columns)
		if len(blocks) > 1 {
			b.Coupling = b.ghostFraction()
		}
		blocks[i] = b
	})
	for i, b := range blocks {
		b.Ghosts = len(views[i].Ghosts)
		b.Neighbours = views[i].Neighbours
		if start != nil {
			b.Start = views[i].Select(start)
			for s := range b.Start {
				b.Start[s] *= b.Sense
			}
		}
	}
	return blocks
}

func stateRanges(m *network.MDP, count int) partition.Ranges {
	if count == 0 {
		return partition.Singletons(len(m.States))
	}
	workBefore := func(s int) int { return int(m.FirstTransition[m.FirstAction[s]]) + stateWeight*s }
	return partition.Balanced(len(m.States), count, workBefore).WithoutEmpty()
}

// ghostFraction returns the fraction of the block's transitions that lead to ghosts.
func (b *Block) ghostFraction() float64 {
	states, outside := int32(b.states()), 0
	for _, column := range b.Columns {
		if column >= states {
			outside++
		}
	}
	return float64(outside) / float64(max(len(b.Columns), 1))
}

// renumber returns a process with its states in [partition.Order], and their new numbers.
func renumber(m *network.MDP, daemons int) (*network.MDP, []int32) {
	number := partition.Order(len(m.States), daemons, func(yield func(u, v int32) bool) {
		for s := range int32(len(m.States)) {
			for _, next := range m.Next[m.FirstTransition[m.FirstAction[s]]:m.FirstTransition[m.FirstAction[s+1]]] {
				if !yield(s, next) {
					return
				}
			}
		}
	})
	if number == nil {
		return m, nil
	}
	old := make([]int32, len(number))
	for s, to := range number {
		old[to] = int32(s)
	}
	moved := &network.MDP{Minimize: m.Minimize, States: m.States, FirstAction: []int32{0}, FirstTransition: []int32{0}}
	for _, s := range old {
		for a := m.FirstAction[s]; a < m.FirstAction[s+1]; a++ {
			for t := m.FirstTransition[a]; t < m.FirstTransition[a+1]; t++ {
				moved.Next = append(moved.Next, number[m.Next[t]])
				moved.Probability = append(moved.Probability, m.Probability[t])
			}
			moved.Reward = append(moved.Reward, m.Reward[a])
			moved.FirstTransition = append(moved.FirstTransition, int32(len(moved.Next)))
		}
		moved.FirstAction = append(moved.FirstAction, int32(len(moved.Reward)))
	}
	return moved, number
}

package relax

import (
	"slices"
	"sort"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/internal/parallel"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Block is a run of states, and all that their owner needs to know.
type Block struct {
	System
	Index      int
	FirstState int32
	Ghosts     int
	// Neighbours are the blocks that it reads or that read it, in ascending order.
	Neighbours []Neighbour
	// Coupling is the share of its entries that are ghosts'.
	Coupling float64
	MaxDelay int
	Start    []float64 // values to start from, with the ghosts'; nil for zero
}

// Neighbour is another block.
type Neighbour struct {
	Block      int
	FirstGhost int32   // where its values go
	Boundary   []int32 // the states here that it reads
}

// cut splits a process into at most count blocks of about equal work, or with a
// count of zero into one for each state.
func cut(m *network.MDP, discount float64, count int) (blocks []*Block) {
	starts := blockStarts(m, count)
	blocks = make([]*Block, len(starts)-1)
	ghosts := make([][]int32, len(blocks))
	parallel.Ranges(len(blocks), min(len(blocks), parallel.Chunks(len(m.Next))), func(_, from, to int) {
		local := make([]int32, len(m.States))
		for i := from; i < to; i++ {
			blocks[i] = &Block{System: newSystem(m, discount, starts[i], starts[i+1]), Index: i, FirstState: starts[i]}
			ghosts[i] = blocks[i].localise(local)
		}
	})
	for i, b := range blocks {
		for first := 0; first < len(ghosts[i]); {
			next, _ := slices.BinarySearch(starts, ghosts[i][first]+1)
			count, _ := slices.BinarySearch(ghosts[i][first:], starts[next])
			owner, theirs := blocks[next-1], ghosts[i][first:][:count]
			b.neighbour(owner.Index).FirstGhost = int32(b.states() + first)
			for k := range theirs {
				theirs[k] -= owner.FirstState
			}
			owner.neighbour(i).Boundary, first = theirs, first+count
		}
	}
	return blocks
}

func blockStarts(m *network.MDP, count int) (starts []int32) {
	states := len(m.States)
	work := func(s int) int { return int(m.FirstTransition[m.FirstAction[s]]) + 4*s }
	if count == 0 {
		work, count = func(s int) int { return s }, states
	}
	for i := range count + 1 {
		starts = append(starts, int32(sort.Search(states, func(s int) bool { return work(s) >= work(states)*i/count })))
	}
	return slices.Compact(starts)
}

// neighbour finds a neighbour, or adds it.
func (b *Block) neighbour(block int) *Neighbour {
	i, found := b.find(block)
	if !found {
		b.Neighbours = slices.Insert(b.Neighbours, i, Neighbour{Block: block})
	}
	return &b.Neighbours[i]
}

func (b *Block) find(block int) (int, bool) {
	return slices.BinarySearchFunc(b.Neighbours, block, func(n Neighbour, block int) int { return n.Block - block })
}

// localise gives the block its own columns, and returns the ghosts' old numbers in order.
// local is scratch space, all zero before and after.
func (b *Block) localise(local []int32) (ghosts []int32) {
	own := local[b.FirstState:][:b.states()]
	for s := range own {
		own[s] = int32(s) + 1
	}
	for _, state := range b.Columns {
		if local[state] == 0 {
			local[state], ghosts = -1, append(ghosts, state)
		}
	}
	if len(ghosts) < len(local)/16 {
		slices.Sort(ghosts)
	} else {
		ghosts = ghosts[:0]
		for state, mark := range local {
			if mark < 0 {
				ghosts = append(ghosts, int32(state))
			}
		}
	}
	for g, state := range ghosts {
		local[state] = int32(len(own)+g) + 1
	}
	var outside int32
	next := b.Columns
	b.Columns = memory.Make[int32](len(next))
	for t, state := range next {
		b.Columns[t] = local[state] - 1
		outside -= (int32(len(own)) - local[state]) >> 31
	}
	clear(own)
	for _, state := range ghosts {
		local[state] = 0
	}
	b.Ghosts, b.Coupling = len(ghosts), float64(outside)/float64(max(len(b.Columns), 1))
	return ghosts
}

// setStart gives each block its own and its ghosts' values to start from.
func setStart(blocks []*Block, values []float64) {
	for _, b := range blocks {
		b.Start = make([]float64, b.states()+b.Ghosts)
		for s, value := range values[b.FirstState:][:b.states()] {
			b.Start[s] = b.Sense * value
		}
	}
	for _, b := range blocks {
		for _, n := range b.Neighbours {
			reader := blocks[n.Block]
			for g, s := range n.Boundary {
				reader.Start[int(reader.neighbour(b.Index).FirstGhost)+g] = b.Start[s]
			}
		}
	}
}

// renumber returns a process with its states in [partition.Order], and their new numbers.
func renumber(m *network.MDP, runs int) (*network.MDP, []int32) {
	number := partition.Order(len(m.States), runs, func(yield func(u, v int32) bool) {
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
				moved.Next, moved.Probability = append(moved.Next, number[m.Next[t]]), append(moved.Probability, m.Probability[t])
			}
			moved.Reward, moved.FirstTransition = append(moved.Reward, m.Reward[a]), append(moved.FirstTransition, int32(len(moved.Next)))
		}
		moved.FirstAction = append(moved.FirstAction, int32(len(moved.Reward)))
	}
	return moved, number
}

package relax

import (
	"math"

	"github.com/flowd-engine/flowd/internal/memory"
	"github.com/flowd-engine/flowd/network"
)

// System is a block's part of T, as a maximum. A state's own value is moved to the
// left of each row, as in the paper. Columns count the block's states from 0, and
// then its ghosts: the states of other blocks that it reads.
type System struct {
	FirstRow []int32 // by state
	Rows     []Row   // with one more, which ends the last
	Columns  []int32
	Weights  []float64
}

// Row is an action. Values are held less a shift common to all, and Leak is what
// the row loses of that: 1 less the sum of its weights.
type Row struct {
	First        int32
	Reward, Leak float64
}

// newSystem builds the rows of some states. Its columns are still the process's own.
func newSystem(m *network.MDP, discount float64, from, to int32) (s System, modulus float64) {
	firstAction, endAction := m.FirstAction[from], m.FirstAction[to]
	size := int(m.FirstTransition[endAction] - m.FirstTransition[firstAction])
	s = System{
		FirstRow: make([]int32, 0, to-from+1), Rows: memory.Make[Row](int(endAction-firstAction+to-from) + 1)[:0],
		Columns: memory.Make[int32](size), Weights: memory.Make[float64](size),
	}
	sense, used := senseOf(m), int32(0)
	for state := from; state < to; state++ {
		if s.FirstRow = append(s.FirstRow, int32(len(s.Rows))); m.FirstAction[state] == m.FirstAction[state+1] {
			s.Rows = append(s.Rows, Row{First: used, Leak: 1})
		}
		for a := m.FirstAction[state]; a < m.FirstAction[state+1]; a++ {
			var own, others float64
			first, next := used, m.Next[m.FirstTransition[a]:m.FirstTransition[a+1]]
			for t, p := range m.Probability[m.FirstTransition[a]:m.FirstTransition[a+1]] {
				if p *= discount; next[t] == state {
					own += p
					continue
				}
				s.Columns[used], s.Weights[used], others, used = next[t], p, others+p, used+1
			}
			scale := 1.0
			if own != 0 {
				scale = 1 / (1 - own)
				for t := first; t < used; t++ {
					s.Weights[t] *= scale
				}
			}
			s.Rows, modulus = append(s.Rows, Row{first, sense * m.Reward[a] * scale, 1 - others*scale}), max(modulus, own+others)
		}
	}
	s.FirstRow, s.Rows = append(s.FirstRow, int32(len(s.Rows))), append(s.Rows, Row{First: used})
	s.Columns, s.Weights = s.Columns[:used], s.Weights[:used]
	return s, modulus
}

func senseOf(m *network.MDP) float64 {
	if m.Minimize {
		return -1
	}
	return 1
}

// value is row r of T.
func (s *System) value(r int32, x []float64, shift float64) float64 {
	row := &s.Rows[r]
	sum, columns := row.Reward-row.Leak*shift, s.Columns[row.First:s.Rows[r+1].First]
	for t, weight := range s.Weights[row.First:][:len(columns)] {
		sum += weight * x[columns[t]]
	}
	return sum
}

// best is one state of T, and the row that gives it.
func (s *System) best(state int, x []float64, shift float64) (value float64, row int32) {
	// Which row wins is a coin toss, so the choice is made on integers, without a branch.
	most := int64(math.MinInt64)
	for r := s.FirstRow[state]; r < s.FirstRow[state+1]; r++ {
		if key := ordered(int64(math.Float64bits(s.value(r, x, shift)))); key > most {
			most, row = key, r
		}
	}
	return math.Float64frombits(uint64(ordered(most))), row
}

// ordered maps a float's bits to an integer that sorts as the float does, and back.
func ordered(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }

// sweep applies T to each state in turn, in place, and returns the largest change.
// Unless it is to improve the policy, it tries only the policy's rows.
func (s *System) sweep(x []float64, shift float64, policy []int32, improve bool) float64 {
	var largest uint64
	for state, row := range policy {
		var value float64
		if improve {
			value, policy[state] = s.best(state, x, shift)
		} else {
			value = s.value(row, x, shift)
		}
		largest, x[state] = max(largest, math.Float64bits(math.Abs(value-x[state]))), value
	}
	return math.Float64frombits(largest)
}

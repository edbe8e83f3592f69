// Package lpshard shards a program's rows and columns among actors, for the methods that
// work by products with the matrix. A method gives each shard a [Rule], and the
// coordinator a [Pilot]. As elements, each row and each column is a shard of its own.
package lpshard

import (
	"slices"
	"sort"

	"github.com/flowd-engine/flowd/internal/method/program"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
)

// Rule is a method's state in one shard. Its vectors have the shard's own entries and then its ghosts'.
type Rule interface {
	// Begin opens an epoch of so many iterations.
	Begin(length int, order []float64)
	// Advance works until it needs something from the other shards.
	Advance() Need
}

// Need is what a rule waits for. It is one of three things.
type Need struct {
	// Columns and Rows are vectors whose ghosts are to be brought up to date.
	Columns, Rows []float64
	// Sums, alone, are to be replaced by their totals over all shards.
	Sums []float64
	// End closes the epoch, with the shard's own values and duals, and Sums for the pilot.
	End  bool
	X, Y []float64
}

// Pilot decides a method's epochs.
type Pilot interface {
	// Next returns the epoch to run after so many iterations, given the totals of the last one's sums, or nil.
	Next(iterations int64, sums []float64) (length int, order []float64)
	// Step returns what to resume with.
	Step() float64
}

// Maker makes a method's rules. It must be registered with gob.
type Maker interface{ Rule(*Shard) Rule }

// Shard is some rows and columns. Its matrices count its own, and then its ghosts.
type Shard struct {
	program.Program
	// X and Y are where to start, with room for the ghosts.
	X, Y []float64

	Label      string
	Index      int
	Neighbours []Neighbour
	Maker      Maker
}

// Neighbour is a shard that holds the other side of some entries.
type Neighbour struct {
	Shard int
	// By side: the lines here that it reads, and where its own go here.
	Boundary   [2][]int32
	FirstGhost [2]int32
}

// The sides of a matrix.
const columns, rows = 0, 1

// cut returns at most count shards, or with a count of zero the elements.
func cut(p *program.Program, count int, x, y []float64) []*Shard {
	starts := [2][]int32{lineStarts(&p.ByColumn, count), lineStarts(&p.ByRow, count)}
	if count == 0 {
		m, n := int32(len(y)), int32(len(x))
		starts[columns] = append(make([]int32, m), starts[columns]...)
		starts[rows] = append(starts[rows], slices.Repeat([]int32{m}, int(n))...)
	}
	shards := make([]*Shard, len(starts[rows])-1)
	for k := range shards {
		shards[k] = slice(p, starts[columns][k], starts[columns][k+1], starts[rows][k], starts[rows][k+1])
		shards[k].Index = k
	}
	for _, s := range shards {
		s.X, s.Y = s.link(shards, starts[columns], columns, &s.ByRow, x), s.link(shards, starts[rows], rows, &s.ByColumn, y)
	}
	return shards
}

func lineStarts(m *program.Matrix, count int) (starts []int32) {
	work := func(i int) int { return int(m.First[i]) + 4*i }
	if count == 0 {
		work, count = func(i int) int { return i }, m.Lines()
	}
	for k := range count + 1 {
		starts = append(starts, int32(sort.Search(m.Lines(), func(i int) bool { return work(i) >= work(m.Lines())*k/max(count, 1) })))
	}
	return starts
}

func slice(p *program.Program, j, endColumn, i, endRow int32) *Shard {
	lines := func(m *program.Matrix, from, to int32) program.Matrix {
		part := program.Matrix{Index: slices.Clone(m.Index[m.First[from]:m.First[to]]), Value: m.Value[m.First[from]:m.First[to]]}
		for _, first := range m.First[from : to+1] {
			part.First = append(part.First, first-m.First[from])
		}
		return part
	}
	s := &Shard{Program: program.Program{
		Columns: program.Columns{Cost: p.Cost[j:endColumn], Lower: p.Lower[j:endColumn], Upper: p.Upper[j:endColumn]},
		Rows:    program.Rows{RowLower: p.RowLower[i:endRow], RowUpper: p.RowUpper[i:endRow]},
		ByRow:   lines(&p.ByRow, i, endRow), ByColumn: lines(&p.ByColumn, j, endColumn),
	}}
	if p.Curves != nil {
		s.Curves = p.Curves[j:endColumn]
	}
	return s
}

// link renumbers the lines of one side that m reads, tells their owners, and returns
// the shard's part of a vector on that side.
func (s *Shard) link(shards []*Shard, starts []int32, side int, m *program.Matrix, whole []float64) []float64 {
	from, to := starts[s.Index], starts[s.Index+1]
	ghosts := slices.DeleteFunc(slices.Clone(m.Index), func(i int32) bool { return i >= from && i < to })
	slices.Sort(ghosts)
	ghosts = slices.Compact(ghosts)
	for t, i := range m.Index {
		if m.Index[t] = i - from; i < from || i >= to {
			g, _ := slices.BinarySearch(ghosts, i)
			m.Index[t] = to - from + int32(g)
		}
	}
	for g, i := range ghosts {
		next, _ := slices.BinarySearch(starts, i+1)
		theirs := shards[next-1].neighbour(s.Index)
		if theirs.Boundary[side] = append(theirs.Boundary[side], i-starts[next-1]); len(theirs.Boundary[side]) == 1 {
			s.neighbour(next - 1).FirstGhost[side] = to - from + int32(g)
		}
	}
	return mesh.Gather(slices.Clone(whole[from:to]), whole, ghosts)
}

func (s *Shard) neighbour(shard int) *Neighbour {
	i, found := slices.BinarySearchFunc(s.Neighbours, shard, func(n Neighbour, shard int) int { return n.Shard - shard })
	if !found {
		s.Neighbours = slices.Insert(s.Neighbours, i, Neighbour{Shard: shard})
	}
	return &s.Neighbours[i]
}

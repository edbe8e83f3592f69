package lpshard

import (
	"encoding/gob"
	"slices"

	"github.com/flowd-engine/flowd/internal/program"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
)

// lineWeight is the work for a row or a column, in entries of the matrix.
const lineWeight = 4

func init() { gob.Register(new(Shard)) }

// Shard is some rows and columns. Its matrices count its own, and then its ghosts.
type Shard struct {
	program.Program
	// X and Y are where to start, with the ghosts' entries.
	X, Y []float64

	Label      string
	Index      int
	Neighbours []Neighbour // in ascending order
	Method     Method
}

// Neighbour is a shard that holds the other side of some entries of the matrix.
type Neighbour struct {
	Shard int
	// Columns and Rows say what the two shards exchange on each side. Either may be empty.
	Columns, Rows partition.Neighbour
}

// cut returns count shards that start from x and y, or with a count of zero the elements.
func cut(p *program.Program, count int, x, y []float64) []*Shard {
	columns, rows := ranges(p, count)
	shards := make([]*Shard, rows.Shards())
	for k := range shards {
		shards[k] = slice(p, columns[k], columns[k+1], rows[k], rows[k+1])
		shards[k].Index = k
	}
	// A shard's rows read columns, and its columns read rows.
	entries := len(p.ByRow.Index)
	columnViews := partition.Connect(columns, entries, func(k int, n *partition.Numbering) {
		shards[k].ByRow.Index = n.Renumber(shards[k].ByRow.Index)
	})
	rowViews := partition.Connect(rows, entries, func(k int, n *partition.Numbering) {
		shards[k].ByColumn.Index = n.Renumber(shards[k].ByColumn.Index)
	})
	for k, s := range shards {
		s.X, s.Y = columnViews[k].Select(x), rowViews[k].Select(y)
		for _, n := range columnViews[k].Neighbours {
			s.neighbour(n.Shard).Columns = n
		}
		for _, n := range rowViews[k].Neighbours {
			s.neighbour(n.Shard).Rows = n
		}
	}
	return shards
}

// ranges returns each shard's columns and rows. As elements, the rows come first, and have no columns.
func ranges(p *program.Program, count int) (columns, rows partition.Ranges) {
	if count > 0 {
		return balanced(&p.ByColumn, count), balanced(&p.ByRow, count)
	}
	m, n := p.ByRow.Lines(), p.ByColumn.Lines()
	columns = append(make(partition.Ranges, m), partition.Singletons(n)...)
	rows = append(partition.Singletons(m), slices.Repeat([]int32{int32(m)}, n)...)
	return columns, rows
}

func balanced(m *program.Matrix, count int) partition.Ranges {
	return partition.Balanced(m.Lines(), count, func(i int) int { return int(m.First[i]) + lineWeight*i })
}

// slice returns the shard of some columns and rows. It shares the program's arrays, and has its numbering still.
func slice(p *program.Program, column, endColumn, row, endRow int32) *Shard {
	s := &Shard{Program: program.Program{
		Columns: program.Columns{
			Cost: p.Cost[column:endColumn], Lower: p.Lower[column:endColumn], Upper: p.Upper[column:endColumn],
		},
		Rows:     program.Rows{RowLower: p.RowLower[row:endRow], RowUpper: p.RowUpper[row:endRow]},
		ByRow:    sliceLines(&p.ByRow, row, endRow),
		ByColumn: sliceLines(&p.ByColumn, column, endColumn),
	}}
	if p.Curves != nil {
		s.Curves = p.Curves[column:endColumn]
	}
	return s
}

func sliceLines(m *program.Matrix, from, to int32) program.Matrix {
	first, end := m.First[from], m.First[to]
	lines := program.Matrix{First: slices.Clone(m.First[from : to+1]), Index: m.Index[first:end], Value: m.Value[first:end]}
	for i := range lines.First {
		lines.First[i] -= first
	}
	return lines
}

// neighbour finds a neighbour, or adds it.
func (s *Shard) neighbour(shard int) *Neighbour {
	i, found := slices.BinarySearchFunc(s.Neighbours, shard, func(n Neighbour, shard int) int { return n.Shard - shard })
	if !found {
		s.Neighbours = slices.Insert(s.Neighbours, i, Neighbour{Shard: shard})
	}
	return &s.Neighbours[i]
}

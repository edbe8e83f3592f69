package lu

import "math"

// active is the part of a matrix that is not yet eliminated.
type active struct {
	columns               [][]Entry
	rows                  [][]int32 // Each row's columns, among them some that have gone.
	largest               []float64 // Each column's largest magnitude, or none if that is not known.
	rowCount, columnCount buckets
	left                  int // columns
	dependent             []int32
	tiny                  float64
	work                  int // entries passed over in updates

	// While a column is updated, multiplier has the pivot column's entries, and met marks the rows that both have.
	multiplier []float64
	met        []bool
}

func newActive(size int) *active {
	a := &active{
		columns: make([][]Entry, size), rows: make([][]int32, size), largest: make([]float64, size),
		rowCount: newBuckets(size), columnCount: newBuckets(size), multiplier: make([]float64, size), met: make([]bool, size),
	}
	const room = 6 // Most lines are this short, and then need no allocation of their own.
	entries, indices := make([]Entry, room*size), make([]int32, room*size)
	for k := range size {
		a.columns[k] = entries[room*k : room*k : room*(k+1)]
		a.rows[k] = indices[room*k : room*k : room*(k+1)]
	}
	return a
}

func (a *active) load(column func(int) []Entry, tiny float64) {
	a.left = len(a.columns)
	a.tiny = tiny
	a.work = 0
	a.dependent = nil
	a.rowCount.reset()
	a.columnCount.reset()
	for i := range a.rows {
		a.rows[i] = a.rows[i][:0]
	}
	for j := range a.columns {
		a.columns[j] = append(a.columns[j][:0], column(j)...)
		a.largest[j] = none
		a.columnCount.insert(int32(j), int32(len(a.columns[j])))
		for _, e := range a.columns[j] {
			a.rows[e.Index] = append(a.rows[e.Index], int32(j))
		}
	}
	for i, row := range a.rows {
		a.rowCount.insert(int32(i), int32(len(row)))
	}
}

func (a *active) rowsLeft() (rows []int32) {
	for i := range int32(len(a.rows)) {
		if a.rowCount.has(i) {
			rows = append(rows, i)
		}
	}
	return rows
}

func (a *active) largestIn(j int32) float64 {
	if a.largest[j] == none {
		var largest float64
		for _, e := range a.columns[j] {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		a.largest[j] = largest
	}
	return a.largest[j]
}

// find returns where row i is in column j.
func (a *active) find(i, j int32) (at int) {
	for a.columns[j][at].Index != i {
		at++
	}
	return at
}

// search is the best pivot so far. Its fill is Markowitz's bound on the entries that it would add.
type search struct {
	row, column int32
	fill, lines int
}

func (s *search) done(count int32) bool {
	return s.row != none && (s.lines >= searched || s.fill <= int(count-1)*int(count-1))
}

// choosePivot searches the shortest columns and rows. It drops the dependent columns that it meets.
func (a *active) choosePivot() (row, column int32, found bool) {
	s := search{row: none, fill: math.MaxInt}
	for count := int32(0); a.left > 0 && int(count) <= len(a.columns); count++ {
		for j := a.columnCount.head[count]; j != none && !s.done(count); j = a.columnCount.next[j] {
			a.searchColumn(&s, j)
		}
		for i := a.rowCount.head[count]; count > 0 && i != none && !s.done(count); i = a.rowCount.next[i] {
			a.searchRow(&s, i)
		}
		if s.done(count + 1) {
			break
		}
	}
	return s.row, s.column, s.row != none
}

func (a *active) searchColumn(s *search, j int32) {
	if a.largestIn(j) <= a.tiny {
		a.dependent = append(a.dependent, j)
		a.removeColumn(j)
		return
	}
	for _, e := range a.columns[j] {
		if fill := a.fill(e.Index, j); fill < s.fill && a.stable(j, e.Value) {
			s.row, s.column, s.fill = e.Index, j, fill
		}
	}
	s.lines++
}

func (a *active) searchRow(s *search, i int32) {
	for _, j := range a.rows[i] {
		if !a.columnCount.has(j) {
			continue
		}
		if fill := a.fill(i, j); fill < s.fill && a.stable(j, a.columns[j][a.find(i, j)].Value) {
			s.row, s.column, s.fill = i, j, fill
		}
	}
	s.lines++
}

func (a *active) fill(i, j int32) int {
	return int(a.rowCount.count[i]-1) * int(a.columnCount.count[j]-1)
}

func (a *active) stable(j int32, pivot float64) bool {
	largest := a.largestIn(j)
	return largest > a.tiny && math.Abs(pivot) >= threshold*largest
}

func (a *active) removeColumn(j int32) {
	a.columnCount.remove(j)
	a.left--
	for _, e := range a.columns[j] {
		a.rowCount.change(e.Index, -1)
	}
}

// take removes the entry in row i from column j, and returns its value.
func (a *active) take(i, j int32) float64 {
	column, at := a.columns[j], a.find(i, j)
	value := column[at].Value
	column[at] = column[len(column)-1]
	a.columns[j] = column[:len(column)-1]
	a.largest[j] = none
	return value
}

// eliminate pivots on an entry, which it returns. It adds a column to l and a row to u.
func (a *active) eliminate(row, column int32, l, u *lines) (pivot float64) {
	pivot = a.take(row, column)
	a.removeColumn(column)
	a.rowCount.remove(row)
	start := len(l.entries)
	for _, e := range a.columns[column] {
		if multiplier := e.Value / pivot; multiplier != 0 {
			a.multiplier[e.Index] = multiplier
			l.entries = append(l.entries, Entry{e.Index, multiplier})
		}
	}
	multipliers := l.entries[start:]
	for _, j := range a.rows[row] {
		if !a.columnCount.has(j) {
			continue
		}
		a.work += len(a.columns[j]) + len(multipliers)
		if value := a.take(row, j); value != 0 {
			u.entries = append(u.entries, Entry{j, value})
			a.subtract(j, value, multipliers)
		}
		a.columnCount.change(j, int32(len(a.columns[j]))-a.columnCount.count[j])
	}
	for _, e := range multipliers {
		a.multiplier[e.Index] = 0
	}
	l.endLine()
	u.endLine()
	return pivot
}

// subtract takes value times the multipliers from column j.
func (a *active) subtract(j int32, value float64, multipliers []Entry) {
	if len(multipliers) == 0 {
		return
	}
	column, multiplier, met := a.columns[j], a.multiplier, a.met
	for at, e := range column {
		if multiplier[e.Index] == 0 {
			continue
		}
		met[e.Index] = true
		difference := e.Value - value*multiplier[e.Index]
		if math.Abs(difference) < cancelled*math.Abs(e.Value) {
			difference = 0
		}
		column[at].Value = difference
	}
	for _, e := range multipliers {
		if met[e.Index] {
			met[e.Index] = false
			continue
		}
		column = append(column, Entry{e.Index, -value * e.Value})
		a.rows[e.Index] = append(a.rows[e.Index], j)
		a.rowCount.change(e.Index, 1)
	}
	a.columns[j] = column
}

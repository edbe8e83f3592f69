package lu

import "math"

// A replacement ends a step by making its diagonal infinite. A solve then gives that
// step the value zero, so the entries in its row and its column can stay where they are.

// Replace replaces a column of the matrix. The factors must not be [Factors.Worn].
func (f *Factors) Replace(column int32, entries []Entry) {
	old, v := f.stepOfColumn[column], f.work

	// This sum of U's rows has no entry but in the old column, so it can be the last row.
	v.Add(old, f.diagonal[old])
	f.solveUpperTransposed()
	f.merges.takeLine(v)

	for _, e := range entries {
		v.Add(f.stepOfRow[e.Index], e.Value)
	}
	f.solveLower()
	pivot := v.Dot(f.merges.line(f.Replaced()))
	v.Value[old] = 0
	f.spikes.takeLine(v)

	f.diagonal[old] = math.Inf(1)
	f.ended = append(f.ended, old)
	f.stepOfColumn[column] = int32(len(f.diagonal))
	f.columnAt = append(f.columnAt, column)
	f.diagonal = append(f.diagonal, pivot)
}

// Replaced returns the number of replacements since the factorisation.
func (f *Factors) Replaced() int { return len(f.ended) }

// Worn reports whether the replacements cost so much time or accuracy that it pays to factorise again.
func (f *Factors) Worn() bool {
	size := len(f.diagonal) + len(f.lByColumn.entries) + len(f.uByRow.entries)
	added := len(f.spikes.entries) + len(f.merges.entries)
	return f.Replaced() >= mostReplacements || f.Replaced()*added > factoriseCost*size
}

// addedStep returns the step of replacement k.
func (f *Factors) addedStep(k int) int32 { return int32(len(f.rowAt) + k) }

// solveLower, and the three that follow it, act on f.work.
func (f *Factors) solveLower() {
	v := f.work
	f.lByColumn.forward(v, nil, f.Drop)
	for k, old := range f.ended {
		sum := v.Dot(f.merges.line(k))
		v.Value[old] = 0
		v.Add(f.addedStep(k), sum)
	}
}

func (f *Factors) solveUpper() {
	for k := f.Replaced() - 1; k >= 0; k-- {
		if x := f.work.divide(int(f.addedStep(k)), f.diagonal, f.Drop); x != 0 {
			f.work.AddMultiple(f.spikes.line(k), -x)
		}
	}
	f.uByColumn.backward(f.work, f.diagonal, f.Drop)
}

func (f *Factors) solveUpperTransposed() {
	v := f.work
	f.uByRow.forward(v, f.diagonal, f.Drop)
	for k := range f.ended {
		v.Add(f.addedStep(k), -v.Dot(f.spikes.line(k)))
		v.divide(int(f.addedStep(k)), f.diagonal, f.Drop)
	}
}

func (f *Factors) solveLowerTransposed() {
	v := f.work
	for k := f.Replaced() - 1; k >= 0; k-- {
		if y := v.Value[f.addedStep(k)]; y != 0 {
			v.Value[f.addedStep(k)] = 0
			v.AddMultiple(f.merges.line(k), y)
		}
	}
	f.lByRow.backward(v, nil, f.Drop)
}

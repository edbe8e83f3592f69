package kernel

// Lanes is the number of nodes in a slice: one AVX-512 register of float32.
const Lanes = 16

// Slice is sixteen nodes, one a lane.
type Slice struct {
	Node          [Lanes]int32
	Surplus       [Lanes]float32 // at the start of the epoch
	InverseDegree [Lanes]float32
}

// Row is one half arc for each lane of a slice. Flows and bounds are counted
// from the flow at the start of the epoch. A lane of zeros does nothing.
type Row struct {
	Other        [Lanes]int32
	Cost         [Lanes]float32 // the reduced cost at the start of the epoch, over 2λ
	Lower, Upper [Lanes]float32
	Flow         [Lanes]float32
}

// Step takes one Halpern step of the alternating step method,
//
//	z ← weight·(2T(z) − z)
//
// where z is the change in flows and prices since the start of the epoch. Slice
// i owns the next depths[i] rows. alpha holds α/2 for each node, and next
// receives the new α/2 for each lane of each slice.
func Step(slices []Slice, depths []int32, rows []Row, alpha, next []float32, weight float32) {
	active.step(slices, depths[:len(slices)], rows, alpha, next[:Lanes*len(slices)], weight)
}

// flush is added to each α and taken away again. That rounds the traces that
// diffuse into a quiet region to zero, before they become slow denormals.
const flush = 0x1p-40

// stepGo converts each product to float32, so that no compiler fuses it with a sum.
func stepGo(slices []Slice, depths []int32, rows []Row, alpha, next []float32, weight float32) {
	for i := range slices {
		slice := &slices[i]
		var own, outflow [Lanes]float32
		for lane, v := range &slice.Node {
			own[lane] = alpha[v]
		}
		for j := range rows[:depths[i]] {
			row := &rows[j]
			for lane, w := range &row.Other {
				flow := row.Flow[lane]
				moved := min(max(flow+(own[lane]-alpha[w])-row.Cost[lane], row.Lower[lane]), row.Upper[lane])
				flow = float32(weight * (moved + moved - flow))
				row.Flow[lane] = flow
				outflow[lane] += flow
			}
		}
		rows = rows[depths[i]:]
		for lane := range Lanes {
			perArc := float32((slice.Surplus[lane] - outflow[lane]) * slice.InverseDegree[lane])
			next[Lanes*i+lane] = float32(weight*own[lane]) + perArc + flush - flush
		}
	}
}

package kernel

// VectorLanes divides the width of a vector of commodities.
const VectorLanes = 8

// tollTries is the most sums that a step takes to find an arc's toll. The next step goes on from there.
const tollTries = 4

// VectorArc is an arc with a vector of flows. Its amounts count from where they stood at the start of the epoch.
type VectorArc struct {
	// Tail and Head are where the vectors of its ends begin, and Limits where its upper bounds do.
	Tail, Head, Limits int32
	Yield              float32
	// Toll is the price of the bounds on the total, Lower and Capacity. Neither binds where it equals Free.
	Toll, Free, Lower, Capacity float32
	// Steps is the sum of the vector's steps.
	Steps float32
}

// Vectors is the working set of the alternating step with commodities.
type Vectors struct {
	// Width is the length of each vector.
	Width int
	Arcs  []VectorArc
	// Lanes has four vectors for each arc: the flows, reduced costs, lower bounds and steps.
	Lanes []float32
	// Limits has vectors of upper bounds, which arcs may share.
	Limits []float32
	// Price and Inflow have a vector for each node. Scratch has room for two vectors.
	Price, Inflow, Scratch []float32
	// Accuracy is how far a total may miss its bound.
	Accuracy float32
}

// StepArcs moves each arc's flows down their reduced costs, and projects them on its bounds. It adds
// their reflection to the inflows, and keeps it times a weight.
func (v *Vectors) StepArcs(weight float32) { active.vectors.arcs(v, weight) }

// StepPrices moves the first so many prices by their steps times the surpluses, which
// are some at the start plus the inflows. It keeps the reflection times a weight, and clears the inflows.
func (v *Vectors) StepPrices(surplus, steps []float32, weight float32) {
	active.vectors.prices(v.Price[:len(steps)], v.Inflow[:len(steps)], surplus[:len(steps)], steps, weight, flush)
	clear(v.Inflow[len(steps):])
}

type vectorKernels struct {
	arcs   func(v *Vectors, weight float32)
	prices func(price, inflow, surplus, steps []float32, weight, flush float32)
}

var vectorsGo = vectorKernels{vectorArcsGo, vectorPricesGo}

// vectorArcsGo converts each product, so that no compiler fuses it with a sum.
func vectorArcsGo(v *Vectors, weight float32) {
	w := v.Width
	moved, projected := v.Scratch[:w], v.Scratch[w:2*w]
	for i := range v.Arcs {
		arc, lanes := &v.Arcs[i], v.Lanes[4*w*i:]
		flow, cost, lower, step := lanes[:w], lanes[w:2*w], lanes[2*w:3*w], lanes[3*w:4*w]
		for k := range w {
			reduced := float32(arc.Yield*v.Price[int(arc.Head)+k]) - v.Price[int(arc.Tail)+k] + cost[k]
			moved[k] = flow[k] - float32(step[k]*reduced)
		}
		for try := 1; ; try++ {
			var totals, slopes [VectorLanes]float32
			for k, upper := range v.Limits[arc.Limits:][:w] {
				free := moved[k] - float32(step[k]*arc.Toll)
				projected[k] = min(max(free, lower[k]), upper)
				totals[k%VectorLanes] += projected[k]
				if projected[k] == free {
					slopes[k%VectorLanes] += step[k]
				}
			}
			excess := arc.excess(fold(totals))
			if isNear := !(max(excess, -excess) > v.Accuracy); isNear || try == tollTries {
				break
			}
			arc.moveToll(excess, fold(slopes))
		}
		for k := range w {
			reflected := projected[k] + projected[k] - flow[k]
			flow[k] = weight * reflected
			v.Inflow[int(arc.Tail)+k] -= reflected
			v.Inflow[int(arc.Head)+k] += float32(arc.Yield * reflected)
		}
	}
}

// fold adds up a register's lanes, in halves.
func fold(x [VectorLanes]float32) float32 {
	return (x[0] + x[4] + (x[2] + x[6])) + (x[1] + x[5] + (x[3] + x[7]))
}

// excess returns how far a total is from where the toll says that it should be.
func (a *VectorArc) excess(total float32) float32 {
	switch {
	case a.Toll > a.Free:
		return total - a.Capacity
	case a.Toll < a.Free:
		return total - a.Lower
	}
	return total - min(max(total, a.Lower), a.Capacity)
}

// moveToll is a step of Newton's method, which stops where the toll would change sign.
func (a *VectorArc) moveToll(excess, slope float32) {
	if slope == 0 {
		slope = a.Steps
	}
	switch next := a.Toll + excess/slope; {
	case a.Toll > a.Free:
		a.Toll = max(next, a.Free)
	case a.Toll < a.Free:
		a.Toll = min(next, a.Free)
	default:
		a.Toll = next
	}
}

func vectorPricesGo(price, inflow, surplus, steps []float32, weight, flush float32) {
	for i, step := range steps {
		move := float32(step * (surplus[i] + inflow[i]))
		price[i] = float32(weight*(move+move+price[i])) + flush - flush
		inflow[i] = 0
	}
}

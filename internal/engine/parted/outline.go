package parted

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/method/epsilon"
	"github.com/flowd-engine/flowd/internal/runtime/partition"
	"github.com/flowd-engine/flowd/network"
)

// Outline is what one pass over a file tells of its network.
type Outline struct {
	Nodes, Arcs int
	Bounds      partition.Ranges
	// Footprint is the memory that a daemon needs for the largest part.
	Footprint int64

	// Flows and costs are multiplied by 10 to these powers. FlowBound and MaxCost are in those units.
	FlowPlaces, CostPlaces int
	FlowBound, MaxCost     int64
	Unbalanced             bool
	Warnings               []string
}

// stream passes the file's arcs to take, a batch at a time, and returns its nodes.
func (f File) stream(ctx context.Context, take func(*network.Network) error) (*network.Network, []string, error) {
	limits := f.Limits
	limits.Nodes = min(cmp.Or(limits.Nodes, math.MaxInt32), limits.Memory/bytesPerNodeOfWhole)
	limits.Memory = math.MaxInt64
	source := &watched{Reader: f.Open(ctx)}
	problem, warnings, err := bridge.Read(source, bridge.WithLimits(limits), bridge.InBatches(take))
	if err != nil {
		return nil, nil, cmp.Or(source.failure, err)
	}
	return problem.(*network.Network), warnings, nil
}

// watched keeps a failure of the store, which the reader would report as bad input.
type watched struct {
	io.Reader
	failure error
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.failure = err
	}
	return n, err
}

// Outline reads the file, and divides it into at most so many parts. It returns [ErrUnsuited] unless the file is a DIMACS
// minimum-cost network, with no names, whose numbers fit an instance.
func (f File) Outline(ctx context.Context, parts int) (*Outline, error) {
	var t tally
	n, warnings, err := f.stream(ctx, t.add)
	switch {
	case t.degree == nil && !hasCode(err, network.CodeUnavailable):
		return nil, ErrUnsuited
	case err != nil:
		return nil, err
	case n.Names != nil || n.Nodes() == 0:
		return nil, ErrUnsuited
	}
	o := &t.Outline
	o.Nodes, o.Warnings, o.Unbalanced = n.Nodes(), warnings, n.Supply.Sum().Sign() != 0
	o.FlowPlaces = max(o.FlowPlaces, n.Supply.Scale())
	for v := range n.Nodes() {
		t.totals.AddNode(roundUp(n.Supply.Float(v)))
	}
	flowBound := float64(t.totals.MostFlow()+1) * math.Pow10(o.FlowPlaces)
	maxCost := t.maxCost * math.Pow10(o.CostPlaces)
	if flowBound > intflow.FlowLimit/2 || (maxCost+1)*float64(o.Nodes+1) > intflow.PriceLimit/2 {
		return nil, ErrUnsuited
	}
	o.FlowBound, o.MaxCost = roundUp(flowBound), roundUp(maxCost)
	o.Bounds = epsilon.Divide(t.degree, parts)
	o.measureParts(t.degree)
	return o, nil
}

func hasCode(err error, code string) bool { return err != nil && network.AsError(err, "").Code == code }

// tally is an outline in the making. Its totals are in whole units, rounded up, since the decimal places are not yet known.
type tally struct {
	Outline
	degree  []int32
	totals  intflow.Totals
	maxCost float64
}

func (t *tally) add(batch *network.Network) error {
	if t.degree == nil {
		t.degree = make([]int32, batch.Nodes())
	}
	t.Arcs += batch.Arcs()
	t.FlowPlaces = max(t.FlowPlaces, batch.Lower.Scale(), batch.Upper.Scale())
	t.CostPlaces = max(t.CostPlaces, batch.Cost.Scale())
	for a, tail := range batch.Tail {
		t.degree[tail]++
		t.degree[batch.Head[a]]++
		cost, lower := batch.Cost.Float(a), roundUp(math.Abs(batch.Lower.Float(a)))
		t.maxCost = max(t.maxCost, math.Abs(cost))
		capacity := int64(intflow.Unlimited)
		if batch.Capacitated(a) {
			capacity = roundUp(batch.Upper.Float(a)) + lower
		}
		t.totals.AddNode(lower)
		t.totals.AddArc(int64(batch.Cost.At(a).Sign()), capacity)
	}
	return nil
}

// roundUp returns a whole number from 0 that is at least the one that x was rounded from, or else twice the limit of flows.
func roundUp(x float64) int64 {
	const rounding = 1 + 0x1p-50
	return intflow.Round(math.Ceil(x*rounding), 0, 2*intflow.FlowLimit)
}

// measureParts counts each half of a part as an arc and a ghost, as far as there are so many.
func (o *Outline) measureParts(degree []int32) {
	for i := range o.Bounds.Shards() {
		own, halves := degree[o.Bounds[i]:o.Bounds[i+1]], 0
		for _, d := range own {
			halves += int(d)
		}
		need := bytesPerArc*min(halves, o.Arcs) + bytesPerNode*min(len(own)+halves, o.Nodes)
		o.Footprint = max(o.Footprint, int64(need), bytesPerNodeOfWhole*int64(o.Nodes))
	}
}

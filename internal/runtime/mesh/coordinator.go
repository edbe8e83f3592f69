package mesh

import "slices"

// Director makes a method's decisions for its coordinator. Each of its calls returns the
// message that goes to every part next, or nil to end the run.
type Director interface {
	// Begin opens a run. Running the parts again calls it again.
	Begin() Message
	// Summed is called once every part has sent its [Sums], with their total.
	Summed(total []float64) Message
	// Collected is called once every part has sent its [Point], with the points joined. It may keep them.
	Collected(whole *Point) Message
}

// Totals says how the parts' sums are combined. The zero value adds them, however many there are.
type Totals struct {
	// Start has the value from which each total starts.
	Start []float64
	// Largest is how many of the last entries take the largest value, and not the sum.
	Largest int
}

// NewCoordinator returns the coordinator of a method whose parts all answer each message that it sends.
// It combines the answers in order of part, so that no total depends on timing.
func NewCoordinator(d Director, parts int, totals Totals) Part {
	return &coordinator{director: d, totals: totals, sums: make([][]float64, parts), points: make([]*Point, parts)}
}

type coordinator struct {
	director Director
	totals   Totals
	// These have the answers to the last message, by part.
	sums     [][]float64
	points   []*Point
	answered int
}

func (*coordinator) Name() string { return CoordinatorName }

func (c *coordinator) Receive(m Message, out Outbox) {
	switch m := m.(type) {
	case Start:
		c.tell(c.director.Begin(), out)
	case *Sums:
		c.sums[m.From.Index()] = m.Values
		c.answered++
		if c.answered == len(c.sums) {
			c.tell(c.director.Summed(c.total()), out)
		}
	case *Point:
		c.sums[m.From.Index()], c.points[m.From.Index()] = m.Sums, m
		c.answered++
		if c.answered == len(c.points) {
			c.tell(c.director.Collected(c.join()), out)
		}
	}
}

func (c *coordinator) tell(m Message, out Outbox) {
	c.answered = 0
	if m == nil {
		out.Done()
		return
	}
	Broadcast(m, len(c.points), out)
}

func (c *coordinator) total() []float64 {
	total := make([]float64, len(c.sums[0]))
	copy(total, c.totals.Start)
	added := len(total) - c.totals.Largest
	for _, sums := range c.sums {
		for i, v := range sums {
			if i < added {
				total[i] += v
			} else {
				total[i] = max(total[i], v)
			}
		}
	}
	return total
}

// join lets go of the points, which are as large as the whole.
func (c *coordinator) join() *Point {
	var indices [][]int32
	var primal, dual [][]float64
	for _, p := range c.points {
		indices, primal, dual = append(indices, p.Indices), append(primal, p.Primal), append(dual, p.Dual)
	}
	clear(c.points)
	return &Point{
		Indices: slices.Concat(indices...), Primal: slices.Concat(primal...), Dual: slices.Concat(dual...), Sums: c.total(),
	}
}

// Broadcast sends m from the coordinator to each of the other parts, given their count.
func Broadcast(m Message, parts int, out Outbox) {
	for i := range parts {
		out.Send(PartID(i), m)
	}
}

package restate

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/flowd-engine/flowd/network"
)

// incidence is a linear program as the network that it is.
//
// A row, once divided, is a node's outflow less its inflow. A column is an arc, and so is the slack of a row that is no
// equation. An arc that lacks an end has a ground node there. A row with one term is a bound of its column.
type incidence struct {
	lp        *network.LP
	divisors  []float64
	tolerance float64

	network *network.Network
	node    []int // by row
	ground  int   // the last node, if any arc needs it
	columns []column
}

// column is how a program's column is stated. Its value is the flow on one arc less that on the other. Either may be absent.
type column struct {
	tail, head        int
	forward, backward int
	lower, upper      bound
}

// bound is the tightest on one side of a column, with the entry of the row that sets it. That is zero for the column's own.
type bound struct {
	value float64
	network.Entry
}

const absent = -1

// AsNetwork restates a program that has the divisors that package incidence finds. Its results claim the tolerance.
// It reports false if the rows with one term leave some column no value, or a quotient is too large for a float.
func AsNetwork(lp *network.LP, divisors []float64, tolerance float64) (_ Restatement, stated bool) {
	s := &incidence{lp: lp, divisors: divisors, tolerance: tolerance, network: new(network.Network)}
	s.node = make([]int, len(lp.Rows))
	for i, divisor := range divisors {
		s.node[i] = s.ground
		if divisor != 0 {
			s.ground++
		}
	}
	s.columns = make([]column, len(lp.Columns))
	for j := range lp.Columns {
		if stated := s.addColumn(j); !stated {
			return nil, false
		}
	}
	for i, divisor := range divisors {
		if divisor != 0 {
			s.addRow(i)
		}
	}
	if n := s.network; slices.Contains(n.Tail, int32(s.ground)) || slices.Contains(n.Head, int32(s.ground)) {
		n.Supply.Append(n.Supply.Sum().Neg())
	}
	return s, s.network.Nodes() > 0 && s.network.Validate() == nil
}

// limitsOver returns the limits of a row that is divided by a number.
func limitsOver(row network.Row, divisor float64) (lower, upper float64) {
	lower, upper = quotient(row.Lower, divisor), quotient(row.Upper, divisor)
	return min(lower, upper), max(lower, upper)
}

// quotient returns the short decimal that x ÷ y is but for rounding, if there is one. So 0.3 ÷ 0.1 is 3, as its writer meant.
func quotient(x, y float64) float64 {
	const digits, rounding = 15, 0x1p-51
	q := x / y
	if math.Abs(y) == 1 {
		return q
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(q, 'g', digits, 64), 64)
	if math.Abs(short-q) <= rounding*math.Abs(q) {
		return short
	}
	return q
}

// exactly returns a float's shortest decimal.
func exactly(x float64) network.Decimal {
	if x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return network.NewDecimal(int64(x), 0)
	}
	return network.FloatDecimal(x)
}

func (s *incidence) addColumn(j int) (stated bool) {
	given, c := &s.lp.Columns[j], &s.columns[j]
	*c = column{s.ground, s.ground, absent, absent, bound{value: given.Lower}, bound{value: given.Upper}}
	for _, e := range given.Entries {
		switch divisor := s.divisors[e.Row]; {
		case e.Value == 0:
		case divisor == 0:
			c.tighten(s.lp.Rows[e.Row], e)
		case e.Value == divisor:
			c.tail = s.node[e.Row]
		default:
			c.head = s.node[e.Row]
		}
	}
	cost, lower, upper := s.lp.Sense()*given.Cost, c.lower.value, c.upper.value
	switch {
	case lower > upper:
		return false
	case !math.IsInf(lower, -1):
		c.forward = s.addArc(c.tail, c.head, cost, lower, upper)
	case !math.IsInf(upper, 1):
		c.backward = s.addArc(c.head, c.tail, -cost, -upper, -lower)
	default:
		c.forward = s.addArc(c.tail, c.head, cost, 0, upper)
		c.backward = s.addArc(c.head, c.tail, -cost, 0, upper)
	}
	return true
}

func (c *column) tighten(row network.Row, e network.Entry) {
	lower, upper := limitsOver(row, e.Value)
	if lower > c.lower.value {
		c.lower = bound{lower, e}
	}
	if upper < c.upper.value {
		c.upper = bound{upper, e}
	}
}

func (s *incidence) addArc(tail, head int, cost, lower, upper float64) (number int) {
	arc := network.Arc{Tail: tail, Head: head, Cost: exactly(cost), Lower: exactly(lower), Uncapacitated: math.IsInf(upper, 1)}
	if !arc.Uncapacitated {
		arc.Upper = exactly(upper)
	}
	s.network.AddArc(arc)
	return s.network.Arcs() - 1
}

// addRow gives a node one of its limits as its supply, and an arc for what it falls short of that or exceeds it by.
func (s *incidence) addRow(i int) {
	lower, upper := limitsOver(s.lp.Rows[i], s.divisors[i])
	supply := upper
	switch {
	case lower == upper:
	case math.IsInf(upper, 1):
		supply = lower
		s.addArc(s.ground, s.node[i], 0, 0, upper)
	case math.IsInf(lower, -1):
		s.addArc(s.node[i], s.ground, 0, 0, -lower)
	default:
		s.network.AddArc(network.Arc{Tail: s.node[i], Head: s.ground, Upper: exactly(upper).Sub(exactly(lower))})
	}
	s.network.Supply.Append(exactly(supply))
}

func (s *incidence) Problem() network.Problem { return s.network }

// Forward is never called, since a program takes no start.
func (*incidence) Forward(*network.Result) {}

func (s *incidence) Objective(cost float64) float64 { return s.lp.Sense()*cost + s.lp.Constant }

func (s *incidence) Back(r *network.Result) {
	switch r.Status {
	case network.StatusOptimal:
		x, duals := s.values(&r.Flows), s.duals(&r.Prices, s.lp.Sense())
		_, residuals := s.lp.Measure(x, duals)
		objective := r.Objective.Mul(exactly(s.lp.Sense())).Add(exactly(s.lp.Constant))
		r.X, r.Duals, r.Residuals = network.Floats(x), network.Floats(duals), &residuals
		r.Objective, r.Tolerance = new(network.FloatDecimal(objective.Float64())), s.tolerance
	case network.StatusInfeasible:
		r.Certificate = &network.Certificate{Ray: s.duals(new(s.weightsOf(r.Certificate.Cut)), 0)}
	case network.StatusUnbounded:
		cycle := network.Zeros(s.network.Arcs())
		for _, a := range r.Certificate.Cycle {
			cycle.Set(a-1, cycle.At(a-1).Add(exactly(1)))
		}
		r.Certificate = &network.Certificate{Ray: s.values(&cycle)}
		r.X, r.Tolerance = network.Floats(s.values(&r.Flows)), s.tolerance
	}
	r.Flows, r.Prices, r.Exact, r.Balance, r.Explanation = network.Vector{}, network.Vector{}, false, "", ""
}

func (s *incidence) values(flows *network.Vector) []float64 {
	x := make([]float64, len(s.columns))
	for j, c := range s.columns {
		var value network.Decimal
		if c.forward != absent {
			value = flows.At(c.forward)
		}
		if c.backward != absent {
			value = value.Sub(flows.At(c.backward))
		}
		x[j] = value.Float64()
	}
	return x
}

// duals returns the rows' at some prices. The costs count with the program's sense, or with zero for a ray.
func (s *incidence) duals(prices *network.Vector, costWeight float64) []float64 {
	price := func(v int) network.Decimal {
		if s.ground == prices.Len() {
			return prices.At(v)
		}
		return prices.At(v).Sub(prices.At(s.ground))
	}
	duals, sense := make([]float64, len(s.lp.Rows)), cmp.Or(costWeight, 1)
	for i, divisor := range s.divisors {
		if divisor != 0 {
			duals[i] = sense*price(s.node[i]).Float64()/divisor + 0 // Adding zero turns −0 into 0.
		}
	}
	for j, c := range s.columns {
		if c.lower.Value == 0 && c.upper.Value == 0 {
			continue
		}
		reduced := exactly(costWeight * s.lp.Columns[j].Cost).Sub(price(c.tail)).Add(price(c.head))
		binding := c.lower
		if reduced.Sign() < 0 {
			binding = c.upper
		}
		if binding.Value != 0 {
			duals[binding.Row] = sense*reduced.Float64()/binding.Value + 0
		}
	}
	return duals
}

// weightsOf returns 1 for the nodes of a cut whose supply cannot leave it, or −1 if its demand cannot enter.
func (s *incidence) weightsOf(cut []int) network.Vector {
	n := s.network
	weights := make([]int64, n.Nodes())
	var surplus network.Decimal // what is left when all that can leave has left
	for _, v := range cut {
		weights[v-1], surplus = 1, surplus.Add(n.Supply.At(v-1))
	}
	limited := true
	for a, tail := range n.Tail {
		switch weights[tail] - weights[n.Head[a]] {
		case 1:
			surplus, limited = surplus.Sub(n.Upper.At(a)), limited && n.Capacitated(a)
		case -1:
			surplus = surplus.Add(n.Lower.At(a))
		}
	}
	if !limited || surplus.Sign() <= 0 {
		for _, v := range cut {
			weights[v-1] = -1
		}
	}
	return network.Ints(weights, 0)
}

package restate

import "github.com/flowd-engine/flowd/network"

// pieces is a piecewise-linear network as a linear one, with parallel arcs for each arc's pieces.
// The costs rise from piece to piece, so an optimum fills them in order.
type pieces struct {
	problem, network *network.Network
	arcOf            []int           // the problem's arc, for each piece
	constant         network.Decimal // what the pieces' cost lacks, from breaks below the lower bounds
}

func cutPieces(problem network.Problem, _ Env) (Restatement, error) {
	n := problem.(*network.Network)
	s := &pieces{problem: n, network: new(*n)}
	linear := s.network
	linear.Tail, linear.Head, linear.Uncapacitated, linear.Curves, linear.Forbidden = nil, nil, nil, nil, nil
	linear.Lower, linear.Upper, linear.Cost = network.Vector{}, network.Vector{}, network.Vector{}
	for a := range n.Arcs() {
		s.addPieces(a)
	}
	return s, nil
}

// addPieces gives the first piece the arc's lower bound. The others count from their breaks.
func (s *pieces) addPieces(a int) {
	arc := s.problem.Arc(a)
	piece := network.Arc{Tail: arc.Tail, Head: arc.Head, Lower: arc.Lower, Cost: arc.Cost}
	var origin network.Decimal
	add := func(end network.Decimal) {
		piece.Upper = end.Sub(origin)
		s.network.AddArc(piece)
		s.arcOf = append(s.arcOf, a)
	}
	for _, b := range arc.Curve.Breaks {
		from, cost := network.FloatDecimal(b.From), network.FloatDecimal(b.Cost)
		switch {
		case from.Cmp(arc.Lower) <= 0:
			s.constant = s.constant.Add(piece.Cost.Sub(cost).Mul(from))
			piece.Cost = cost
		case arc.Uncapacitated || from.Cmp(arc.Upper) < 0:
			add(from)
			origin = from
			piece.Lower, piece.Cost = network.Decimal{}, cost
		}
	}
	piece.Uncapacitated = arc.Uncapacitated
	add(arc.Upper)
}

func (s *pieces) Problem() network.Problem { return s.network }

func (s *pieces) Objective(linear float64) float64 { return linear + s.constant.Float64() }

func (s *pieces) Forward(start *network.Result) {
	left, flows := start.Flows.Slice(0, start.Flows.Len()), network.Zeros(len(s.arcOf))
	for piece, a := range s.arcOf {
		flow := left.At(a)
		if upper := s.network.Upper.At(piece); s.network.Capacitated(piece) && flow.Cmp(upper) > 0 {
			flow = upper
		}
		flows.Set(piece, flow)
		left.Set(a, left.At(a).Sub(flow))
	}
	start.Flows = flows
}

func (s *pieces) Back(r *network.Result) {
	if r.Status == network.StatusInfeasible {
		return
	}
	flows := network.Zeros(s.problem.Arcs())
	for piece, a := range s.arcOf {
		flows.Set(a, flows.At(a).Add(r.Flows.At(piece)))
	}
	r.Flows = flows
	if r.Status == network.StatusOptimal {
		r.Objective = new(r.Objective.Add(s.constant))
		return
	}
	// A convex network's certificate is a ray, whichever method found it.
	ray := make([]float64, s.problem.Arcs())
	for _, piece := range r.Certificate.Cycle {
		ray[s.arcOf[piece-1]]++
	}
	r.Certificate, r.Exact = &network.Certificate{Ray: ray}, false
}

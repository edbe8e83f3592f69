package network

import (
	"cmp"
	"slices"
)

// Question changes what is asked of a problem. Its zero value asks what the problem itself does.
type Question struct {
	// Maximize says that costs are gains.
	Maximize bool `json:"maximize,omitempty"`
	// Undirected lets each arc be used either way, within one capacity. A flow against the arc is negative.
	Undirected bool `json:"undirected,omitempty"`
	// Sources and Sinks list nodes, from 1. They ask for the cheapest maximum flow, and the supplies then play no part.
	Sources []int `json:"sources,omitempty"`
	Sinks   []int `json:"sinks,omitempty"`
	// Congestion applies to the trips of a [Multiflow].
	Congestion Congestion `json:"congestion,omitempty"`
}

// Posed returns the problem as it is to be validated. Gains have concave curves where costs have convex ones.
func (q Question) Posed(p Problem) Problem {
	if m, isMultiflow := p.(*Multiflow); isMultiflow {
		return m.asked(q)
	}
	if plan, isPlan := p.(*Plan); isPlan {
		return plan.asked(q)
	}
	n, isNetwork := p.(*Network)
	if !isNetwork || !q.Maximize {
		return p
	}
	gains := *n
	gains.Maximize = true
	return &gains
}

func (q Question) hasEnds() bool { return len(q.Sources)+len(q.Sinks) > 0 }

// Restatement is a problem and a question in the plain terms that solvers take.
//
// A plain network starts with the problem's own nodes and arcs. Then come a node and an arc for each
// throughput, a node and arcs that join several sources or sinks, and the reverse of each undirected arc.
type Restatement struct {
	Plain Problem
	// Widest is set if a maximum flow has costs. It is Plain without them, as a MaxFlow.
	// Its value goes to [Restatement.Carrying], which gives the network that finds the cheapest such flow.
	Widest *Network

	question    Question
	nodes, arcs int // the problem's own
	negated     bool
	twoWay      []int // the arcs that have a reverse, in the order of their reverses
}

// Restate applies a question to a valid problem. It returns nil if the problem is plain as it stands.
// The error is an [*Error] that says why the question does not apply.
func Restate(p Problem, q Question) (*Restatement, error) {
	switch m, isMultiflow := p.(*Multiflow); {
	case isMultiflow && q.hasEnds():
		return nil, Errorf(CodeBadOption, "source and sink do not apply to commodities, trips or yields")
	case isMultiflow:
		q.Maximize, q.Congestion = q.Maximize || m.Maximize, cmp.Or(q.Congestion, m.Congestion)
		return &Restatement{Plain: m.asked(q), question: q}, nil
	case q.Congestion != "":
		return nil, Errorf(CodeBadOption, "congestion applies only to trips")
	}
	if plan, isPlan := p.(*Plan); isPlan {
		if q.hasEnds() {
			return nil, Errorf(CodeBadOption, "source and sink do not apply to periods, production costs or penalties")
		}
		q.Maximize = q.Maximize || plan.Maximize
		return &Restatement{Plain: plan.asked(q), question: q}, nil
	}
	n, isNetwork := p.(*Network)
	q.Maximize = q.Maximize || isNetwork && n.Maximize
	q.Undirected = q.Undirected || isNetwork && n.Undirected && n.OneWay == nil
	needsArcs := q.Undirected || isNetwork && n.Undirected || q.hasEnds() || isNetwork && len(n.Throughputs) > 0
	if !needsArcs && !q.Maximize {
		return nil, nil //nolint:nilnil // There is nothing to restate.
	}
	s := &Restatement{question: q}
	if m, ok := p.(*Matrix); ok && needsArcs {
		n, isNetwork = m.Network(), true
	}
	switch {
	case isNetwork:
		return s, s.restateNetwork(n)
	case needsArcs:
		return nil, Errorf(CodeBadOption, "source, sink and undirected apply only to a network")
	}
	s.maximize(p)
	return s, s.Plain.Validate()
}

// maximize restates a problem that is not a list of arcs.
func (s *Restatement) maximize(problem Problem) {
	switch p := problem.(type) {
	case *Matrix:
		plain := *p
		plain.Cost = p.Cost.negated()
		s.Plain, s.negated = &plain, true
		s.nodes, s.arcs = p.Size()
	case *LP:
		plain := *p
		plain.Maximize = true
		s.Plain = &plain
	case *MDP:
		plain := *p
		plain.Minimize = false
		s.Plain = &plain
	}
}

func (s *Restatement) restateNetwork(n *Network) error {
	q := s.question
	if len(n.Budgets) > 0 && (q.Undirected || n.Undirected || q.hasEnds()) {
		return Errorf(CodeBadOption, "source, sink and undirected do not apply to budgets")
	}
	s.nodes, s.arcs = n.Size()
	s.negated = q.Maximize
	plain, entry := n.split()
	plain.Maximize, plain.Undirected, plain.OneWay = false, false, nil
	s.Plain = plain
	if q.Maximize {
		plain.Cost = plain.Cost.negated()
		for a, curve := range plain.Curves {
			plain.Curves[a] = curve.negated()
		}
	}
	if q.hasEnds() {
		if err := s.joinEnds(n, plain); err != nil {
			return err
		}
	}
	if q.Undirected || n.Undirected {
		if err := s.addReverses(n, plain, entry); err != nil {
			return err
		}
	}
	if plain.Kind == MaxFlow && (plain.Convex() || !plain.Cost.onlyZeros()) {
		s.Widest = new(*plain)
		s.Widest.Cost, s.Widest.Curves = Zeros(plain.Arcs()), nil
		plain.Kind = MinCost
	}
	s.negated = s.negated && plain.Kind != MaxFlow
	return nil
}

// joinEnds makes plain a maximum flow. Where the question names only one end, a MaxFlow keeps its other.
func (s *Restatement) joinEnds(n, plain *Network) error {
	sources, sinks := s.question.Sources, s.question.Sinks
	if n.Kind == MaxFlow && len(sources) == 0 {
		sources = []int{n.Source + 1}
	}
	if n.Kind == MaxFlow && len(sinks) == 0 {
		sinks = []int{n.Sink + 1}
	}
	if err := n.admitEnds(sources, sinks); err != nil {
		return err
	}
	plain.Kind, plain.Balance, plain.Supply = MaxFlow, "", Zeros(plain.Nodes())
	plain.Source, plain.Sink = sources[0]-1, sinks[0]-1
	taken := setOf(plain.Names)
	if len(sources) > 1 {
		plain.Source = plain.addNode("all sources", taken)
		for _, v := range sources {
			plain.AddArc(Arc{Tail: plain.Source, Head: v - 1, Uncapacitated: true})
		}
	}
	if len(sinks) > 1 {
		plain.Sink = plain.addNode("all sinks", taken)
		for _, v := range sinks {
			plain.AddArc(Arc{Tail: v - 1, Head: plain.Sink, Uncapacitated: true})
		}
	}
	return nil
}

func (n *Network) admitEnds(sources, sinks []int) error {
	if len(sources) == 0 || len(sinks) == 0 {
		return Errorf(CodeBadOption, "a maximum flow needs both a source and a sink")
	}
	for _, v := range slices.Concat(sources, sinks) {
		if v < 1 || v > n.Nodes() {
			return Errorf(CodeBadOption, "there is no node %d: the nodes are 1 to %d", v, n.Nodes())
		}
	}
	isSource := setOf(sources)
	if i := slices.IndexFunc(sinks, func(v int) bool { return isSource[v] }); i >= 0 {
		return Errorf(CodeBadOption, "%s is both a source and a sink", n.nodeList(sinks[i:i+1]))
	}
	for a := range n.Arcs() {
		if n.Lower.At(a).Sign() != 0 {
			return Errorf(CodeBadOption, "source and sink do not apply where arcs have lower bounds, as %s has", n.ArcName(a))
		}
	}
	return nil
}

// addReverses gives each undirected arc a twin of the same capacity. The two need no common limit, since
// flow both ways never pays while no cost is negative.
func (s *Restatement) addReverses(n, plain *Network, entry []int) error {
	for a := range plain.Arcs() {
		if !s.question.Undirected && a < n.Arcs() && n.OneWay[a] {
			continue
		}
		if a < n.Arcs() {
			s.twoWay = append(s.twoWay, a)
		}
		arc := plain.Arc(a)
		breaksBelowZero := len(arc.Curve.Breaks) > 0 && arc.Curve.Breaks[0].From < 0
		if arc.Lower.Sign() != 0 || arc.Cost.Sign() < 0 || breaksBelowZero {
			return Errorf(CodeBadOption, "undirected does not apply to a lower bound, a negative cost or a gain, as %s has",
				plain.ArcName(a))
		}
	}
	for _, a := range s.twoWay {
		arc := plain.Arc(a)
		arc.Tail, arc.Head = int(n.Head[a]), entry[n.Tail[a]]
		plain.AddArc(arc)
	}
	return nil
}

// Carrying returns the plain network with an amount to send from the source to the sink. Widest must be set.
func (s *Restatement) Carrying(amount Decimal) *Network {
	n := *s.Plain.(*Network)
	n.Supply = Zeros(n.Nodes())
	n.Supply.Set(n.Source, amount)
	n.Supply.Set(n.Sink, amount.Neg())
	return &n
}

func (v *Vector) negated() (out Vector) {
	if v.floats != nil { // As decimals they would take four times the memory.
		floats := make([]float64, v.length)
		for i, f := range v.floats {
			floats[i] = -f
		}
		return Floats(floats)
	}
	for i := range v.length {
		out.Append(v.At(i).Neg())
	}
	return out
}

func (v *Vector) onlyZeros() bool {
	for i := range v.length {
		if v.At(i).Sign() != 0 {
			return false
		}
	}
	return true
}

package epsilon

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/internal/exact"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/runtime/mesh"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

var seeds = flag.Uint64("seeds", 500, "how many networks of each kind to simulate")

// simulation is a solver that delivers the parts' messages late, out of order and more than once, and now and
// then loses everything but the last phase's points. It checks the invariant after every message.
type simulation struct {
	*Whole
	t                testing.TB
	rng              *rand.Rand
	shards, maxDelay int
	counts           *counts

	parts   []mesh.Part
	pending []delivery
	running mesh.ID
	done    bool
}

type counts struct{ messages, repeats, crashes, resumed, surveys, pushesInSurveys int64 }

type delivery struct {
	from, to mesh.ID
	message  mesh.Message
}

func (s *simulation) Send(to mesh.ID, m mesh.Message) {
	if to != s.running {
		m = s.parts[to].Unpack(m.Pack())
	}
	if u, ok := m.(*update); ok && len(u.pushes.slots) > 0 && s.parts[s.running].(*shard).survey.open {
		s.counts.pushesInSurveys++
	}
	s.pending = append(s.pending, delivery{s.running, to, m})
}

// Remind may deliver at any time, so some shards wait for a survey and others do not.
func (s *simulation) Remind(m mesh.Message, _ time.Duration) { s.Send(s.running, m) }

func (s *simulation) Done()           { s.done = true }
func (s *simulation) Flows() []int64  { return s.Flow }
func (s *simulation) Prices() []int64 { return s.Price }

func (s *simulation) Solve(*intflow.Meter) intflow.Outcome {
	for crashes := s.rng.IntN(3); ; crashes-- {
		life := 1 << 22
		if crashes > 0 {
			life = s.rng.IntN(400 * s.Nodes())
		}
		if outcome := s.live(life); outcome.Proved() {
			return outcome
		}
		if crashes == 0 {
			s.t.Fatal("the run does not end")
		}
		s.counts.crashes++
		if s.Flow != nil {
			s.counts.resumed++
		}
	}
}

// live runs new parts, from the last point, until they reach a verdict or have had so many messages.
func (s *simulation) live(messages int) intflow.Outcome {
	specs := s.Specs(s.shards, s.maxDelay)
	pause := func() bool { return s.rng.IntN(2) == 0 }
	c := NewCoordinator(Settings{Nodes: s.Nodes(), Shards: len(specs), Error: s.Error, Pause: pause})
	defer func() { s.counts.surveys += c.surveys }()
	s.parts, s.pending = mesh.Parts(c, specs), []delivery{{message: mesh.Start{}}}
	slow := mesh.ID(s.rng.IntN(2 * len(s.parts)))
	for range messages {
		s.deliver(slow)
		if !s.done {
			continue
		}
		if observed := c.Status().ObservedDelay; s.maxDelay >= 0 && observed > s.maxDelay {
			s.t.Fatalf("a delay of %d was observed, and at most %d allowed", observed, s.maxDelay)
		}
		if c.Verdict == Overflowed {
			s.t.Fatal(ErrOverflow)
		}
		if outcome := s.Join(c); outcome.Proved() {
			return outcome
		}
		s.done, s.pending = false, append(s.pending, delivery{message: mesh.Start{}})
	}
	return intflow.Stopped()
}

// deliver passes on any one message. Those to a slow part wait ten times as long.
func (s *simulation) deliver(slow mesh.ID) {
	if len(s.pending) == 0 {
		s.t.Fatal("the parts fell silent")
	}
	i := s.rng.IntN(len(s.pending))
	for s.pending[i].to == slow && s.rng.IntN(10) > 0 {
		i = s.rng.IntN(len(s.pending))
	}
	next := s.pending[i]
	if next.from != next.to && s.rng.IntN(8) == 0 {
		s.counts.repeats++
	} else {
		s.pending[i] = s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
	}
	s.counts.messages++
	s.running = next.to
	s.parts[next.to].Receive(next.message, s)
	if next.to != mesh.Coordinator {
		s.checkSlackness(s.parts[next.to].(*shard))
	}
	if o, isOrder := next.message.(*order); isOrder && o.task == taskLift {
		s.checkAcyclic(*o)
	}
}

// checkAcyclic looks for a cycle of admissible halves, once every shard has an order. A surplus could go round one for ever.
func (s *simulation) checkAcyclic(o order) {
	var admissible [][2]int32
	for i, part := range s.parts[1:] {
		sh := part.(*shard)
		if sh.order != o {
			return
		}
		for v := range sh.own {
			for _, h := range sh.halvesAt(v) {
				owner, to := s.otherEnd(sh, h)
				if h.room > 0 && h.cost+owner.price[to] < sh.price[v] {
					admissible = append(admissible, [2]int32{s.bounds[i] + v, s.bounds[owner.id.Index()] + to})
				}
			}
		}
	}
	for range s.Nodes() {
		leadsOn := make([]bool, s.Nodes())
		for _, ends := range admissible {
			leadsOn[ends[0]] = true
		}
		admissible = slices.DeleteFunc(admissible, func(ends [2]int32) bool { return !leadsOn[ends[1]] })
	}
	if len(admissible) > 0 {
		s.t.Fatal("the admissible halves make a cycle")
	}
}

// otherEnd returns the node that a half leads to, as its owner numbers it.
func (s *simulation) otherEnd(sh *shard, h half) (owner *shard, node int32) {
	if h.to < sh.own {
		return sh, h.to
	}
	l := sh.linkOf(h.to)
	owner = s.parts[l.peer].(*shard)
	return owner, owner.cut[owner.linkTo(sh.id).firstCut+h.twin-l.firstCut].node
}

// checkSlackness tests the invariant at the only shard that has changed. Others' prices have at most risen.
func (s *simulation) checkSlackness(sh *shard) {
	if sh.order.serial == 0 {
		return
	}
	for v := range sh.own {
		for _, h := range sh.halvesAt(v) {
			if h.room < 0 || h.room > sh.capacity(&h) {
				s.t.Fatalf("%s sees a flow outside its bounds", sh.name)
			}
			if reduced := h.cost - sh.price[v] + sh.price[h.to]; h.room > 0 && reduced < -sh.epsilon {
				s.t.Fatalf("%s has a half with a reduced cost of %d, and ε is %d", sh.name, reduced, sh.epsilon)
			}
		}
		for _, h := range sh.halves[sh.nodes[v].near:sh.nodes[v].end] {
			if h.neededPrice(sh.price) < sh.nodes[v].far {
				s.t.Fatalf("%s has a far half that is nearer than its node's bound", sh.name)
			}
		}
		for _, c := range sh.copiesOf(v) {
			// A neighbour that has the next order may know of a rise, or a unit, that is still on its way here.
			peer := s.parts[sh.links[c.link].peer].(*shard)
			if ghost := peer.linkTo(sh.id).firstGhost + c.slot; peer.order == sh.order && peer.price[ghost] > sh.price[v] {
				s.t.Fatalf("%s has too high a price for a node of %s", peer.name, sh.name)
			}
		}
	}
}

func TestEveryOrderOfMessagesKeepsSlacknessAndEndsInAProof(t *testing.T) {
	for _, shape := range []sample.Shape{
		{Nodes: 8, CostDigits: 1, FlowDigits: 1},
		{Nodes: 12, CostDigits: 4, FlowDigits: 3, Places: 2},
		{Nodes: 20, CostDigits: 3, FlowDigits: 12, Solvable: true},
		{Nodes: 6, CostDigits: 30, FlowDigits: 30, Places: 5},
	} {
		t.Run(fmt.Sprintf("%+v", shape), func(t *testing.T) {
			var all counts
			statuses := map[network.Status]int{}
			for seed := range *seeds {
				statuses[simulate(t, sample.Network(seed, shape), seed, &all)]++
			}
			t.Logf("%+v %v", all, statuses)
			if min(all.repeats, all.resumed, all.surveys, all.pushesInSurveys) == 0 || !shape.Solvable && len(statuses) < 3 {
				t.Error("some kind of event never happened")
			}
		})
	}
}

func simulate(t *testing.T, n *network.Network, seed uint64, all *counts) network.Status {
	rng := rand.New(rand.NewPCG(seed, 2))
	shards, maxDelay := rng.IntN(3)*(1+rng.IntN(2)), rng.IntN(6)-3
	method := func(p *intflow.Instance, start *intflow.Start) intflow.Solver {
		whole := NewWhole(p, start)
		return &simulation{Whole: whole, t: seeded{t, seed}, rng: rng, shards: shards, maxDelay: maxDelay, counts: all}
	}
	r := exact.Solve(n, method, nil, func(intflow.Progress, func() (_, _ network.Vector)) bool { return true })
	if err := network.Check(n, r); err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	return r.Status
}

// seeded names the seed in a failure.
type seeded struct {
	testing.TB
	seed uint64
}

func (s seeded) Fatal(args ...any) { s.TB.Fatalf("seed %d: %s", s.seed, fmt.Sprint(args...)) }

func (s seeded) Fatalf(format string, args ...any) { s.Fatal(fmt.Sprintf(format, args...)) }

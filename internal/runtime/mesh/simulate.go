package mesh

import "math/rand/v2"

// Simulate runs parts on the calling goroutine until the coordinator is done.
// It keeps the order of messages between each pair of parts, and interleaves
// the pairs as the seed decides. It reports false if the parts fall silent first.
func Simulate(parts []Part, seed uint64) bool {
	sim := simulation{queues: map[link][]Message{}}
	rng := rand.New(rand.NewPCG(seed, 0))
	parts[Coordinator].Receive(Start{}, &sim)
	for !sim.done && len(sim.pending) > 0 {
		i := rng.IntN(len(sim.pending))
		last := len(sim.pending) - 1
		next := sim.pending[i]
		sim.pending[i] = sim.pending[last]
		sim.pending = sim.pending[:last]
		m := sim.queues[next][0]
		sim.queues[next] = sim.queues[next][1:]
		sim.running = next.to
		parts[next.to].Receive(m, &sim)
	}
	return sim.done
}

type link struct{ from, to ID }

type simulation struct {
	queues  map[link][]Message
	pending []link // one entry for each queued message
	running ID     // the part whose Receive is under way
	done    bool
}

func (s *simulation) Send(to ID, m Message) {
	l := link{s.running, to}
	s.queues[l] = append(s.queues[l], m)
	s.pending = append(s.pending, l)
}

func (s *simulation) Done() { s.done = true }

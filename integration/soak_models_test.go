//go:build unix

package integration

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

var seed = flag.Uint64("seed", 1, "of the soaks")

// planner edits one model, and keeps a twin of it in this process that gets each batch that is acknowledged.
type planner struct {
	t     *testing.T
	rng   *rand.Rand
	model *client.Model
	twin  *actors.Model // nil while the model is closed
	last  *network.Answer
	// told has the flows that the answers lead to. It is nil once an answer has had to leave out its changes.
	told map[int]network.Decimal
	// refusals counts the requests that got "full".
	refusals *atomic.Int64
}

// Its costs tie often, so a daemon that solved afresh would find other flows.
const plan, planNodes, planArcs = "1 1 40 4 4 200 1 4 500 0 0 100 100 1 500", 40, 200

// acknowledged notes an answer, and reports whether there is one. Only a full store may refuse.
func (p *planner) acknowledged(answer *network.Answer, err error) bool {
	if codeOf(0, err) == network.CodeFull {
		p.refusals.Add(1)
		return false
	}
	p.last = must(answer, err)
	if len(answer.Warnings) > 0 && answer.Objective == nil {
		p.told = nil
	}
	for _, change := range answer.Changes {
		if p.told != nil {
			p.told[change.Arc] = change.Flow
		}
	}
	return true
}

func (p *planner) open() {
	p.told = map[int]network.Decimal{}
	if opened := p.acknowledged(p.model.Open(patient(p.t), client.Job{Problem: strings.NewReader(plan)})); opened {
		twin, _, err := actors.Open(patient(p.t), parsed(plan), config.Options{})
		p.twin = must(twin, err)
	}
}

// edit sends a batch that adds an arc, so one that applied twice or not at all would show.
func (p *planner) edit(edits []network.Edit) (applied bool) {
	node := func() string { return strconv.Itoa(1 + p.rng.IntN(planNodes)) }
	edits = append(edits, network.Edit{Arc: 1 + p.rng.IntN(planArcs), Cost: amount(p.rng.IntN(5))},
		network.Edit{Add: &network.Ends{From: node(), To: node()}, Cost: amount(1 + p.rng.IntN(2)), Capacity: amount(20)})
	if applied := p.acknowledged(p.model.Edit(patient(p.t), edits...)); !applied {
		return false
	}
	if want := must(p.twin.Edit(patient(p.t), edits...)); want.Version != p.last.Version {
		p.t.Errorf("batch %d made version %d", want.Version, p.last.Version)
	}
	return true
}

func (p *planner) check() {
	got, want := must(p.model.Get(patient(p.t))), must(p.twin.Result(patient(p.t)))
	if got.Version != want.Version || got.Flows.Len() != want.Flows.Len() || got.Objective.Cmp(*want.Objective) != 0 {
		p.t.Errorf("version %d has %d arcs and costs %v, but its twin %d has %d and costs %v",
			got.Version, got.Flows.Len(), got.Objective, want.Version, want.Flows.Len(), want.Objective)
	}
	for a := 0; a < got.Flows.Len() && p.told != nil; a++ {
		if got.Flows.At(a).Cmp(p.told[a+1]) != 0 {
			p.t.Errorf("arc %d has the flow %v, but the answers said %v", a+1, got.Flows.At(a), p.told[a+1])
			return
		}
	}
}

// close asks until it is done. Once it is sent, a daemon's crash may take the reply with it.
func (p *planner) close() {
	p.check()
	eventually(p.t, "the model is closed", func() bool {
		return codeOf(0, p.model.Close(patient(p.t))) != network.CodeUnavailable
	})
	p.twin = nil
}

// step makes one request. A greedy planner grows its model until the store is full, and then closes it.
func (p *planner) step(greedy bool, kB int) {
	switch choice := p.rng.IntN(100); {
	case p.twin == nil:
		p.open()
	case greedy:
		if applied := p.edit(growingBatch(p.rng, kB)); applied {
			return
		}
		for range 3 { // Short batches may still find room.
			p.edit(nil)
		}
		p.close()
	case choice == 0:
		p.close()
	case choice < 10:
		p.check()
	default:
		p.edit(heavyBatch(choice%5, choice%4))
	}
}

func TestSoakOfModelsInAStoreThatKeepsFilling(t *testing.T) {
	onSmallStores(t, 1, 24, func(t *testing.T, s *site, run func(...string) *daemon) {
		settings := []string{"JOBS_LEASE=2s", "JOBS_MAX_TRIES=100", "JOBS_SLOTS=1"}
		daemons, greedyKB := []*daemon{run(settings...)}, 32
		if s.server != nil {
			daemons, greedyKB = append(daemons, run(settings...)), 16
		}
		var refusals atomic.Int64
		var working sync.WaitGroup
		going, stop := context.WithCancel(t.Context())
		defer working.Wait()
		defer stop()
		var planners []*planner
		for i := range uint64(4) {
			p := &planner{t: t, rng: rand.New(rand.NewPCG(*seed, i)), refusals: &refusals}
			p.model = s.client.Model(fmt.Sprint("m", i))
			p.open()
			planners = append(planners, p)
		}
		for i, p := range planners {
			working.Go(func() {
				for going.Err() == nil {
					p.step(i == 0, greedyKB)
				}
			})
		}
		var jobs []string
		rng := rand.New(rand.NewPCG(*seed, 100))
		for round := range sized(4, 60) {
			before := refusals.Load()
			eventually(t, "the store is full again", func() bool {
				id, file := fmt.Sprint("job-", len(jobs)), padded(oneArc, rng.IntN(200<<10))
				if accepted := s.offerUntilAnswered(id, file); accepted {
					jobs = append(jobs, id)
				}
				return refusals.Load() > before
			})
			i := rng.IntN(len(daemons))
			if s.server != nil && round%3 == 2 {
				s.server.stop(syscall.SIGTERM)
				s.startServer("", sizedAccount)
				continue
			}
			daemons[i].stop([]syscall.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM}[rng.IntN(3)])
			daemons[i] = run(settings...)
		}
		stop()
		working.Wait()
		for i, d := range daemons {
			d.stop(syscall.SIGKILL)
			daemons[i] = run(settings...)
		}
		for _, id := range jobs {
			proved(t, oneArc, s.result(id))
		}
		for _, p := range planners {
			if p.twin != nil {
				p.close()
			}
		}
		eventually(t, "a sweep has removed what the crashes left, and a new model takes an edit", func() bool {
			p := planners[1]
			if p.twin == nil {
				p.open()
			}
			return p.twin != nil && p.edit(nil)
		})
		if len(jobs) == 0 {
			t.Error("no job was acknowledged")
		}
		t.Log(len(jobs), "jobs were acknowledged, and", refusals.Load(), "requests to models were refused")
	})
}

// offerUntilAnswered reports whether a job was acknowledged. Only a full store may refuse it.
func (s *site) offerUntilAnswered(id, file string) bool {
	var code string
	eventually(s.t, "a daemon answers", func() bool {
		code = s.offer(patient(s.t), id, file, config.Options{})
		return code != network.CodeUnavailable
	})
	if code != "no error" && code != network.CodeFull {
		s.t.Fatalf("%s got %s", id, code)
	}
	return code != network.CodeFull
}

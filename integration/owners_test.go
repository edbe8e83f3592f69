//go:build unix

package integration

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestAModelIsRestoredWhateverItsMethod(t *testing.T) {
	t.Parallel()
	const assignment = "p min 4 4\nn 1 1\nn 2 1\nn 3 -1\nn 4 -1\na 1 3 0 1 2\na 1 4 0 1 3\na 2 3 0 1 5\na 2 4 0 1 1\n"
	methods, folder := []string{config.MethodAuction, config.MethodTransportation}, "DATA_DIR="+t.TempDir()
	s := embeddedSite(t, folder)
	for _, method := range methods {
		model := s.client.Model(method)
		must(model.Open(patient(t), client.Job{Problem: strings.NewReader(assignment), Options: config.Options{Method: method}}))
		wide := must(network.ParseDecimal("1e-30")) // It has the whole network solved, which the new arc has spoilt.
		must(model.Edit(patient(t), network.Edit{Add: &network.Ends{From: "3", To: "1"}, Cost: &wide}))
	}
	s.server.stop(syscall.SIGTERM)
	s = embeddedSite(t, folder)
	for _, method := range methods {
		must(s.client.Model(method).Edit(patient(t), network.Edit{Arc: 4, Cost: amount(2)}))
		expectModel(t, s.client.Model(method), 2, "4")
	}
}

// Time would be a poor measure, so this counts the round trips that a step takes one after another.
func TestADistantServerStallsNoModel(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		const oneWay, mostTrips = 25 * time.Millisecond, 200
		s.openPlain()
		link, behind := s.behind()
		d := s.join(behind)
		model, _ := openModel(t, s.client, "m", oneArc)
		other, _ := openModel(t, s.client, "other", oneArc)
		edit := func(times int) {
			for range times {
				must(model.Edit(patient(t)))
			}
		}
		slowly := func(what string, step func()) {
			link.delay.Store(int64(oneWay))
			began := time.Now()
			step()
			if trips := time.Since(began) / (2 * oneWay); trips > mostTrips {
				t.Errorf("%s took as long as %d round trips", what, trips)
			}
			link.delay.Store(0)
		}
		for i := range 505 {
			if edit(1); i%10 == 0 { // The entries of the two logs are mixed.
				must(other.Edit(patient(t)))
			}
		}
		slowly("a snapshot and a trim", func() { edit(10) })
		edit(240)
		d.stop(syscall.SIGKILL)
		s.join(behind)
		slowly("loading", func() { expectModel(t, model, 755, "6") })
		slowly("closing", func() { must(0, model.Close(patient(t))) })
		expectModel(t, other, 51, "6")
	})
}

// The second daemon gets about half of the requests, so closing must work from there too.
func TestClosingAModelStopsItsSolve(t *testing.T) {
	t.Parallel()
	s := embeddedSite(t)
	daemons := []*daemon{s.server, s.join()}
	options := config.Options{Method: config.MethodAltstepClassic, Tolerance: 1e-300, Shards: 1}
	unbalanced := strings.Replace(asDIMACS(t, medium), "\na ", "\nn 100 1\na ", 1) // It is infeasible with no solve.
	open := func(file string) (*network.Answer, error) {
		return s.client.Model("m").Open(patient(t), client.Job{Problem: strings.NewReader(file), Options: options})
	}
	actors := func() float64 { return metric(t, daemons[0], "actors") + metric(t, daemons[1], "actors") }
	for _, solve := range []func() string{
		func() string { return codeOf(open(medium)) },
		func() string {
			must(open(unbalanced))
			return codeOf(s.client.Model("m").Edit(patient(t), network.Edit{Node: "100", Supply: amount(0)}))
		},
	} {
		code := make(chan string)
		go func() { code <- solve() }()
		eventually(t, "the solve has begun", func() bool { return actors() > 0 })
		openModel(t, s.client, "other", oneArc)
		must(0, s.client.Model("m").Close(patient(t)))
		if got := <-code; got != network.CodeConflict {
			t.Errorf("the request that was stopped got %s", got)
		}
		must(0, s.client.Model("other").Close(patient(t)))
		s.awaitEmpty(modelsStream)
		eventually(t, "the solve has ended", func() bool { return actors() == 0 })
	}
}

// Only a solve shows how much memory long numbers take, and by then the smaller daemon has claimed the model.
func TestAModelOfLongNumbersGoesToADaemonThatCanSolveIt(t *testing.T) {
	t.Parallel()
	s := newSite(t, "")
	s.openPlain()
	const arcs = 20_000
	file := fmt.Sprintf("p min 2 %d\nn 1 3\nn 2 -3\na 2 1 0 1 1e-300\n", arcs) + strings.Repeat("a 1 2 0 1 2\n", arcs-1)
	large := s.join("NAME=large")
	model, _ := openModel(t, s.client, "m", file)
	large.stop(syscall.SIGTERM)
	s.join("NAME=small", "JOBS_MEMORY=16MiB")
	if code := codeOf(model.Get(patient(t))); code != network.CodeTooLarge {
		t.Errorf("with no daemon that can solve it, the model got %s", code)
	}
	s.join("NAME=large")
	expectModel(t, model, 0, "6")
}

func TestAModelGoesToADaemonThatCanHoldIt(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("NAME=few-arcs", "LIMITS_ARCS=100")
		growing, _ := openModel(t, s.client, "growing", oneArc)
		s.join("NAME=little-memory", "JOBS_MEMORY=2MiB")
		large := s.join("NAME=large")
		must(growing.Edit(patient(t), growingBatch(rand.New(rand.NewPCG(1, 1)), 4)...))
		var models []*client.Model
		for i := range 8 { // NATS gives each request to any daemon.
			model, _ := openModel(t, s.client, fmt.Sprint("m", i), wide(200))
			models = append(models, model)
		}
		for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
			large.stop(signal)
			large = s.join("NAME=large")
			for _, model := range models {
				expectModel(t, model, 0, "6")
			}
			expectModel(t, growing, 1, "6")
		}
		large.stop(syscall.SIGTERM)
		if code := codeOf(growing.Get(patient(t))); code != network.CodeTooLarge {
			t.Errorf("with no daemon that can hold it, the model got %s", code)
		}
		must(0, growing.Close(patient(t)))
	})
}

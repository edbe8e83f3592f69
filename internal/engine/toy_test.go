package engine_test

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/flowd-engine/flowd/actors"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/engine"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/feature"
	"github.com/flowd-engine/flowd/internal/restate"
	"github.com/flowd-engine/flowd/internal/service/daemon"
	"github.com/flowd-engine/flowd/network"
)

func TestOneEntryMakesAMethodReachableByFlagHeaderAndSolve(t *testing.T) {
	var starts atomic.Int32
	engine.AddMethod(t, "toy", func(p *intflow.Instance, _ *intflow.Start) intflow.Solver {
		starts.Add(1)
		return paths.New(p, p.FlowsAt(nil), nil, 1e6)
	})
	const path = "../../examples/shipping.min"
	problem := enginetest.ReadFile(t, path)
	want := solved(t, problem, config.Options{Method: config.MethodSimplex})

	var options config.Options
	flags := pflag.NewFlagSet("solve", pflag.ContinueOnError)
	options.AddFlags(flags)
	if err := flags.Parse([]string{"--method", "toy"}); err != nil || !strings.Contains(flags.FlagUsages(), "toy") {
		t.Fatalf("%v, with the help:\n%s", err, flags.FlagUsages())
	}
	results := []*network.Result{solved(t, problem, options), solvedByHeader(t, path, "toy")}
	for _, r := range results {
		if r.Method != "toy" || r.Objective.Cmp(*want.Objective) != 0 {
			t.Errorf("got %+v", r)
		}
	}
	if int(starts.Load()) != len(results) {
		t.Errorf("the toy started %d times", starts.Load())
	}
	if actors.Validate(problem, config.Options{Method: "toy", Shards: 2}) == nil {
		t.Error("the toy took an option that its entry does not list")
	}
}

// mirrored is a toy restatement. It numbers the nodes from the other end, and drops the closed arcs.
type mirrored struct {
	problem, network *network.Network
	kept             []int
}

func mirror(problem network.Problem, _ restate.Env) (restate.Restatement, error) {
	n := problem.(*network.Network)
	m := &mirrored{problem: n, network: &network.Network{Supply: reversed(n.Supply)}}
	for a := range n.Arcs() {
		if arc := n.Arc(a); arc.Uncapacitated || arc.Upper.Sign() > 0 {
			arc.Tail, arc.Head = n.Nodes()-1-arc.Tail, n.Nodes()-1-arc.Head
			m.network.AddArc(arc)
			m.kept = append(m.kept, a)
		}
	}
	return m, nil
}

func reversed(v network.Vector) (out network.Vector) {
	for i := range v.Len() {
		out.Append(v.At(v.Len() - 1 - i))
	}
	return out
}

func (m *mirrored) Problem() network.Problem       { return m.network }
func (m *mirrored) Objective(cost float64) float64 { return cost }

func (m *mirrored) Forward(start *network.Result) {
	var flows network.Vector
	for _, a := range m.kept {
		flows.Append(start.Flows.At(a))
	}
	start.Flows, start.Prices = flows, reversed(start.Prices)
}

func (m *mirrored) Back(r *network.Result) {
	if r.Status == network.StatusInfeasible {
		var cut []int
		for _, v := range slices.Backward(r.Certificate.Cut) {
			cut = append(cut, m.problem.Nodes()+1-v)
		}
		r.Certificate = &network.Certificate{Cut: cut}
		return
	}
	flows := network.Zeros(m.problem.Arcs())
	for i, a := range m.kept {
		flows.Set(a, r.Flows.At(i))
	}
	r.Flows, r.Prices = flows, reversed(r.Prices)
}

func TestOneRuleAddsARestatementThatCombinesWithAllTheOthers(t *testing.T) {
	before, applied := restate.Rules, 0
	t.Cleanup(func() { restate.Rules = before })
	restate.Rules = append(slices.Clone(before), restate.Rule{
		Needs: feature.Network, Unless: feature.MaximumFlow,
		Apply: func(problem network.Problem, env restate.Env) (restate.Restatement, error) {
			applied++
			return mirror(problem, env)
		},
	})
	const trials = 200
	for seed := range uint64(trials) {
		drawQuestion(seed).solveFromCold(t)
	}
	if applied < trials {
		t.Errorf("the toy was applied %d times", applied)
	}
}

// solvedByHeader starts a daemon in this process, and submits a file with the header Flow-Method.
func solvedByHeader(t *testing.T, path, method string) *network.Result {
	c := config.Default()
	c.DataDir, c.NATS.Listen, c.HTTP.Listen = t.TempDir(), "127.0.0.1:0", config.Off
	ctx, stop := context.WithCancel(t.Context())
	ready := make(chan string, 1)
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() {
		defer close(ready)
		if err := daemon.Run(ctx, c, slog.New(slog.DiscardHandler), func(at daemon.Addresses) { ready <- at.NATS }); err != nil {
			t.Error(err)
		}
	})
	conn, err := nats.Connect(cmp.Or(<-ready, "127.0.0.1:0"))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	file, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	header := nats.Header{"Flow-Method": {method}, "Nats-Msg-Id": {"toy"}}
	if _, err := conn.RequestMsgWithContext(ctx, &nats.Msg{Subject: "flow.submit", Header: header, Data: file}); err != nil {
		t.Fatal(err)
	}
	r, err := client.New(conn).Wait(ctx, "toy", nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

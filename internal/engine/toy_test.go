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
	"github.com/flowd-engine/flowd/internal/engine/catalog"
	"github.com/flowd-engine/flowd/internal/engine/enginetest"
	"github.com/flowd-engine/flowd/internal/exact/intflow"
	"github.com/flowd-engine/flowd/internal/exact/paths"
	"github.com/flowd-engine/flowd/internal/service/daemon"
	"github.com/flowd-engine/flowd/network"
)

// addMethod adds one entry to the table, for the length of a test.
func addMethod(t *testing.T, name string, method intflow.Method) {
	before := catalog.Methods
	t.Cleanup(func() { catalog.Methods = before })
	entry := catalog.Method{Name: name, Classes: catalog.Linear, Start: catalog.Exact{New: method}}
	catalog.Methods = append(slices.Clone(before), entry)
}

func TestOneEntryMakesAMethodReachableByFlagHeaderAndSolve(t *testing.T) {
	var starts atomic.Int32
	addMethod(t, "toy", func(p *intflow.Instance, _ *intflow.Start) intflow.Solver {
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

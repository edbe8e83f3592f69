package integration

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/network"
)

const mill = "from,to,cost,capacity\nmill,town,2,3\nmill,town,5,10\n"

const millOrder = `{"edits": [{"node": "mill", "supply": 4}, {"node": "town", "supply": -4}]}`

func amount(x int) *network.Decimal { return new(network.NewDecimal(int64(x), 0)) }

func openModel(t testing.TB, c *client.Client, name, file string) (*client.Model, *network.Answer) {
	model := c.Model(name)
	return model, must(model.Open(patient(t), client.Job{Problem: strings.NewReader(file)}))
}

func TestSolveAnswersEachLineOfEdits(t *testing.T) {
	t.Parallel()
	edits := millOrder + "\n\n" + `{"edits": [{"remove": 7}]}` + "\n" + `{"edits": [{"remove": 1}]}`
	flowd(t, edits, "solve", written(t, "mill.csv", mill), "--edits", "-").expect(t, 2,
		`{"version":0,"status":"optimal","objective":0`,
		`"changes":[{"arc":1,"flow":3,"from":"mill","to":"town"},{"arc":2,"flow":1,"from":"mill","to":"town"}]`,
		"line 3: edit 1: there is no arc 7",
		`{"version":2,"status":"optimal","objective":20`,
		`[{"arc":1,"flow":0,"from":"mill","to":"town"},{"arc":2,"flow":4,"from":"mill","to":"town"}]`)
}

func TestModelCommandsAndSubjects(t *testing.T) {
	t.Parallel()
	d := start(t)
	model := func(stdin string, args ...string) outcome {
		return flowd(t, stdin, slices.Concat([]string{"model"}, args, []string{"--server", d.nats})...)
	}
	model(mill, "open", "m", "-").expect(t, 0, `"version":0`)
	model(mill, "open", "m", "-").expect(t, 0, `"version":0`)
	model(mill, "open", "m.>", "-").expect(t, 2, "a model's name must be")
	model(millOrder, "edit", "m", "--expect", "3").expect(t, 2, "at version 0, and the batch expects 3")
	model(millOrder, "edit", "m", "--expect", "0").expect(t, 0, `"version":1`, `"objective":11`)
	model(mill, "open", "m", "-").expect(t, 2, "open already")
	model("", "get", "m").expect(t, 0, `"flows":[3,1]`)
	model("", "list").expect(t, 0, "optimal")
	conn, _ := connect(t, d.nats)
	ask := func(subject, id, body, want string) {
		t.Helper()
		msg := &nats.Msg{Subject: subject, Header: nats.Header{"Nats-Msg-Id": {id}}, Data: []byte(body)}
		if reply := string(must(conn.RequestMsgWithContext(patient(t), msg)).Data); !strings.Contains(reply, want) {
			t.Errorf("%s: want %s in %s", subject, want, reply)
		}
	}
	ask("flow.model.m.edit", "x", `{"edits": [{"remove": 2}]}`, `"version":2,"status":"infeasible"`)
	ask("flow.model.m.edit", "x", `{"edits": [{"remove": 2}]}`, `"version":2,"status":"infeasible"`)
	ask("flow.model.m.edit", "x", millOrder, `"conflict"`)
	ask("flow.model.*.get", "y", "", `"bad_option"`)
	ask("flow.model.other.get", "y", "", `"not_found"`)
	if _, metrics := get(t, d.http+"/metrics"); !strings.Contains(metrics, "flowd_models 1\n") {
		t.Errorf("the metrics lack the model:\n%s", metrics)
	}
	if _, overview := get(t, d.http+"/api/overview"); !strings.Contains(overview, `"models":[{"name":"m","version":2`) {
		t.Errorf("the dashboard lacks the model: %s", overview)
	}
	model("", "close", "m").expect(t, 0)
	model("", "get", "m").expect(t, 2, "there is no model")
}

// follow keeps the flows that a model's changes lead to. Its result waits for a version, and returns them.
func follow(t *testing.T, model *client.Model) func(version int64) map[int]network.Decimal {
	ctx, answers := patient(t), make(chan *network.Answer, 10_000)
	go func() { _ = model.Follow(ctx, func(a *network.Answer) error { answers <- a; return nil }) }()
	return func(version int64) map[int]network.Decimal {
		for flows := map[int]network.Decimal{}; ; {
			select {
			case <-ctx.Done():
				t.Fatalf("the follower never saw version %d", version)
			case answer := <-answers:
				for _, c := range answer.Changes {
					flows[c.Arc] = c.Flow
				}
				if answer.Version == version {
					return flows
				}
			}
		}
	}
}

func TestAModelSurvivesItsDaemonsOnTheSystemsServer(t *testing.T) {
	t.Parallel()
	killOwners(t, startSystemNATS(t))
}

func TestAModelSurvivesItsDaemons(t *testing.T) {
	t.Parallel()
	killOwners(t, startNATS(t).ClientURL())
}

// killOwners kills whichever daemon owns a model, again and again, while clients edit it. Costs tie often, so a
// daemon that solved afresh would find other flows. Each batch adds an arc, so one that applied twice would show.
func killOwners(t *testing.T, url string) {
	const clients, batches, kills, arcs = 3, 200, 4, 2000
	daemons := map[string]*daemon{}
	for _, name := range []string{"a", "b"} {
		daemons[name] = start(t, "NAME="+name, "NATS_URL="+url, "JOBS_LEASE=2s")
	}
	conn, c := connect(t, url)
	model, first := openModel(t, c, "plan", "1 1 200 10 10 2000 1 4 5000 0 0 100 100 1 500")
	followed := follow(t, model)
	answers, progress := make([]*network.Answer, clients*batches+1), make(chan int64, clients*batches)
	answers[0] = first
	var editing sync.WaitGroup
	for i := range uint64(clients) {
		editing.Go(func() {
			rng := rand.New(rand.NewPCG(i, 1))
			node := func() string { return strconv.Itoa(1 + rng.IntN(200)) }
			for range batches {
				answer := must(model.Edit(patient(t), network.Edit{Arc: 1 + rng.IntN(arcs), Cost: amount(rng.IntN(5))},
					network.Edit{Add: &network.Ends{From: node(), To: node()},
						Cost: amount(1 + rng.IntN(2)), Capacity: amount(20)}))
				answers[answer.Version] = answer
				progress <- answer.Version
			}
		})
	}
	killOwner := func() {
		owner := must(model.Get(patient(t))).Workers[0]
		daemons[owner].stop(syscall.SIGKILL)
		daemons[owner] = start(t, "NAME="+owner, "NATS_URL="+url, "JOBS_LEASE=2s")
	}
	for version := range progress {
		if version%(clients*batches/kills) == clients*batches/kills/2 {
			killOwner()
		} else if version == clients*batches {
			break
		}
	}
	editing.Wait()
	killOwner()
	r, told := must(model.Get(patient(t))), map[int]network.Decimal{}
	if r.Version != clients*batches || r.Flows.Len() != arcs+clients*batches || slices.Contains(answers, nil) {
		t.Fatalf("%d batches made version %d, with %d arcs", clients*batches, r.Version, r.Flows.Len())
	}
	for _, answer := range answers {
		for _, change := range answer.Changes {
			told[change.Arc] = change.Flow
		}
	}
	heard := followed(r.Version)
	for a := range r.Flows.Len() {
		if flow := r.Flows.At(a); flow.Cmp(told[a+1]) != 0 || flow.Cmp(heard[a+1]) != 0 {
			t.Fatalf("arc %d has the flow %v, but the replies said %v and the events %v", a+1, flow, told[a+1], heard[a+1])
		}
	}
	stream := must(must(jetstream.New(conn)).Stream(patient(t), "OBJ_flow-models"))
	if held := stream.CachedInfo().State.Msgs; held >= clients*batches {
		t.Errorf("the log is not trimmed: the stream has %d messages", held)
	}
	must(0, model.Close(patient(t)))
	if log := must(stream.Info(patient(t), jetstream.WithSubjectFilter("flow.>"))).State.Subjects; len(log) > 0 {
		t.Errorf("the closed model has left %v", log)
	}
}

func TestALoneDaemonHasItsModelsAfterACrash(t *testing.T) {
	t.Parallel()
	folder := "DATA_DIR=" + t.TempDir()
	d := start(t, folder)
	_, c := connect(t, d.nats)
	model, _ := openModel(t, c, "m", mill)
	batch := client.Batch{ID: "order", Edits: must(network.ParseBatch([]byte(millOrder))).Edits}
	must(model.Apply(patient(t), batch))
	d.stop(syscall.SIGKILL)
	_, c = connect(t, start(t, folder).nats)
	if again := must(c.Model("m").Apply(patient(t), batch)); again.Version != 1 || len(again.Changes) != 2 {
		t.Errorf("the repeated batch got %+v", again)
	}
}

func TestAStalledOwnerCannotAnswerForAModelThatItHasLost(t *testing.T) {
	t.Parallel()
	url := startNATS(t).ClientURL()
	stalled := start(t, "NATS_URL="+url, "JOBS_LEASE=3s")
	_, c := connect(t, url)
	model, _ := openModel(t, c, "m", mill)
	other := start(t, "NATS_URL="+url, "JOBS_LEASE=3s")
	must(0, stalled.cmd.Process.Signal(syscall.SIGSTOP))
	must(model.Edit(patient(t), must(network.ParseBatch([]byte(millOrder))).Edits...))
	other.stop(syscall.SIGKILL)
	must(0, stalled.cmd.Process.Signal(syscall.SIGCONT))
	if r := must(model.Get(patient(t))); r.Version != 1 || r.Objective.String() != "11" {
		t.Errorf("the model is at version %d, with the objective %v", r.Version, r.Objective)
	}
}

func TestIdleModelsMakeWayAndLargeAnswersGoByObject(t *testing.T) {
	t.Parallel()
	const arcs = 60_000
	file := fmt.Sprintf("p min 2 %d\nn 1 %[1]d\nn 2 -%[1]d\n", arcs) + strings.Repeat("a 1 2 0 1 1\n", arcs)
	d := start(t, "JOBS_MEMORY=32MiB")
	_, c := connect(t, d.nats)
	model, first := openModel(t, c, "first", file)
	openModel(t, c, "second", file)
	d.await("model put away")
	answer := must(model.Edit(patient(t), network.Edit{Node: "1", Supply: amount(0)}, network.Edit{Node: "2", Supply: amount(0)}))
	if len(first.Changes) != arcs || len(answer.Changes) != arcs || answer.Version != 1 {
		t.Errorf("versions 0 and %d have %d and %d changes", answer.Version, len(first.Changes), len(answer.Changes))
	}
}

// BenchmarkEditRoundTrip times batches of ten costs, from a client's request to its reply.
func BenchmarkEditRoundTrip(b *testing.B) {
	_, c := connect(b, start(b).nats)
	model, _ := openModel(b, c, "m", medium)
	rng := rand.New(rand.NewPCG(1, 1))
	var times []time.Duration
	for b.Loop() {
		edits := make([]network.Edit, 10)
		for i := range edits {
			edits[i] = network.Edit{Arc: 1 + rng.IntN(32768), Cost: amount(1 + rng.IntN(10000))}
		}
		began := time.Now()
		must(model.Edit(context.Background(), edits...))
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*99/100].Seconds()*1e3, "p99-ms")
}

package integration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestOneJobOverThreeDaemonsOnTheSystemsServer(t *testing.T) {
	t.Parallel()
	spreadEveryWay(t, startSystemNATS(t))
}

func TestOneJobOverThreeDaemons(t *testing.T) {
	t.Parallel()
	spreadEveryWay(t, startNATS(t).ClientURL())
}

func spreadEveryWay(t *testing.T, url string) {
	for _, name := range []string{"a", "b", "c"} {
		start(t, "NAME="+name, "NATS_URL="+url, "JOBS_LEASE=1m") // With a short lease, a busy daemon is left out.
	}
	_, c := connect(t, url)
	const tiny = "1 1 6 2 2 10 1 10 8 0 0 100 100 1 9"
	process := flowd(t, "", "gen", "mdp", "--grid", "4").stdout
	program := flowd(t, tiny, "convert", "-", "-", "--to", "mps").stdout
	large := flowd(t, "", "gen", "netgen", "1 1 20000 10000 10000 80000 1 1000 100000 0 0 100 100 1 50").stdout
	if racing() { // A daemon would take so long over its share that it is left out.
		large = small
	}
	for i, job := range []struct {
		file    string
		options config.Options
	}{
		{large, config.Options{}},
		{tiny, config.Options{Grain: config.GrainElement}},
		{tiny, config.Options{Method: config.MethodAltstepClassic, Shards: 5, Tolerance: 1}},
		{process, config.Options{Discount: 0.9, Shards: 3, MaxDelay: new(2)}},
		{process, config.Options{Discount: 0.9, Grain: config.GrainElement}},
		{program, config.Options{Method: config.MethodAltstep, Shards: 3}},
		{program, config.Options{Method: config.MethodAltstepClassic, Grain: config.GrainElement}},
		{program, config.Options{Method: config.MethodNash, Shards: 3}},
	} {
		job.options.Workers = 3
		r := must(c.Wait(patient(t), submit(t, c, "", job.file, job.options), nil))
		if err := network.Check(parsed(job.file), r); err != nil || len(r.Workers) != 3 || r.Iterations == 0 {
			t.Errorf("job %d: %+v: %v", i, r.WithoutVectors(), err)
		}
	}
}

func TestEachDaemonTakesOneJobPerSlot(t *testing.T) {
	t.Parallel()
	url := startNATS(t).ClientURL()
	a, b := start(t, "NATS_URL="+url, "JOBS_SLOTS=1"), start(t, "NATS_URL="+url, "JOBS_SLOTS=1")
	_, c := connect(t, url)
	for _, id := range []string{"x", "y", "z"} {
		submit(t, c, id, medium, endless)
	}
	a.await("job started")
	b.await("job started")
	if s := must(c.Status(patient(t), "z")); s.State != client.StateQueued || len(must(c.Workers(patient(t)))) != 2 {
		t.Errorf("the third job is %+v", s)
	}
}

func TestAFullQueueOrStoreRefusesAndDropsNothing(t *testing.T) {
	t.Parallel()
	file := flowd(t, "", "gen", "netgen", medium).stdout
	for _, limit := range []string{"JOBS_QUEUE_LIMIT=3", "JOBS_STORAGE=4MiB"} {
		_, c := connect(t, start(t, limit, "JOBS_SLOTS=1").nats)
		submit(t, c, "blocker", medium, endless)
		var accepted []string
		for code := "no error"; code != network.CodeFull; {
			id := fmt.Sprint("job-", len(accepted))
			code = codeOf(c.Submit(patient(t), client.Job{ID: id, Problem: strings.NewReader(file)}))
			if code == "no error" {
				accepted = append(accepted, id)
			} else if code != network.CodeFull || len(accepted) == 0 {
				t.Fatalf("%s: %s after %d jobs", limit, code, len(accepted))
			}
		}
		must(c.Cancel(patient(t), "blocker"))
		for _, id := range accepted {
			proved(t, file, must(c.Wait(patient(t), id, nil)))
		}
	}
}

func TestStoredFormats(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, start(t).nats)
	records := must(must(jetstream.New(conn)).KeyValue(patient(t), "flow-jobs"))
	must(records.PutString(patient(t), "old", `{"format":1,"id":"old","state":"done","sequence":9,"attempts":1,"tries":1,`+
		`"result":{"status":"optimal","objective":1.5}}`))
	must(records.PutString(patient(t), "new", `{"format":2}`))
	if r := must(c.Wait(patient(t), "old", nil)); r.Objective.String() != "1.5" ||
		codeOf(c.Status(patient(t), "new")) != network.CodeNewerFormat {
		t.Errorf("got %+v, and %s", r, codeOf(c.Status(patient(t), "new")))
	}
	dir := strings.TrimSuffix(written(t, "format", "2\n"), "format")
	launch(t, "DATA_DIR="+dir).await("from a later flowd")
}

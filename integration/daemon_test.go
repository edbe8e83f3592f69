package integration

import (
	"net/http"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

type reply struct {
	ID    string
	Error *network.Error
}

func request(t *testing.T, conn *nats.Conn, body string, headers ...string) *reply {
	msg := &nats.Msg{Subject: "flow.submit", Data: []byte(body), Header: nats.Header{}}
	for pair := range slices.Chunk(headers, 2) {
		msg.Header.Set(pair[0], pair[1])
	}
	return decoded[reply](must(conn.RequestMsgWithContext(patient(t), msg)).Data)
}

func TestPlainNATSFromSubmitToProof(t *testing.T) {
	t.Parallel()
	d := start(t, "NAME=alpha")
	conn, _ := connect(t, d.nats)
	progress, results := subscribe(conn, "flow.job.*.progress"), subscribe(conn, "flow.job.*.result")
	file := flowd(t, "", "gen", "netgen", medium).stdout
	id := request(t, conn, file, "Flow-Method", "altstep").ID

	published := must(results.NextMsgWithContext(patient(t)))
	r := proved(t, file, decoded[network.Result](published.Data))
	if published.Subject != "flow.job."+id+".result" || r.ID != id || r.Method != "altstep" ||
		!slices.Equal(r.Workers, []string{"alpha"}) {
		t.Errorf("%s: %+v", published.Subject, r.WithoutVectors())
	}
	var phases []string
	for !slices.Contains(phases, "done") {
		phases = append(phases, decoded[network.Progress](must(progress.NextMsgWithContext(patient(t))).Data).Phase)
	}
	if phases[0] != "start" || phases[1] != "iterate" {
		t.Errorf("phases %v", phases)
	}
	status := must(conn.RequestWithContext(patient(t), "flow.status", []byte(id+"\n")))
	if !strings.Contains(string(status.Data), string(published.Data)) {
		t.Errorf("the status is %.300s", status.Data)
	}
	workers := must(conn.RequestWithContext(patient(t), "flow.workers", nil))
	if !strings.HasPrefix(string(workers.Data), `{"workers":[{"name":"alpha"`) {
		t.Errorf("the workers are %s", workers.Data)
	}
	health, _ := get(t, d.http+"/healthz")
	if code := d.stop(syscall.SIGTERM); code != 0 || health != http.StatusOK {
		t.Errorf("exit %d, health %d", code, health)
	}
}

func TestActorsMessagesCanBeOverheard(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, start(t).nats)
	overheard := subscribe(conn, "flow.actor.>")
	const assignment = "7 1 12 6 6 20 1 100 6 0 0 0 0 1 1"
	options := config.Options{Method: config.MethodAltstepClassic, Finish: config.FinishNone, Tolerance: 1e-3, Shards: 2}
	shards := must(c.Wait(patient(t), submit(t, c, "", assignment, options), nil))
	options.Shards, options.Grain, options.Transport = 0, config.GrainElement, config.TransportNATS
	elements := must(c.Wait(patient(t), submit(t, c, "", assignment, options), nil))
	if elements.Grain != "element" || elements.Iterations != shards.Iterations ||
		elements.Prices.Sum().Cmp(shards.Prices.Sum()) != 0 {
		t.Errorf("elements give %+v, and shards %+v", elements, shards)
	}
	for flows := int64(0); flows < 2*20*elements.Iterations; {
		msg := must(overheard.NextMsgWithContext(patient(t)))
		if strings.Contains(msg.Subject, ".node-") && strings.Contains(string(msg.Data), `"kind":"flow"`) {
			flows++
		}
	}
}

func TestBadSubmissionsHarmNoOtherJob(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, start(t, "JOBS_MEMORY=64MiB").nats)
	progress := subscribe(conn, "flow.job.long.progress")
	submit(t, c, "long", medium, endless)
	iterating(t, progress, 0)
	for want, got := range map[string]*reply{
		"bad_input line 2: there is no node 9": request(t, conn, "p min 2 1\na 1 9 0 1 1"),
		"bad_input the file holds no problem":  request(t, conn, ""),
		"too_large line 1":                     request(t, conn, "p min 9999999 0"),
		`bad_option "metod"`:                   request(t, conn, small, "Flow-Metod", "simplex"),
		"bad_option rho does not apply":        request(t, conn, small, "flow-rho", "1.5"),
		"bad_option Nats-Msg-Id":               request(t, conn, small, "Nats-Msg-Id", "a.>"),
		"not_found there is no object":         request(t, conn, "", "Flow-Object", "../../etc"),
	} {
		if got.Error == nil || !strings.HasPrefix(got.Error.Code+" "+got.Error.Message, want) {
			t.Errorf("got %+v, want %s", got.Error, want)
		}
	}
	results := subscribe(conn, "flow.job.*.result")
	must(0, conn.Publish("flow.submit", []byte("nonsense")))
	if r := decoded[network.Result](must(results.NextMsgWithContext(patient(t))).Data); r.Status != network.StatusError {
		t.Errorf("a published bad problem gave %+v", r)
	}
	proved(t, small, must(c.Wait(patient(t), submit(t, c, "", small, config.Options{}), nil)))
	if s := must(c.Status(patient(t), "long")); s.State != client.StateRunning || s.Attempts != 1 ||
		codeOf(c.Status(patient(t), "*")) != network.CodeNotFound {
		t.Errorf("the long job is %+v", s)
	}
}

func TestCancelAndTimeLimit(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, start(t, "JOBS_SLOTS=1").nats)
	progress := subscribe(conn, "flow.job.running.progress")
	submit(t, c, "running", medium, endless)
	iterating(t, progress, 1)
	submit(t, c, "queued", small, config.Options{})
	limited := endless
	limited.TimeLimit = 50 * time.Millisecond
	submit(t, c, "limited", medium, limited)
	must(c.Cancel(patient(t), "queued"))
	must(c.Cancel(patient(t), "running"))
	for id, want := range map[string]network.Status{"queued": "cancelled", "running": "cancelled", "limited": "limit"} {
		r := must(c.Wait(patient(t), id, nil))
		if r.Status != want || r.Objective != nil || r.Flows.Len() > 0 || id == "running" && r.Iterations == 0 {
			t.Errorf("%s: %+v", id, r)
		}
	}
}

func TestLargeProblemsAndResultsGoThroughTheObjectStore(t *testing.T) {
	t.Parallel()
	_, c := connect(t, start(t).nats)
	file := flowd(t, "", "gen", "clouds", "--size", "750").stdout
	id := submit(t, c, "", file, config.Options{})
	proved(t, file, must(c.Wait(patient(t), id, nil)))
	summary := must(c.Status(patient(t), id)).Result
	if summary.Object == "" || summary.Flows.Len() > 0 || summary.Objective == nil {
		t.Errorf("the published result is %+v", summary.WithoutVectors())
	}
}

func TestWaitOutlastsAnElectionButNotAnEmptyCluster(t *testing.T) {
	t.Parallel()
	conn, c := connect(t, startNATS(t).ClientURL())
	if code := codeOf(c.Wait(patient(t), "j", nil)); code != network.CodeUnavailable {
		t.Errorf("with no daemon: %s", code)
	}
	answer := `{"error":{"code":"unavailable","message":"there is no leader"}}`
	must(conn.Subscribe("flow.status", func(msg *nats.Msg) {
		must(0, msg.Respond([]byte(answer)))
		answer = `{"id":"j","state":"done","result":{"status":"cancelled"}}`
	}))
	if r, err := c.Wait(patient(t), "j", nil); err != nil || r.Status != network.StatusCancelled {
		t.Errorf("got %+v: %v", r, err)
	}
}

// BenchmarkSmallJob times a network of 2,000 arcs from flow.submit to its result.
func BenchmarkSmallJob(b *testing.B) {
	conn, _ := connect(b, start(b).nats)
	results, file := subscribe(conn, "flow.job.*.result"), []byte(flowd(b, "", "gen", "netgen", small).stdout)
	var times []time.Duration
	for b.Loop() {
		began := time.Now()
		must(0, conn.Publish("flow.submit", file))
		must(results.NextMsg(time.Minute))
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
}

//go:build unix

package integration

import (
	"fmt"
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

// lasting keeps a solve of slow iterating for thousands of steps, each of which crosses NATS.
var lasting = config.Options{Method: config.MethodAltstep, Workers: 2, Tolerance: 1e-9}

const slow = "1 1 2048 1024 1024 10000 1 10000 100000 0 0 100 100 1 1000"

var quick = []string{"JOBS_LEASE=3s", "JOBS_CHECKPOINT=20ms"}

// scene is a job that two of some daemons are in the middle of.
type scene struct {
	t                   *testing.T
	conn                *nats.Conn
	client              *client.Client
	daemons             map[string]*daemon
	coordinator, worker string
}

func joined(t *testing.T, urls ...string) map[string]*daemon {
	daemons := map[string]*daemon{}
	for i, url := range urls {
		name := fmt.Sprint("d", i)
		daemons[name] = start(t, append([]string{"NAME=" + name, "NATS_URL=" + url}, quick...)...)
	}
	return daemons
}

func midSolve(t *testing.T, url string, daemons map[string]*daemon) *scene {
	s := &scene{t: t, daemons: daemons}
	s.conn, s.client = connect(t, url)
	progress := subscribe(s.conn, "flow.job.j.progress")
	submit(t, s.client, "j", slow, lasting)
	groups := iterating(t, progress, 1).Actors
	if groups == nil {
		t.Fatal("no daemon took a share")
	}
	s.coordinator, s.worker = (*groups)[0].Worker, (*groups)[1].Worker
	daemons[s.coordinator].await("checkpoint stored")
	return s
}

func (s *scene) exact() *network.Result {
	s.t.Helper()
	return proved(s.t, slow, must(s.client.Wait(patient(s.t), "j", nil)))
}

func (s *scene) resumedWithout(name string) {
	s.t.Helper()
	if r := s.exact(); r.ResumedFrom == 0 || r.Iterations <= r.ResumedFrom || slices.Contains(r.Workers, name) {
		s.t.Errorf("without %s: %+v", name, r.WithoutVectors())
	}
}

func threeJoined(t *testing.T) (*scene, *natsServer) {
	t.Parallel()
	server := startNATS(t)
	url := server.ClientURL()
	return midSolve(t, url, joined(t, url, url, url)), server
}

func TestWorkerKilled(t *testing.T) {
	s, _ := threeJoined(t)
	s.daemons[s.worker].stop(syscall.SIGKILL)
	s.resumedWithout(s.worker)
}

func TestCoordinatorKilled(t *testing.T) {
	s, _ := threeJoined(t)
	s.daemons[s.coordinator].stop(syscall.SIGKILL)
	s.resumedWithout(s.coordinator)
}

func TestCoordinatorSuspendedPastItsLease(t *testing.T) {
	s, _ := threeJoined(t)
	stale := s.daemons[s.coordinator]
	must(0, stale.cmd.Process.Signal(syscall.SIGSTOP))
	s.resumedWithout(s.coordinator)
	must(0, stale.cmd.Process.Signal(syscall.SIGCONT))
	stale.await("taken the job over")
	s.resumedWithout(s.coordinator)
}

func TestNATSRestarted(t *testing.T) {
	s, server := threeJoined(t)
	server.stop()
	server.start()
	s.daemons[s.coordinator].await("reconnected")
	s.exact()
}

func TestLinkCutAndHealed(t *testing.T) {
	t.Parallel()
	server := startNATS(t)
	address := server.Addr().String()
	links := map[string]*proxy{"d0": startProxy(t, address), "d1": startProxy(t, address)}
	s := midSolve(t, server.ClientURL(), joined(t, links["d0"].url, links["d1"].url))
	links[s.coordinator].set(true)
	s.daemons[s.worker].await(`"attempt":2`)
	links[s.coordinator].set(false)
	s.daemons[s.coordinator].await("taken the job over")
	if r := s.exact(); r.Workers[0] != s.worker {
		t.Errorf("the result is from %v", r.Workers)
	}
}

func TestOneOfThreeEmbeddedServersLost(t *testing.T) {
	t.Parallel()
	daemons, urls := members(t, "JOBS_CHECKPOINT=20ms")
	s := midSolve(t, urls, daemons)
	daemons[s.coordinator].stop(syscall.SIGKILL)
	s.exact()
	for _, d := range daemons {
		if d.logged("s3cret") {
			t.Error("the routes' password is in the log")
		}
	}
}

func TestSIGTERMHandsOverWithoutWaitingForTheLease(t *testing.T) {
	t.Parallel()
	server, daemons := startNATS(t), map[string]*daemon{}
	link := startProxy(t, server.Addr().String())
	for _, name := range []string{"a", "b", "c"} {
		daemons[name] = start(t, "NAME="+name, "NATS_URL="+link.url, "JOBS_LEASE=1h", "JOBS_CHECKPOINT=20ms", "JOBS_MAX_TRIES=1")
	}
	link.delay.Store(int64(5 * time.Millisecond)) // However quick the machine, the job cannot end while the daemons exit.
	s := midSolve(t, server.ClientURL(), daemons)
	for _, name := range []string{s.worker, s.coordinator} {
		if code := daemons[name].stop(syscall.SIGTERM); code != 0 {
			t.Errorf("exit %d", code)
		}
	}
	link.delay.Store(0)
	s.resumedWithout(s.coordinator)
}

func TestAcknowledgedJobsSurviveSIGKILL(t *testing.T) {
	t.Parallel()
	settings := []string{"DATA_DIR=" + t.TempDir(), "JOBS_LEASE=1s", "JOBS_SLOTS=1"}
	d := start(t, settings...)
	_, c := connect(t, d.nats)
	submit(t, c, "blocker", medium, endless)
	for i := range 40 {
		submit(t, c, fmt.Sprint("job-", i), small, config.Options{})
	}
	d.stop(syscall.SIGKILL)

	d = start(t, settings...)
	_, c = connect(t, d.nats)
	must(c.Cancel(patient(t), "blocker"))
	for i := range 40 {
		proved(t, small, must(c.Wait(patient(t), fmt.Sprint("job-", i), nil)))
	}
	// The record catches a repeat, so it needs neither the queue's memory nor its two minutes.
	before := must(c.Status(patient(t), "job-7"))
	submit(t, c, "job-7", small, config.Options{})
	after := must(c.Status(patient(t), "job-7"))
	if !after.Finished.Equal(before.Finished) || len(must(c.Jobs(patient(t)))) != 41 {
		t.Errorf("a repeated id changed %+v to %+v", before, after)
	}
	if second := launch(t, settings...); !strings.Contains(second.await("flowd:"), "another flowd is using") {
		t.Error("two daemons share a data folder")
	}
}

func TestAJobThatKeepsKillingItsDaemonEndsAsAnError(t *testing.T) {
	t.Parallel()
	url := startNATS(t).ClientURL()
	_, c := connect(t, url)
	for try := range 3 {
		d := start(t, "NATS_URL="+url, "JOBS_LEASE=1s", "JOBS_MAX_TRIES=2")
		submit(t, c, "poison", medium, endless)
		if d.await("job started"); try < 2 {
			d.stop(syscall.SIGKILL)
		}
	}
	if r := must(c.Wait(patient(t), "poison", nil)); r.Error == nil || r.Error.Code != network.CodeCrashed {
		t.Errorf("got %+v", r)
	}
}

// BenchmarkRecovery times, with default settings, from the kill of a coordinating daemon until its job runs again.
func BenchmarkRecovery(b *testing.B) {
	for range b.N {
		b.StopTimer()
		daemons, urls := members(b)
		conn, c := connect(b, urls)
		progress := subscribe(conn, "flow.job.j.progress")
		submit(b, c, "j", medium, endless)
		iterating(b, progress, 1)
		victim := must(c.Status(patient(b), "j")).Worker
		daemons[victim].stop(syscall.SIGKILL)
		b.StartTimer()
		for ctx, phase := patient(b), ""; phase != network.PhaseStart; {
			phase = decoded[network.Progress](must(progress.NextMsgWithContext(ctx)).Data).Phase
		}
		b.StopTimer()
		for _, d := range daemons {
			d.stop(syscall.SIGKILL)
		}
	}
}

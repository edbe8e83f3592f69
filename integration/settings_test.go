//go:build unix

package integration

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestAnIDStandsForOneProblemAndItsOptions(t *testing.T) {
	t.Parallel()
	s := embeddedSite(t, "JOBS_SLOTS=1")
	other := strings.Replace(oneArc, "0 5 2", "0 5 9", 1)
	s.submit("done", oneArc)
	s.result("done")
	s.occupy("running")
	s.submit("queued", oneArc)
	s.submit("uploaded", padded(oneArc, 2<<20))
	for _, c := range []struct {
		id, file string
		options  config.Options
		want     string
	}{
		{"done", oneArc, config.Options{}, "no error"},
		{"done", other, config.Options{}, network.CodeConflict},
		{"done", oneArc, config.Options{Method: config.MethodRelax}, network.CodeConflict},
		{"running", medium, endless, "no error"},
		{"running", medium, config.Options{}, network.CodeConflict},
		{"queued", "nonsense", config.Options{}, network.CodeConflict},
		{"uploaded", padded(oneArc, 2<<20), config.Options{}, "no error"},
		{"uploaded", padded(other, 2<<20), config.Options{}, network.CodeConflict},
	} {
		if got := s.offer(patient(t), c.id, c.file, c.options); got != c.want {
			t.Errorf("%s, with %.30q and %+v: got %s, want %s", c.id, c.file, c.options, got, c.want)
		}
	}
	flowd(t, other, "submit", "-", "--id", "done", "--server", s.url).expect(t, 2, "another problem")
	s.cancel("running")
	for _, id := range []string{"done", "queued", "uploaded"} {
		proved(t, oneArc, s.result(id))
	}
}

// The queue has one free place. Each round, two problems race for an id, and each is sent several times.
func TestTwinsThatRaceGetTheirIDAndRivalsAConflict(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("JOBS_QUEUE_LIMIT=1")
		s.join("JOBS_QUEUE_LIMIT=1")
		files := []string{oneArc, strings.Replace(oneArc, "0 5 2", "0 5 9", 1)}
		for round := range sized(20, 300) {
			id, codes := fmt.Sprint("job-", round), make([]string, 8)
			var racing sync.WaitGroup
			for i := range codes {
				racing.Go(func() { codes[i] = s.offer(patient(t), id, files[i%2], config.Options{}) })
			}
			racing.Wait()
			winner := slices.Index(codes, "no error") % 2
			for i, code := range codes {
				if won := i%2 == winner; won && code != "no error" || !won && code != network.CodeConflict {
					t.Fatalf("round %d: %q", round, codes)
				}
			}
			proved(t, files[winner], s.result(id))
			s.awaitEmpty(queueStream)
		}
	})
}

func TestASmallerDaemonLeavesAJobToOneThatCanRunIt(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("NAME=large", "JOBS_SLOTS=1", "JOBS_MAX_TRIES=1")
		s.occupy("blocker")
		file := flowd(t, "", "gen", "netgen", medium).stdout
		s.submit("first", file)
		for i, limit := range []string{"JOBS_MEMORY=2MiB", "LIMITS_NODES=100", "LIMITS_ARCS=100", "LIMITS_BYTES=10KiB"} {
			d := s.join("NAME=small", "JOBS_SLOTS=1", "JOBS_MAX_TRIES=1", limit)
			d.await("waits for another daemon")
			proved(t, oneArc, s.result(s.submit(fmt.Sprint("behind-", i), oneArc)))
			for range 4 { // NATS gives each to either daemon.
				s.cancel(s.submit("", file))
			}
			d.stop(syscall.SIGTERM)
		}
		s.cancel("blocker")
		if r := proved(t, file, s.result("first")); r.Workers[0] != "large" {
			t.Errorf("the job ran on %v", r.Workers)
		}
	})
}

func TestASubmissionThatIsPassedToALostDaemonGetsAnAnswer(t *testing.T) {
	t.Parallel()
	s := embeddedSite(t, "LIMITS_NODES=100", "JOBS_LEASE=3s")
	must(s.conn.Subscribe("flow.internal.submit.lost", func(*nats.Msg) {}))
	workers := must(s.js.KeyValue(patient(t), "flow-workers"))
	must(workers.PutString(patient(t), "lost", `{"format":1,"name":"large","instance":"lost","limits":{}}`))
	_, err := s.client.Submit(patient(t), client.Job{Problem: strings.NewReader(padded("p min 200 0\n", 1100<<10))})
	if codeOf(0, err) != network.CodeUnavailable || !strings.Contains(err.Error(), "stopped answering") {
		t.Errorf("got %v", err)
	}
}

func TestLowerLimitsDropNoQueuedJob(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		d := s.join("JOBS_SLOTS=1")
		s.occupy("blocker")
		for i := range 12 {
			s.submit(fmt.Sprint("job-", i), padded(oneArc, 200<<10))
		}
		d.stop(syscall.SIGTERM)
		s.join("JOBS_SLOTS=1", "JOBS_QUEUE_LIMIT=3", "JOBS_STORAGE=1MiB")
		must(s.client.Cancel(patient(t), "blocker"))
		for i := range 12 {
			proved(t, oneArc, s.result(fmt.Sprint("job-", i)))
		}
		s.awaitEmpty(queueStream)
		s.occupy("again")
		var codes []string
		for range 3 {
			codes = append(codes, s.offer(patient(t), "", oneArc, config.Options{}))
		}
		if !slices.Equal(codes, []string{"no error", "no error", network.CodeFull}) {
			t.Errorf("the lower limit gave %q", codes)
		}
	})
}

func TestAnEmbeddedStoreOpensWholeUnderLowerLimits(t *testing.T) {
	t.Parallel()
	folder := "DATA_DIR=" + t.TempDir()
	s := embeddedSite(t, folder, "JOBS_SLOTS=1")
	s.occupy("blocker")
	for i := range 8 {
		s.submit(fmt.Sprint("job-", i), padded(oneArc, i*(300<<10)))
	}
	s.server.stop(syscall.SIGTERM)
	s = embeddedSite(t, folder, "JOBS_QUEUE_LIMIT=2", "JOBS_STORAGE=2MiB", "JOBS_LEASE=2s")
	s.cancel("blocker")
	for i := range 8 {
		proved(t, oneArc, s.result(fmt.Sprint("job-", i)))
	}
}

func TestAnOperatorsLimitsOutlastADaemonsStart(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join().stop(syscall.SIGTERM)
		for _, name := range allStreams {
			s.edit(name, func(c *jetstream.StreamConfig) { c.MaxBytes, c.MaxMsgSize, c.Description = 50<<20, 900<<10, "ours" })
		}
		s.edit(queueStream, func(c *jetstream.StreamConfig) { c.MaxMsgs = 77 })
		s.edit(publicStream, func(c *jetstream.StreamConfig) { c.MaxAge = 1000 * time.Hour })
		s.join("JOBS_STORAGE=1GiB")
		for _, name := range allStreams {
			if c := s.stream(name).Config; c.MaxBytes != 50<<20 || c.MaxMsgSize != 900<<10 || c.Description != "ours" {
				t.Errorf("%s is now %+v", name, c)
			}
		}
		limits := func() (int64, time.Duration) {
			return s.stream(queueStream).Config.MaxMsgs, s.stream(publicStream).Config.MaxAge
		}
		if jobs, age := limits(); jobs != 77 || age != 1000*time.Hour {
			t.Errorf("keys that are not named set %d jobs and %v", jobs, age)
		}
		s.join("JOBS_QUEUE_LIMIT=500", "JOBS_RETENTION=2000h")
		if jobs, age := limits(); jobs != 500 || age != 2000*time.Hour {
			t.Errorf("keys that are named set %d jobs and %v", jobs, age)
		}
		proved(t, oneArc, s.result(s.submit("", padded(oneArc, 950<<10))))
	})
}

func TestADaemonRaisesTheReplicasAndNeverLowersThem(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		routes := []string{freeAddress(), freeAddress(), freeAddress()}
		for i, member := range []*site{s, newSite(t, s.program), newSite(t, s.program)} {
			member.startServer("", fmt.Sprintf("server_name: n%d\ncluster {name: c, listen: %q, routes: [nats://%s]}",
				i, routes[i], strings.Join(routes, ", nats://")))
		}
		s.attach("nats://" + s.address)
		first := s.join()
		model, _ := openModel(t, s.client, "m", oneArc)
		first.stop(syscall.SIGTERM)
		s.join("NATS_REPLICAS=3").stop(syscall.SIGTERM)
		s.join()
		must(model.Edit(patient(t)))
		for _, name := range append(allStreams, modelsStream) {
			if replicas := s.stream(name).Config.Replicas; replicas != 3 {
				t.Errorf("%s has %d replicas", name, replicas)
			}
		}
		proved(t, oneArc, s.result(s.submit("", padded(oneArc, 2<<20))))
	})
}

func TestOnlyFinishedJobsExpire(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("JOBS_SLOTS=1", "JOBS_RETENTION=2s")
		s.occupy("running")
		s.submit("queued", padded(oneArc, 2<<20))
		s.cancel(s.submit("finished", oneArc))
		eventually(t, "the finished job expires", func() bool {
			return codeOf(s.client.Status(patient(t), "finished")) == network.CodeNotFound
		})
		if s.status("running").State != client.StateRunning || s.status("queued").State != client.StateQueued {
			t.Error("an unfinished job has changed")
		}
		if listed := must(s.client.Jobs(patient(t))); len(listed) != 2 {
			t.Errorf("the list is %+v", listed)
		}
		s.cancel("running")
		proved(t, oneArc, s.result("queued"))
		s.awaitEmpty(recordsStream, queueStream, privateStream)
	})
}

func TestAnAccountThatRequiresSizes(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		const account = "accounts {A {jetstream {max_file: 64MB, max_bytes_required: true}, users: [{user: u, password: p}]}}"
		s.open("", account, "u:p@")
		launch(t, "NATS_URL="+s.url).await("set jobs.storage")
		for _, storage := range []string{"32MiB", "64MiB", "16MiB"} {
			d := s.join("JOBS_STORAGE=" + storage)
			proved(t, oneArc, s.result(s.submit("", padded(oneArc, 3<<20))))
			d.stop(syscall.SIGTERM)
		}
		if size := s.stream(privateStream).Config.MaxBytes; size < 16<<20 {
			t.Errorf("the largest jobs.storage left %d bytes for problems", size)
		}
	})
}

func TestAStoreInAnotherDomain(t *testing.T) {
	onBothServers(t, func(t *testing.T, hub *site) {
		link, leaf := freeAddress(), newSite(t, hub.program)
		hub.open("domain: hub", fmt.Sprintf("server_name: hub\nleafnodes {listen: %q}", link), "")
		leaf.open("domain: leaf", fmt.Sprintf("server_name: leaf\nleafnodes {remotes: [{url: 'nats://%s'}]}", link), "")
		leaf.join("NATS_DOMAIN=hub")
		settings := written(t, "client.yaml", "nats:\n  domain: hub")
		for _, file := range []string{padded(oneArc, 1000<<10), wide(600_000)} {
			flowd(t, file, "submit", "-", "--wait", "--server", leaf.url, "--config", settings).expect(t, 0, "optimal")
		}
		if hub.stream(recordsStream).State.Msgs != 2 || must(leaf.js.AccountInfo(patient(t))).Streams != 0 {
			t.Error("the store is not on the hub alone")
		}
	})
}

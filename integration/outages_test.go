//go:build unix

package integration

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func TestAStalledServerCostsNeitherTheWorkNorATry(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		settings := []string{"JOBS_LEASE=2s", "JOBS_MAX_TRIES=1"}
		first := s.join(settings...)
		s.occupy("j")
		for _, daemons := range []string{"one daemon", "two daemons"} {
			s.stall(first)
			proved(t, oneArc, s.result(s.submit("", oneArc))) // The expired job is offered before this one.
			if status := s.status("j"); status.State != client.StateRunning || status.Attempts != 1 {
				t.Fatalf("with %s: %+v", daemons, status)
			}
			s.join(settings...)
		}
		s.cancel("j")
		if attempts := s.status("j").Attempts; attempts != 1 {
			t.Errorf("%d attempts", attempts)
		}
	})
}

func TestAJobThatIsHandedBackResumesFromItsCheckpoint(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		settings := []string{"JOBS_LEASE=1h", "JOBS_CHECKPOINT=20ms", "JOBS_MAX_TRIES=1"}
		first := s.join(settings...)
		s.occupy("j")
		first.await("checkpoint stored")
		first.stop(syscall.SIGTERM)
		progress := subscribe(s.conn, "flow.job.j.progress")
		s.join(settings...)
		iterating(t, progress, 1)
		s.cancel("j")
		if r := s.result("j"); r.ResumedFrom == 0 {
			t.Errorf("the job started over: %+v", r)
		}
		s.awaitEmpty(privateStream)
	})
}

func TestAResultWithNoRoomEndsItsJobAsFull(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("JOBS_SLOTS=1")
		s.edit(publicStream, func(c *jetstream.StreamConfig) { c.MaxBytes = 100 << 10 })
		s.edit(recordsStream, func(c *jetstream.StreamConfig) { c.MaxBytes = 100 << 10 })
		if r := s.result(s.submit("", wide(80_000))); r.Error == nil || r.Error.Code != network.CodeFull {
			t.Errorf("got %+v", r.WithoutVectors())
		}
		proved(t, oneArc, s.result(s.submit("", oneArc)))
		s.awaitEmpty(publicStream, queueStream)
	})
}

func TestJobsEndEvenIfTheirRecordsBucketIsFullToTheBrim(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join("JOBS_SLOTS=1")
		s.occupy("running")
		s.submit("queued", small)
		s.submit("cancelled", small)
		held := int64(s.stream(recordsStream).State.Bytes)
		s.edit(recordsStream, func(c *jetstream.StreamConfig) { c.MaxBytes = held + 1 })
		if code := s.offer(patient(t), "refused", oneArc, config.Options{}); code != network.CodeFull {
			t.Errorf("a new job got %s", code)
		}
		s.cancel("cancelled")
		s.cancel("running")
		proved(t, small, s.result("queued"))
	})
}

// Whether a server drops the oldest job depends on how the last one meets the limit, so this tries several limits.
func TestAQueueAtItsSizeLimitDropsNoJob(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join().stop(syscall.SIGTERM)
		s.edit(queueStream, func(c *jetstream.StreamConfig) { c.MaxBytes = 4000 })
		s.join("JOBS_SLOTS=1")
		s.occupy("blocker")
		held := uint64(1)
		for limit := int64(4000); limit < 5000; limit += 20 {
			s.edit(queueStream, func(c *jetstream.StreamConfig) { c.MaxBytes = limit })
			for s.offer(patient(t), "", oneArc, config.Options{}) == "no error" {
				held++
			}
			if stored := s.stream(queueStream).State.Msgs; stored != held || held == 1 {
				t.Fatalf("within %d bytes, the queue holds %d of %d jobs", limit, stored, held)
			}
		}
	})
}

func TestWhatIsDeletedNoLongerCountsAgainstTheAccount(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join()
		for range 6 {
			var uploading sync.WaitGroup
			for range 3 { // Their chunks are mixed, differently each time.
				uploading.Go(func() { s.submit("", padded(oneArc, 4<<20)) })
			}
			uploading.Wait()
		}
		s.awaitEmpty(queueStream, publicStream, privateStream)
		if used := must(s.js.AccountInfo(patient(t))).Store; used > 1<<20 {
			t.Errorf("the account is charged for %d bytes", used)
		}
	})
}

func TestChunksFitASmallMaxPayload(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.open("", "max_payload: 64KB", "")
		d := s.join("JOBS_CHECKPOINT=20ms")
		for _, arcs := range []int{4000, 27_000, 80_000} {
			proved(t, wide(arcs), s.result(s.submit("", wide(arcs))))
		}
		s.occupy("j")
		d.await("checkpoint stored")
		s.cancel("j")
		for range 200 {
			s.submit("", oneArc)
		}
		s.awaitEmpty(queueStream)
		if listed := must(s.client.Jobs(patient(t))); len(listed) < 50 {
			t.Errorf("%d jobs are listed", len(listed))
		}
	})
}

func TestACheckpointThatFailsStopsNoJob(t *testing.T) {
	for name, spoil := range map[string]func(*site, *daemon){
		"no room": func(s *site, d *daemon) {
			s.edit(privateStream, func(c *jetstream.StreamConfig) { c.MaxBytes = 40 << 10 })
			s.occupy("j")
			d.await("cannot store a checkpoint")
			d.stop(syscall.SIGKILL)
		},
		"chunks lost": func(s *site, d *daemon) {
			s.occupy("j")
			d.await("checkpoint stored")
			d.stop(syscall.SIGTERM)
			work := must(s.js.Stream(patient(s.t), privateStream))
			must(0, work.Purge(patient(s.t), jetstream.WithPurgeSubject("$O.flow-work.C.>")))
		},
	} {
		t.Run(name, func(t *testing.T) {
			onBothServers(t, func(t *testing.T, s *site) {
				s.open("", "max_payload: 64KB", "")
				spoil(s, s.join("JOBS_LEASE=2s", "JOBS_CHECKPOINT=20ms"))
				next := s.join("JOBS_LEASE=2s")
				next.await("job started")
				iterating(t, subscribe(s.conn, "flow.job.j.progress"), 1)
				s.cancel("j")
				s.awaitEmpty(privateStream)
			})
		})
	}
	t.Parallel()
}

func TestADaemonRebuildsAStoreThatIsLost(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		d := s.join()
		works := func(after string) {
			eventually(t, "jobs are taken after the loss of "+after, func() bool {
				return d.healthy() && s.offer(patient(t), after, padded(oneArc, 2<<20), config.Options{}) == "no error"
			})
			proved(t, oneArc, s.result(after))
		}
		works("nothing")
		s.server.stop(syscall.SIGKILL)
		d.await("lost NATS")
		if d.healthy() {
			t.Error("the daemon is healthy with no server")
		}
		must(0, os.RemoveAll(filepath.Join(s.dir, "jetstream")))
		s.startServer("", "")
		works("everything")
		for _, name := range allStreams {
			s.awaitEmpty(queueStream)
			must(0, s.js.DeleteStream(patient(t), name))
			works(name)
		}
		must(0, s.js.DeleteConsumer(patient(t), queueStream, "daemons"))
		works("the-consumer")
	})
}

func TestADaemonOutlastsARefusedPasswordOrExits(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		const right = "authorization {user: u, password: right}"
		restart := func(authorization string) {
			s.server.stop(syscall.SIGTERM)
			s.startServer("", authorization)
		}
		s.open("", right, "u:right@")
		d := s.join()
		restart(strings.Replace(right, "right", "wrong", 1))
		d.await("uthorization")
		if d.healthy() {
			t.Error("the daemon is healthy while it is refused")
		}
		d.awaitAgain(3, "uthorization") // Left to itself, nats.go gives up at the second refusal.
		restart(right)
		eventually(t, "the daemon is healthy", d.healthy)
		proved(t, oneArc, s.result(s.submit("", oneArc)))

		restart(strings.Replace(right, "right", "wrong", 1))
		d.await("has refused the daemon's credentials")
		if <-d.exited; d.cmd.ProcessState.ExitCode() != 1 {
			t.Errorf("the daemon ended with %v", d.cmd.ProcessState)
		}
	})
}

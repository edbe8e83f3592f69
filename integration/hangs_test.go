//go:build unix

package integration

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

func TestCommandsGetThroughWhileAMemberHangs(t *testing.T) {
	t.Parallel()
	daemons, _ := members(t)
	s := &site{t: t}
	s.attach(daemons["a"].nats)
	for i := range 4 {
		openModel(t, s.client, fmt.Sprint("old", i), oneArc)
	}
	hung := s.stream(publicStream).Cluster.Leader // The uploads lose their stream too.
	must(0, daemons[hung].cmd.Process.Signal(syscall.SIGSTOP))
	delete(daemons, hung)
	url := slices.Collect(maps.Values(daemons))[0].nats
	var running sync.WaitGroup
	run := func(stdin, want string, args ...string) {
		running.Go(func() {
			if o := flowd(t, stdin, append(args, "--server", url)...); o.code != 0 || !strings.Contains(o.stdout, want) {
				t.Errorf("%v: %+v", args, o)
			}
		})
	}
	for i := range 4 {
		run(padded(oneArc, 3<<20), "optimal", "submit", "-", "--wait", "--id", fmt.Sprint("job", i))
		run(oneArc, "optimal", "submit", "-", "--wait")
		run(oneArc, "optimal", "model", "open", fmt.Sprint("new", i), "-")
		run("", "closed", "model", "close", fmt.Sprint("old", i))
	}
	running.Wait()
	s.attach(url)
	if jobs, models := must(s.client.Jobs(patient(t))), must(s.client.Models(patient(t))); len(jobs) != 8 || len(models) != 4 {
		t.Errorf("there are %d jobs, and the models %+v", len(jobs), models)
	}
}

func TestALoneDaemonTakesUpItsJobAtOnceAfterSIGTERM(t *testing.T) {
	onSmallStores(t, 64, 64, func(_ *testing.T, s *site, run func(...string) *daemon) {
		d := run("JOBS_LEASE=1h")
		s.occupy("j")
		for attempt := 2; attempt <= 4; attempt++ {
			d.stop(syscall.SIGTERM)
			if s.server != nil && attempt == 3 {
				s.server.stop(syscall.SIGTERM)
				s.openSized()
			}
			d = run("JOBS_LEASE=1h")
			d.await(fmt.Sprint(`"attempt":`, attempt))
		}
	})
}

func TestASubscriberThatNeverReadsDoesNotHoldUpTheExit(t *testing.T) {
	t.Parallel()
	s := embeddedSite(t)
	deaf := must(net.Dial("tcp", strings.TrimPrefix(s.url, "nats://")))
	defer deaf.Close()
	must(io.WriteString(deaf, "CONNECT {\"verbose\":false}\r\nSUB noise 1\r\nPING\r\n"))
	for lines := bufio.NewScanner(deaf); lines.Scan() && lines.Text() != "PONG"; {
		continue
	}
	for range 24 { // This is more than the sockets hold.
		must(0, s.conn.Publish("noise", make([]byte, 1<<19)))
	}
	must(0, s.conn.Flush())
	began := time.Now()
	const writeDeadline = 10 * time.Second // for which the server waits for such a subscriber
	if code := s.server.stop(syscall.SIGTERM); code != 0 || time.Since(began) > writeDeadline/2 {
		t.Errorf("exit %d, after %v", code, time.Since(began))
	}
}

//go:build unix

package integration

import (
	"flag"
	"fmt"
	"syscall"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

var released = flag.String("released", "", "the `binary` of the first release, to test an upgrade from it")

func TestAClusterIsUpgradedOneDaemonAtATime(t *testing.T) {
	if *released == "" {
		t.Skip("it needs -released")
	}
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		settings := []string{"NATS_URL=" + s.url, "JOBS_LEASE=3s", "JOBS_CHECKPOINT=50ms"}
		old := func() *daemon { return launchProgram(t, *released, settings...).ready() }
		files := map[string]string{}
		submitSome := func() {
			for _, file := range []string{small, oneArc, padded(oneArc, 2<<20), small, oneArc} {
				files[s.submit(fmt.Sprint("job-", len(files)), file)] = file
			}
		}
		a, b := old(), old()
		s.occupy("long")
		submitSome()
		for _, step := range []func(){
			func() { a.stop(syscall.SIGTERM) },
			func() { s.join(settings...) },
			func() { b.stop(syscall.SIGKILL) },
			func() { b = old() }, // It puts its own settings on the streams again.
			func() { s.join(settings...) },
			func() { b.stop(syscall.SIGTERM) },
		} {
			step()
			submitSome()
		}
		for id, file := range files {
			proved(t, file, s.result(id))
			s.submit(id, file)
		}
		if code := s.offer(patient(t), "long", oneArc, config.Options{}); code != network.CodeConflict {
			t.Errorf("another problem under the id of an unfinished job got %s", code)
		}
		s.cancel("long")
		if listed := must(s.client.Jobs(patient(t))); len(listed) != len(files)+1 {
			t.Errorf("%d of %d jobs are listed", len(listed), len(files)+1)
		}
		s.awaitEmpty(queueStream, privateStream)
		eventually(t, "the records have no age limit", func() bool { return s.stream(recordsStream).Config.MaxAge == 0 })
	})
}

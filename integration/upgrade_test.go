//go:build unix

package integration

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// released returns the command as a release had it. .ci/run builds them from the history.
func released(t *testing.T, commit string) string {
	folder := os.Getenv("TEST_RELEASES")
	if folder == "" {
		t.Skip("it needs TEST_RELEASES, a folder that has each release's COMMIT/flowd")
	}
	return filepath.Join(folder, commit, "flowd")
}

func TestAClusterIsUpgradedOneDaemonAtATime(t *testing.T) {
	t.Parallel()
	t.Run("first", func(t *testing.T) { upgradeJobs(t, released(t, "60317dd")) })
	t.Run("second", func(t *testing.T) { upgradeJobs(t, released(t, "bcc61c4")) })
}

// Both releases' daemons and commands serve one model, and take it over from each other.
func TestAModelIsSharedWithTheSecondRelease(t *testing.T) {
	program := released(t, "bcc61c4")
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		version, arcs := int64(0), written(t, "arcs.csv", mill)
		old := func(stdin, want string, args ...string) {
			command := exec.CommandContext(patient(t), program, append(args, "--server", s.url)...)
			command.Stdin = strings.NewReader(stdin)
			expectOutput(t, command, want)
		}
		daemons := []*daemon{s.join(), launchProgram(t, program, "NATS_URL="+s.url, "JOBS_LEASE=2s").ready()}
		old("", `"version":0`, "model", "open", "m", arcs)
		for round := range 4 {
			for range 5 {
				old(millOrder, fmt.Sprint(`"version":`, version+1), "model", "edit", "m")
				version = must(s.client.Model("m").Edit(patient(t))).Version
			}
			old("", "11", "submit", arcs, "--nodes", written(t, "nodes.csv", "node,supply\nmill,4\ntown,-4\n"), "--wait")
			d := daemons[round%2]
			d.stop([]syscall.Signal{syscall.SIGTERM, syscall.SIGKILL}[round/2])
			expectModel(t, s.client.Model("m"), int64(10*(round+1)), "11")
			daemons[round%2] = launchProgram(t, d.cmd.Path, "NATS_URL="+s.url, "JOBS_LEASE=2s").ready()
		}
		must(0, s.client.Model("m").Close(patient(t)))
		old("", `{"models":[]}`, "model", "list", "--json")
	})
}

func upgradeJobs(t *testing.T, program string) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		settings := []string{"NATS_URL=" + s.url, "JOBS_LEASE=3s", "JOBS_CHECKPOINT=50ms"}
		old := func() *daemon { return launchProgram(t, program, settings...).ready() }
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

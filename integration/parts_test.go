//go:build unix

package integration

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/config"
)

// partable needs 6.7 MB whole, and 3.2 MB for each of four parts. Its result is too long to be held.
const partable = "1 1 300 16 16 66000 1 1000 16000 0 0 100 100 1 1000"

// manyPhases leaves time to kill a daemon after the first.
const manyPhases = "1 1 256 16 16 2048 1 10000000 16000 0 0 100 100 1 1000"

func asDIMACS(t *testing.T, parameters string) string {
	path := written(t, "network.min", "")
	flowd(t, "", "convert", written(t, "network.netgen", parameters), path).expect(t, 0)
	return string(must(os.ReadFile(path)))
}

// fourDaemons have the default lease. A daemon that takes over a sixth of it to take its share is left out of the job.
func fourDaemons(t *testing.T, memory string) *scene {
	url := startNATS(t).ClientURL()
	s := &scene{t: t, daemons: map[string]*daemon{}}
	for _, name := range []string{"a", "b", "c", "d"} {
		s.daemons[name] = start(t, "NAME="+name, "NATS_URL="+url, "JOBS_MEMORY="+memory, "JOBS_CHECKPOINT=1ms")
	}
	s.conn, s.client = connect(t, url)
	return s
}

func TestAutoSpreadsANetworkThatNoDaemonCanHold(t *testing.T) {
	t.Parallel()
	s, file := fourDaemons(t, "5MB"), asDIMACS(t, partable)
	flowd(t, file, "submit", "-", "--server", s.conn.ConnectedUrl(), "--workers", "2").expect(t, 2, "parts needs")
	r := proved(t, file, must(s.client.Wait(patient(t), submit(t, s.client, "j", file, config.Options{}), nil)))
	if r.Method != config.MethodEpsilon || len(r.Workers) != 4 || r.Pivots != 0 {
		t.Errorf("%+v", r.WithoutVectors())
	}
}

func TestAJobInPartsSurvivesALoss(t *testing.T) {
	for _, victim := range []string{"worker", "coordinator"} {
		t.Run(victim, func(t *testing.T) {
			t.Parallel()
			s, file := fourDaemons(t, "1GB"), asDIMACS(t, manyPhases)
			progress := subscribe(s.conn, "flow.job.j.progress")
			submit(t, s.client, "j", file, config.Options{Method: config.MethodEpsilon, Workers: 4})
			must(progress.NextMsgWithContext(patient(t)))
			lost := must(s.client.Status(patient(t), "j")).Worker
			s.daemons[lost].await("checkpoint stored")
			if victim == "worker" {
				lost = map[bool]string{true: "b", false: "a"}[lost == "a"]
			}
			s.daemons[lost].stop(syscall.SIGKILL)
			r := proved(t, file, must(s.client.Wait(patient(t), "j", nil)))
			if r.ResumedFrom == 0 || len(r.Workers) != 3 || slices.Contains(r.Workers, lost) {
				t.Errorf("without %s: %+v", lost, r.WithoutVectors())
			}
		})
	}
}

// The comments between the arcs of the two parts take longer to read than the sweep leaves an upload that gets no chunk.
func TestASlowSplitIsNotTakenForAnUploadThatWasCutShort(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.open("", "max_payload: 64KB", "")
		s.join("LIMITS_ARCS=100") // It sweeps, and leaves the job to the other.
		link, behind := s.behind()
		coordinator := s.join(behind)
		link.delay.Store(int64(2 * time.Millisecond)) // The split must not be over before the link is slowed.
		arcs := func(ends string) string { return strings.Repeat("a "+ends+" 0 1000000 1000000\n", 20_000) }
		file := "p min 4 40000\nn 1 3\nn 2 -3\n" + arcs("1 2") + padded(arcs("3 4"), 3<<20)
		stored := subscribe(s.conn, "$O.flow-work.>")
		submit(t, s.client, "j", file, config.Options{Method: config.MethodEpsilon, Workers: 2})
		await := func(kind string) {
			for ctx := patient(t); !strings.Contains(must(stored.NextMsgWithContext(ctx)).Subject, kind); {
				continue
			}
		}
		await(".M.") // the problem
		await(".C.") // the start of the first part
		link.delay.Store(int64(65 * time.Millisecond))
		await(".M.")
		link.delay.Store(0)
		proved(t, file, s.result("j"))
		if coordinator.logged("waiting for the store") {
			t.Error("the job started over")
		}
	})
}

var partsFile = flag.String("parts", "", "a large DIMACS `file`, on which to compare the memory of four daemons with that of one")

// pairs returns a network that is quick to solve however large it is: pairs of nodes, each with its own parallel arcs.
func pairs(count, arcsEach int) string {
	var file strings.Builder
	fmt.Fprintf(&file, "p min %d %d\n", 2*count, count*arcsEach)
	for i := range count {
		fmt.Fprintf(&file, "n %d 5\nn %d -5\n", 2*i+1, 2*i+2)
	}
	for a := range count * arcsEach {
		fmt.Fprintf(&file, "a %d %d 0 1 %d\n", 2*(a/arcsEach)+1, 2*(a/arcsEach)+2, a%3)
	}
	return file.String()
}

// A daemon's own size does not count, since the usual network is small.
func TestFourDaemonsEachNeedUnderHalfTheMemoryOfOne(t *testing.T) {
	t.Parallel()
	path := *partsFile
	if path == "" {
		path = written(t, "network.min", pairs(400, 2000))
	}
	peaks := map[string]int{}
	for _, count := range []int{4, 1} {
		workers := strconv.Itoa(count)
		url := startNATS(t).ClientURL()
		var daemons []*daemon
		for range count {
			daemons = append(daemons, start(t, "NATS_URL="+url, "JOBS_LEASE=1m"))
		}
		idle := daemons[0].peakMemory()
		began := time.Now()
		command := exec.CommandContext(t.Context(), binary,
			"submit", "--server", url, "--wait", "--method", "epsilon", "--workers", workers, path)
		expectOutput(t, command, "proved exactly")
		for _, d := range daemons {
			peaks[workers] = max(peaks[workers], d.peakMemory()-idle)
			d.stop(syscall.SIGTERM)
		}
		t.Logf("%s workers: %v, and a peak of %d MiB", workers, time.Since(began), (idle+peaks[workers])>>20)
	}
	if 2*peaks["4"] > peaks["1"] {
		t.Error("a daemon of the four needed more than half")
	}
}

//go:build unix

package integration

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// peakMemory returns the most bytes that a process has had resident.
func (d *daemon) peakMemory() int {
	if racing() {
		d.t.Skip("the race detector takes several times the memory")
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", d.cmd.Process.Pid))
	if err != nil {
		d.t.Skip("this system does not tell a process's peak memory")
	}
	return must(strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)[1]))) << 10
}

func TestADaemonStreamsALargeUpload(t *testing.T) {
	t.Parallel()
	s := newSite(t, "")
	s.openPlain()
	d, size := s.join("JOBS_MEMORY=1GiB"), sized(48, 400)<<20
	idle := d.peakMemory()
	flowd(t, "", "submit", written(t, "large.min", padded(oneArc, size)), "--wait", "--server", s.url).expect(t, 0, "optimal")
	s.awaitEmpty(publicStream, privateStream)
	if grown := d.peakMemory() - idle; grown > size {
		t.Errorf("an upload of %d MiB took %d MiB of memory", size>>20, grown>>20)
	}
}

func TestEachSubmissionOfABurstGetsAnAnswer(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		s.join(fmt.Sprintf("JOBS_MEMORY=%dMiB", sized(8, 64)))
		burst, file := sized(400, 3000), []byte(padded(oneArc, 48<<10))
		replies := subscribe(s.conn, "replies")
		for range burst {
			must(0, s.conn.PublishRequest("flow.submit", "replies", file))
		}
		var accepted []string
		for range burst {
			r := decoded[reply](must(replies.NextMsgWithContext(patient(t))).Data)
			if r.ID != "" {
				accepted = append(accepted, r.ID)
			} else if r.Error.Code != network.CodeFull && r.Error.Code != network.CodeUnavailable {
				t.Fatal(r.Error)
			}
		}
		if len(accepted) == 0 {
			t.Error("none was accepted")
		}
		for _, id := range accepted {
			proved(t, oneArc, s.result(id))
		}
	})
}

func TestUploadsAtOnceStayWithinTwiceTheBudget(t *testing.T) {
	t.Parallel()
	const budget = 128 << 20
	compressed := func(text string, level int) string {
		var out bytes.Buffer
		writer := must(gzip.NewWriterLevel(&out, level))
		must(io.WriteString(writer, text))
		must(0, writer.Close())
		return out.String()
	}
	size := sized(22, 31) << 20 // Twelve of them are past twice the budget.
	for name, file := range map[string]string{
		"large as sent": compressed(padded(oneArc, size), gzip.NoCompression),
		"large as text": compressed(padded(oneArc, size), gzip.BestSpeed),
		"large as arcs": compressed(wide(sized(400_000, 1_000_000)), gzip.BestSpeed),
	} {
		s := embeddedSite(t, fmt.Sprint("JOBS_MEMORY=", budget))
		var uploading sync.WaitGroup
		for i := range 12 {
			uploading.Go(func() {
				if code := s.offer(patient(t), fmt.Sprint("job-", i), file, config.Options{}); code != "no error" {
					t.Errorf("%s: %s", name, code)
				}
			})
		}
		uploading.Wait()
		s.awaitEmpty(queueStream)
		if peak := s.server.peakMemory(); peak > 2*budget {
			t.Errorf("%s: the peak is %d MiB", name, peak>>20)
		}
		s.server.stop(syscall.SIGKILL)
	}
}

func TestListingJobsReadsNoMoreOfALargerStore(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		d, records := s.join(), sized(3000, 150_000)
		write := func(id string) { // as a daemon of the first release does
			const record = `{"format":1,"id":%q,"state":"done","sequence":1,"attempts":1,"tries":1,"submitted":%q,` +
				`"result":{"status":"optimal","objective":1}}`
			must(s.js.PublishAsync("$KV.flow-jobs."+id, fmt.Appendf(nil, record, id, time.Now().Format(time.RFC3339Nano)),
				jetstream.WithStallWait(time.Minute)))
		}
		for i := range records {
			write(fmt.Sprint("old-", i))
		}
		<-s.js.PublishAsyncComplete()
		reads := subscribe(s.conn, "$JS.API.*.*.*."+recordsStream)
		watches := subscribe(s.conn, "$JS.API.CONSUMER.*."+recordsStream+".>")
		var asking sync.WaitGroup
		for range 16 {
			asking.Go(func() {
				jobs, err := s.client.Jobs(patient(t))
				if err != nil || len(jobs) != 200 || jobs[0].ID != fmt.Sprint("old-", records-1) {
					t.Errorf("%d jobs: %v", len(jobs), err)
				}
			})
		}
		asking.Wait()

		write("latest")
		<-s.js.PublishAsyncComplete()
		if status, page := get(t, d.http+"/api/overview"); status != http.StatusOK || !strings.Contains(page, `"latest"`) {
			t.Errorf("the dashboard answers %d: %.200s", status, page)
		}
		must(0, s.conn.Flush())
		if pending(reads) < 200 || pending(reads) > 400 || pending(watches) > 0 {
			t.Errorf("the daemon made %d reads and %d watches", pending(reads), pending(watches))
		}
	})
}

func pending(sub *nats.Subscription) int {
	messages, _, err := sub.Pending()
	return must(messages, err)
}

func TestAnUploadThatIsCutShortLeavesNoChunks(t *testing.T) {
	onBothServers(t, func(t *testing.T, s *site) {
		s.openPlain()
		cutShort := func(signal syscall.Signal) {
			cmd := exec.Command(binary, "submit", "-", "--server", s.url)
			input := must(cmd.StdinPipe())
			submitter := spawn(t, cmd)
			must(io.WriteString(input, padded("", 5<<20)))
			eventually(t, "chunks arrive", func() bool { return s.stream(publicStream).State.Msgs > 0 })
			submitter.stop(signal)
		}
		d := s.join()
		for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
			if cutShort(signal); s.stream(publicStream).State.Msgs > 0 {
				t.Errorf("chunks are left after %v", signal)
			}
		}
		cutShort(syscall.SIGKILL)
		d.stop(syscall.SIGKILL)
		must(s.js.Publish(patient(t), "$O.flow-work.C.cut-short", []byte("what a daemon had copied when it died")))
		s.join("JOBS_RETENTION=2s")
		s.awaitEmpty(publicStream, privateStream)
	})
}

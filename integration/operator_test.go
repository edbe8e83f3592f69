//go:build unix

package integration

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// The streams on which operators set limits.
const (
	queueStream   = "flow-queue"
	recordsStream = "KV_flow-jobs"
	workersStream = "KV_flow-workers"
	publicStream  = "OBJ_flow-objects"
	privateStream = "OBJ_flow-work"
	modelsStream  = "OBJ_flow-models"
)

var allStreams = []string{queueStream, recordsStream, workersStream, publicStream, privateStream}

// site is a NATS server in a process of its own, as its operator sees it.
type site struct {
	t            *testing.T
	program      string // empty for the version that flowd embeds
	address, dir string
	server       *daemon

	url    string
	conn   *nats.Conn
	client *client.Client
	js     jetstream.JetStream
}

// onBothServers runs a test on the nats-server on the PATH, and on the version that flowd embeds.
// The test gets a site whose server is not started yet.
func onBothServers(t *testing.T, test func(*testing.T, *site)) {
	t.Parallel()
	t.Run("embedded", func(t *testing.T) {
		t.Parallel()
		test(t, newSite(t, ""))
	})
	t.Run("system", func(t *testing.T) {
		t.Parallel()
		test(t, newSite(t, tool(t, "nats-server")))
	})
}

func newSite(t *testing.T, program string) *site {
	return &site{t: t, program: program, address: freeAddress(), dir: t.TempDir()}
}

// configure writes the server's configuration. more follows the part that every site has.
func (s *site) configure(jetStream, more string) (path string) {
	path = filepath.Join(s.dir, "nats.conf")
	content := fmt.Sprintf("listen: %q\njetstream {\nstore_dir: %q\n%s\n}\n%s\n", s.address, s.dir, jetStream, more)
	return must(path, os.WriteFile(path, []byte(content), 0o600))
}

func (s *site) startServer(jetStream, more string) {
	path := s.configure(jetStream, more)
	cmd := exec.Command(s.program, "-c", path)
	if s.program == "" {
		cmd = exec.Command(os.Args[0])
		cmd.Env = []string{serveNATS + "=" + path}
	}
	s.server = spawn(s.t, cmd)
	s.server.await("Server is ready")
}

// open starts the server and connects to it. credentials are empty, or as in "user:password@".
func (s *site) open(jetStream, more, credentials string) {
	s.startServer(jetStream, more)
	s.attach("nats://" + credentials + s.address)
}

func (s *site) openPlain() { s.open("", "", "") }

func (s *site) attach(url string) {
	s.url = url
	s.conn, s.client = connect(s.t, url,
		nats.IgnoreAuthErrorAbort(), nats.ErrorHandler(ignoreError), nats.RetryOnFailedConnect(true))
	s.js = must(jetstream.New(s.conn))
}

func ignoreError(*nats.Conn, *nats.Subscription, error) {}

// onSmallStores runs a test on a store of so many MiB: that of a daemon's own server, and that of an account on the
// nats-server on the PATH, which requires a size for each stream. run starts the daemon, or starts it again.
func onSmallStores(t *testing.T, embedded, sized int, test func(t *testing.T, s *site, run func(...string) *daemon)) {
	t.Parallel()
	t.Run("embedded", func(t *testing.T) {
		t.Parallel()
		s := newSite(t, "")
		own := []string{"NATS_LISTEN=" + s.address, "DATA_DIR=" + s.dir, fmt.Sprintf("JOBS_STORAGE=%dMiB", embedded)}
		s.attach("nats://" + s.address)
		test(t, s, func(settings ...string) *daemon {
			d := start(t, append(own, settings...)...)
			eventually(t, "the client is connected", s.conn.IsConnected)
			return d
		})
	})
	t.Run("system", func(t *testing.T) {
		t.Parallel()
		s := newSite(t, tool(t, "nats-server"))
		s.openSized()
		test(t, s, func(settings ...string) *daemon {
			return s.join(append([]string{fmt.Sprintf("JOBS_STORAGE=%dMiB", sized)}, settings...)...)
		})
	})
}

const sizedAccount = "accounts {A {jetstream {max_file: 1GB, max_bytes_required: true}, users: [{user: u, password: p}]}}"

func (s *site) openSized() { s.open("", sizedAccount, "u:p@") }

// behind returns a link to the server, and the setting by which a daemon uses it.
func (s *site) behind() (_ *proxy, setting string) {
	link := startProxy(s.t, s.address)
	return link, "NATS_URL=" + strings.Replace(s.url, s.address, strings.TrimPrefix(link.url, "nats://"), 1)
}

// embeddedSite starts a daemon with its own server.
func embeddedSite(t *testing.T, settings ...string) *site {
	s := &site{t: t, server: start(t, settings...)}
	s.attach(s.server.nats)
	return s
}

func (s *site) join(settings ...string) *daemon {
	s.t.Helper()
	return start(s.t, append([]string{"NATS_URL=" + s.url}, settings...)...)
}

// stall stops the server until two of a daemon's calls in a row have timed out. That outlasts a lease of 3 s.
func (s *site) stall(d *daemon) {
	must(0, s.server.cmd.Process.Signal(syscall.SIGSTOP))
	d.awaitAgain(2, "cannot renew the daemon's entry")
	must(0, s.server.cmd.Process.Signal(syscall.SIGCONT))
}

func (s *site) stream(name string) *jetstream.StreamInfo {
	return must(s.js.Stream(patient(s.t), name)).CachedInfo()
}

func (s *site) edit(name string, change func(*jetstream.StreamConfig)) {
	c := s.stream(name).Config
	change(&c)
	must(s.js.UpdateStream(patient(s.t), c))
}

func (s *site) submit(id, file string) string {
	return submit(s.t, s.client, id, file, config.Options{})
}

// offer submits a job that may be refused, and returns the code.
func (s *site) offer(ctx context.Context, id, file string, options config.Options) string {
	return codeOf(s.client.Submit(ctx, client.Job{ID: id, Problem: strings.NewReader(file), Options: options}))
}

// occupy starts a job that holds a slot until it is cancelled.
func (s *site) occupy(id string) {
	progress := subscribe(s.conn, "flow.job."+id+".progress")
	submit(s.t, s.client, id, medium, endless)
	iterating(s.t, progress, 1)
	must(0, progress.Unsubscribe())
}

func (s *site) status(id string) *client.Status { return must(s.client.Status(patient(s.t), id)) }

func (s *site) result(id string) *network.Result { return must(s.client.Wait(patient(s.t), id, nil)) }

func (s *site) cancel(id string) {
	s.t.Helper()
	must(s.client.Cancel(patient(s.t), id))
	if r := s.result(id); r.Status != network.StatusCancelled {
		s.t.Fatalf("%s ended as %+v", id, r.WithoutVectors())
	}
}

func (s *site) awaitEmpty(streams ...string) {
	s.t.Helper()
	for _, name := range streams {
		eventually(s.t, name+" is empty", func() bool { return s.stream(name).State.Msgs == 0 })
	}
}

func (d *daemon) healthy() bool {
	status, _ := get(d.t, d.http+"/healthz")
	return status == http.StatusOK
}

// padded returns a problem after so many bytes of comments.
func padded(problem string, bytes int) string {
	line := "c " + strings.Repeat("x", 125) + "\n"
	return strings.Repeat(line, bytes/len(line)) + problem
}

const oneArc = "p min 2 1\nn 1 3\nn 2 -3\na 1 2 0 5 2\n"

// wide returns a problem that is solved at once, and whose result has about two bytes an arc.
func wide(arcs int) string {
	return fmt.Sprintf("p min 2 %d\nn 1 3\nn 2 -3\n", arcs) + strings.Repeat("a 1 2 0 5 2\n", arcs)
}

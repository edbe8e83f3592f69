package integration

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

// binary is the command under test.
var binary string

var other = flag.String("flowd", "", "a `binary` to test in place of the one that is built from this source")

// racing reports whether the tests were built with the race detector. The command is then built with it too.
func racing() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

var full = flag.Bool("full", false, "run the soak and the tests of load at full size, which takes minutes")

// sized returns a size for every run, or with -full the larger one.
func sized(usual, large int) int {
	if *full {
		return large
	}
	return usual
}

func TestMain(m *testing.M) {
	if path := os.Getenv(serveNATS); path != "" {
		runNATS(path)
		return
	}
	// These tests mostly wait for leases and other processes, so more of them than there are cores can run at once.
	must(0, flag.Set("test.parallel", strconv.Itoa(max(4, runtime.GOMAXPROCS(0)))))
	dir, err := os.MkdirTemp("", "flowd-integration")
	if err != nil {
		panic(err)
	}
	flag.Parse()
	binary = cmp.Or(*other, filepath.Join(dir, "flowd"))
	if *other == "" {
		build := exec.Command("go", "build", "-race="+strconv.FormatBool(racing()), "-o", binary, "../cmd/flowd")
		if out, err := build.CombinedOutput(); err != nil {
			panic(string(out))
		}
	}
	code := m.Run()
	os.RemoveAll(dir)
	os.Exit(code)
}

// Problems, as NETGEN's parameters.
const (
	small  = "1 1 200 10 10 2000 1 1000 5000 0 0 100 100 1 500"
	medium = "1 1 4096 64 64 32768 1 10000 64000 0 0 100 100 1 1000"
)

// endless makes a solve of medium outlast any test.
var endless = config.Options{Method: config.MethodAltstepClassic, Finish: config.FinishNone, Tolerance: 1e-300, Shards: 1}

// patient bounds a wait for an event that should come long before.
func patient(t testing.TB) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	t.Cleanup(cancel)
	return ctx
}

// eventually asks until something holds that no event announces.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for ctx := patient(t); !holds(); time.Sleep(50 * time.Millisecond) {
		if ctx.Err() != nil {
			t.Fatal("it never came true that", what)
		}
	}
}

// panicking lets cleanups know of a failure before their test does.
var panicking atomic.Bool

// must panics, since it has no test to fail. Cleanups still run.
func must[T any](value T, err error) T {
	if err != nil {
		panicking.Store(true)
		panic(err)
	}
	return value
}

type outcome struct {
	stdout, stderr string
	code           int
}

func flowd(t testing.TB, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(patient(t), binary, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func (o outcome) expect(t testing.TB, code int, texts ...string) outcome {
	t.Helper()
	for _, text := range append(texts, "") {
		if o.code != code || !strings.Contains(o.stdout+o.stderr, text) {
			t.Fatalf("want exit %d and %q, got exit %d:\n%.2000s%.2000s", code, text, o.code, o.stdout, o.stderr)
		}
	}
	return o
}

func decoded[T any](data []byte) *T {
	value := new(T)
	return must(value, json.Unmarshal(data, value))
}

func parsed(file string) network.Problem {
	problem, _, err := bridge.Read(strings.NewReader(file))
	return must(problem, err)
}

// proved fails unless the result is an exact optimum of the file.
func proved(t testing.TB, file string, r *network.Result) *network.Result {
	t.Helper()
	if err := network.Check(parsed(file), r); err != nil || !r.Exact || r.Status != network.StatusOptimal {
		t.Fatalf("%+v: %v", r.WithoutVectors(), err)
	}
	return r
}

func written(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	return must(path, os.WriteFile(path, []byte(content), 0o600))
}

// daemon is a flowd process.
type daemon struct {
	t          testing.TB
	cmd        *exec.Cmd
	nats, http string

	mu      sync.Mutex
	log     []string
	changed chan struct{} // closed and replaced at each line
	exited  chan struct{}
}

// launch starts a daemon with these FLOWD_ settings, on ports that the system picks unless they say otherwise.
func launch(t testing.TB, settings ...string) *daemon { return launchProgram(t, binary, settings...) }

func launchProgram(t testing.TB, program string, settings ...string) *daemon {
	t.Helper()
	cmd := exec.Command(program)
	defaults := []string{"NATS_LISTEN=127.0.0.1:0", "HTTP_LISTEN=127.0.0.1:0", "LOG_FORMAT=json", "DATA_DIR=" + t.TempDir()}
	for _, setting := range append(defaults, settings...) {
		cmd.Env = append(cmd.Env, "FLOWD_"+setting)
	}
	return spawn(t, cmd)
}

func spawn(t testing.TB, cmd *exec.Cmd) *daemon {
	d := &daemon{t: t, cmd: cmd, changed: make(chan struct{}), exited: make(chan struct{})}
	lines := bufio.NewScanner(must(d.cmd.StderrPipe()))
	must(0, d.cmd.Start())
	go func() {
		for lines.Scan() {
			d.mu.Lock()
			d.log = append(d.log, lines.Text())
			close(d.changed)
			d.changed = make(chan struct{})
			d.mu.Unlock()
		}
		_ = d.cmd.Wait()
		close(d.exited)
	}()
	t.Cleanup(func() {
		d.stop(syscall.SIGKILL)
		if _, race, found := strings.Cut(strings.Join(d.log, "\n"), "WARNING: DATA RACE"); found {
			t.Errorf("the daemon has a data race:%.6000s", race)
		}
		if t.Failed() || panicking.Load() {
			t.Logf("log of %v:\n%s", cmd.Env, strings.Join(d.log[max(0, len(d.log)-40):], "\n"))
		}
	})
	return d
}

func start(t testing.TB, settings ...string) *daemon { return launch(t, settings...).ready() }

func (d *daemon) ready() *daemon {
	at := decoded[struct{ NATS, HTTP string }]([]byte(d.await(`"msg":"ready"`)))
	d.nats, d.http = at.NATS, at.HTTP
	return d
}

// await returns the first line of the log that holds text.
func (d *daemon) await(text string) string {
	d.t.Helper()
	return d.awaitFrom(0, text)
}

// awaitAgain waits until text is logged so many more times.
func (d *daemon) awaitAgain(times int, text string) {
	d.t.Helper()
	for range times {
		d.mu.Lock()
		seen := len(d.log)
		d.mu.Unlock()
		d.awaitFrom(seen, text)
	}
}

func (d *daemon) awaitFrom(seen int, text string) string {
	d.t.Helper()
	ctx := patient(d.t)
	for over := false; ; {
		d.mu.Lock()
		lines, changed := d.log[seen:], d.changed
		d.mu.Unlock()
		for _, line := range lines {
			seen++
			if strings.Contains(line, text) {
				return line
			}
		}
		if over {
			d.t.Fatalf("the daemon never logged %q", text)
		}
		select {
		case <-changed:
		case <-d.exited:
			over = true
		case <-ctx.Done():
			over = true
		}
	}
}

func (d *daemon) logged(text string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return strings.Contains(strings.Join(d.log, "\n"), text)
}

func (d *daemon) stop(signal syscall.Signal) (code int) {
	_ = d.cmd.Process.Signal(signal)
	// A process that hangs is made to print its goroutines.
	hung := time.AfterFunc(time.Minute, func() { _ = d.cmd.Process.Signal(syscall.SIGQUIT) })
	<-d.exited
	if inTime := hung.Stop(); !inTime {
		d.t.Errorf("the process outlived %v by a minute", signal)
	}
	return d.cmd.ProcessState.ExitCode()
}

func connect(t testing.TB, url string, options ...nats.Option) (*nats.Conn, *client.Client) {
	conn := must(nats.Connect(url, append(options, nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond))...))
	t.Cleanup(conn.Close)
	return conn, client.New(conn)
}

func subscribe(conn *nats.Conn, subject string) *nats.Subscription {
	sub := must(conn.SubscribeSync(subject))
	return must(sub, conn.Flush())
}

func submit(t testing.TB, c *client.Client, id, file string, options config.Options) string {
	return must(c.Submit(patient(t), client.Job{ID: id, Problem: strings.NewReader(file), Options: options}))
}

// iterating returns the next report of at least so many iterations.
func iterating(t testing.TB, progress *nats.Subscription, iterations int64) *network.Progress {
	for ctx := patient(t); ; {
		p := decoded[network.Progress](must(progress.NextMsgWithContext(ctx)).Data)
		if p.Phase == network.PhaseIterate && p.Iteration >= iterations {
			return p
		}
	}
}

func get(t testing.TB, url string) (status int, body string) {
	response, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

func codeOf[T any](_ T, err error) string {
	if err == nil {
		return "no error"
	}
	return network.AsError(err, fmt.Sprint(err)).Code
}

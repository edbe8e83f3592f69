//go:build unix

package integration

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func shell(t *testing.T, dir, script string, env ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "sh", "-ec", script)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), env...)
	return cmd
}

func expectOutput(t *testing.T, cmd *exec.Cmd, texts ...string) {
	t.Helper()
	out, err := cmd.CombinedOutput()
	for _, text := range append(texts, "") {
		if err != nil || !strings.Contains(string(out), text) {
			t.Fatalf("%s: want %q, got %v:\n%.3000s", cmd, text, err, out)
		}
	}
}

func TestAProgramOutsideTheModule(t *testing.T) {
	root := must(filepath.Abs(".."))
	expectOutput(t, shell(t, t.TempDir(), `
		cp "$ROOT/examples/go/main.go" "$ROOT/go.sum" .
		sed 's|^module .*|module outside|' "$ROOT/go.mod" > go.mod
		go mod edit -require github.com/flowd-engine/flowd@v0.0.0 -replace "github.com/flowd-engine/flowd=$ROOT"
		go run . "$URL" "$ROOT/examples/shipping.csv"`, "ROOT="+root, "URL="+start(t).nats),
		"here: optimal 378.5", "there: optimal 378.5")
}

func TestNodeExample(t *testing.T) {
	if _, err := os.Stat("../node_modules/@nats-io"); err != nil {
		t.Skip("npm install has not been run")
	}
	node, url := tool(t, "node"), start(t).nats
	expectOutput(t, exec.Command(node, "../examples/node/solve.mjs", url, "../examples/shipping.csv"),
		"done 378.5", "optimal 378.5")
	expectOutput(t, exec.Command(node, "../examples/node/dispatch.mjs", url),
		"the job costs 11", "version 1 costs 6: mill to town 4, mill to port 0, port to town 0", "version 2 costs 11.25")
}

func TestReleaseArchiveWorksAwayFromTheCheckout(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds every package again")
	}
	dir := t.TempDir()
	expectOutput(t, shell(t, "..", "go run ./internal/release -o "+dir+" "+runtime.GOOS+"/"+runtime.GOARCH))
	expectOutput(t, shell(t, dir, `
		tar xzf flowd-*.tar.gz && cd flowd-*/
		./flowd version && ./flowd completion bash
		./flowd solve examples/shipping.csv --method altstep --plot plot.png -o out.csv && test -s plot.png && cat out.csv`),
		"kernels", "__start_flowd", "Leeds,Depot,40,")
}

func TestInterruptStopsEvenAWaitForInput(t *testing.T) {
	// The solve opens the pipe only once it has begun to listen for signals.
	fifo := filepath.Join(t.TempDir(), "problem")
	must(0, syscall.Mkfifo(fifo, 0o600))
	d := spawn(t, exec.Command(binary, "solve", fifo))
	pipe := must(os.OpenFile(fifo, os.O_WRONLY, 0))
	defer pipe.Close()
	if code := d.stop(syscall.SIGINT); code != 5 {
		t.Errorf("exit %d", code)
	}
}

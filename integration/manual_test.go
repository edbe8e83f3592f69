//go:build unix

package integration

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// step is a command of the manual, with the lines of output that are shown below it.
type step struct {
	command string
	output  []string
}

// stepsOf returns a page's commands: each line of an sh block, and each line of a console block that follows a prompt.
func stepsOf(page string) (steps []step) {
	for _, block := range regexp.MustCompile("(?s)```(sh|console)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		for line := range strings.Lines(block[2]) {
			command, prompted := strings.CutPrefix(line, "$ ")
			if prompted || block[1] == "sh" {
				steps = append(steps, step{command: strings.TrimSpace(command)})
			} else if line != "...\n" {
				last := &steps[len(steps)-1]
				last.output = append(last.output, line)
			}
		}
	}
	return steps
}

// followPage runs a page's commands as written, but in a folder of their own and on ports that the system picks.
// It returns the page's subscriber, if it starts one.
func followPage(t *testing.T, path string) (subscriber *daemon) {
	page, dir, bin := string(must(os.ReadFile(path))), t.TempDir(), t.TempDir()
	for _, name := range []string{"examples", "cluster.yaml"} {
		must(0, os.Symlink(must(filepath.Abs("../"+name)), filepath.Join(dir, name)))
	}
	env := []string{
		"GOBIN=" + bin, "PATH=" + bin + ":" + filepath.Dir(binary) + ":" + os.Getenv("PATH"),
		"FLOWD_LOG_FORMAT=json", "FLOWD_NATS_LISTEN=127.0.0.1:0", "FLOWD_HTTP_LISTEN=127.0.0.1:0",
	}
	var url string
	for _, s := range stepsOf(page) {
		switch {
		case strings.HasPrefix(s.command, "go "):
			expectOutput(t, shell(t, "..", s.command, env...))
		case strings.HasPrefix(s.command, "flowd --config"):
			url = spawn(t, shell(t, dir, "exec "+s.command, env...)).ready().nats
			env = append(env, "NATS_URL="+url, "FLOWD_NATS_URL="+url)
		case strings.HasPrefix(s.command, "nats sub"):
			subscriber = spawn(t, shell(t, dir, "exec >&2 "+s.command, env...))
			conn, _ := connect(t, url)
			eventually(t, "the subscriber hears", func() bool { // It says that it subscribes before it has.
				must(0, conn.Publish("flow.job.probe", nil))
				return subscriber.logged("flow.job.probe")
			})
		case len(s.output) > 0 && strings.Contains(s.output[0], "infeasible"):
			expectOutput(t, shell(t, dir, s.command+" && exit 1 || test $? = 3", env...), s.output...)
		default:
			expectOutput(t, shell(t, dir, s.command, env...), s.output...)
		}
	}
	return subscriber
}

func TestREADME(t *testing.T) {
	tool(t, "nats")
	subscriber := followPage(t, "../README.md")
	subscriber.await(`"phase":"iterate"`)
	subscriber.await(`"id":"shipping","status":"optimal","objective":378.5`)
}

// The tutorial's Python is run by .ci/run, as a doctest.
func TestManual(t *testing.T) {
	for _, name := range []string{"tutorial", "reports", "spreadsheets", "commodities", "planning"} {
		t.Run(name, func(t *testing.T) { followPage(t, "../docs/"+name+".md") })
	}
}

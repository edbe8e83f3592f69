//go:build unix

package integration

import (
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/flowd-engine/flowd/bridge"
	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/internal/sample"
	"github.com/flowd-engine/flowd/network"
)

// whatIfs returns a supply chain, and a table of scenarios that each raise the costs out of one of its depots.
func whatIfs(lanes, weeks, count int) (problem, scenarios string) {
	p := sample.SupplyChain(1, lanes, weeks)
	var file, table strings.Builder
	must(0, bridge.Write(&file, p, bridge.JSON))
	depots := slices.DeleteFunc(slices.Clone(p.Names), func(name string) bool { return !strings.HasPrefix(name, "Depot") })
	table.WriteString("scenario,from,to,cost\n")
	for i := range count {
		fmt.Fprintf(&table, "case %d,%s,*,+%d%%\n", i, depots[i%len(depots)], 10*(1+i/len(depots)))
	}
	return file.String(), table.String()
}

func submitScenarios(t testing.TB, c *client.Client, id, problem, scenarios string) string {
	job := client.Job{ID: id, Problem: strings.NewReader(problem), Scenarios: strings.NewReader(scenarios)}
	return must(c.Submit(patient(t), job))
}

func TestEachScenarioIsAnsweredOnceThoughADaemonIsKilled(t *testing.T) {
	const count = 200
	problem, scenarios := whatIfs(2000, 6, count)
	alone := flowd(t, problem, "solve", "-", "--scenarios", written(t, "scenarios.csv", scenarios), "--json").expect(t, 0)
	want := decoded[network.Result]([]byte(alone.stdout)).Scenarios
	for _, victim := range []string{"helper", "coordinator"} {
		t.Run(victim, func(t *testing.T) {
			t.Parallel()
			url := startNATS(t).ClientURL()
			daemons := joined(t, url, url)
			conn, c := connect(t, url)
			answers, progress := subscribe(conn, "flow.internal.scenarios.*.answer"), subscribe(conn, "flow.job.j.progress")
			submitScenarios(t, c, "j", problem, scenarios)
			lost := decoded[struct{ Helper string }](must(answers.NextMsgWithContext(patient(t))).Data).Helper
			if victim == "coordinator" {
				lost = map[string]string{"d0": "d1", "d1": "d0"}[lost]
			}
			daemons[lost].stop(syscall.SIGKILL)
			if state := must(c.Status(patient(t), "j")).State; state == client.StateDone {
				t.Fatal("the job was done before its daemon was killed")
			}
			r := proved(t, problem, must(c.Wait(patient(t), "j", nil)))
			same := func(a, b network.Outcome) bool { return a.Name == b.Name && a.Objective.Cmp(*b.Objective) == 0 }
			if len(want) != count || !slices.EqualFunc(r.Scenarios, want, same) {
				t.Errorf("without %s: %+v", lost, r.Scenarios)
			}
			if slices.Contains(r.Workers, lost) != (victim == "helper") {
				t.Errorf("without the %s %s, the workers are %v", victim, lost, r.Workers)
			}
			for done := 0; done != count; {
				done = decoded[network.Progress](must(progress.NextMsgWithContext(patient(t))).Data).Done
			}
		})
	}
}

func TestScenariosArePartOfTheirJob(t *testing.T) {
	t.Parallel()
	problem, scenarios := whatIfs(200, 2, 3)
	d := start(t)
	path, other := written(t, "scenarios.csv", scenarios), written(t, "other.csv", scenarios+"more,Depot 1,*,5\n")
	submit := func(args ...string) outcome {
		return flowd(t, problem, append([]string{"submit", "-", "--server", d.nats, "--wait"}, args...)...)
	}
	saved := written(t, "result.json", "")
	closed := []string{"--each-closed", "Depot 1", "--each-closed", "Depot 2"}
	submit(append(closed, "--id", "j", "--scenarios", path, "--routes", "--ranges", "-o", saved)...).
		expect(t, 0, "scenario   case 2: ", "scenario   Depot 2: ", "route ", "range ")
	submit(append(closed, "--id", "j", "--scenarios", other, "--routes", "--ranges")...).expect(t, 2, "another problem")
	submit("--scenarios", written(t, "bad.csv", "scenario,node,closed\nx,Mill,yes\n")).expect(t, 2, "line 2", "matches no node")

	check := func(args ...string) outcome {
		return flowd(t, problem, append([]string{"check", "-", saved}, args...)...)
	}
	check().expect(t, 0, "scenarios are not checked")
	check(append(closed, "--scenarios", path)...).expect(t, 0, "scenarios hold too")
	dearer := written(t, "dearer.csv", strings.ReplaceAll(scenarios, "+10%", "+20%"))
	check(append(closed, "--scenarios", dearer)...).expect(t, 1, `"case 0" has the objective`)
}

// BenchmarkScenarios times a job of 200 scenarios, from its submission to its result. Each daemon is pinned to a core of its own.
func BenchmarkScenarios(b *testing.B) {
	taskset, err := exec.LookPath("taskset")
	if err != nil || runtime.NumCPU() < 2 {
		b.Skip("it needs taskset, and two cores")
	}
	// A depot has 4% of the lanes of the first, whose scenarios are solved afresh. Those of the second start from the optimum.
	for _, size := range []struct{ lanes, weeks int }{{5000, 12}, {20_000, 4}} {
		problem, scenarios := whatIfs(size.lanes, size.weeks, 200)
		for _, count := range []int{1, 2} {
			b.Run(fmt.Sprintf("lanes=%d/daemons=%d", size.lanes, count), func(b *testing.B) {
				_, c := connect(b, pinnedDaemons(b, taskset, count))
				for b.Loop() {
					r := must(c.Wait(patient(b), submitScenarios(b, c, "", problem, scenarios), nil))
					if len(r.Scenarios) != 200 || len(r.Workers) != count {
						b.Fatalf("%v answered %d scenarios", r.Workers, len(r.Scenarios))
					}
				}
			})
		}
	}
}

func pinnedDaemons(b *testing.B, taskset string, count int) (url string) {
	url = startNATS(b).ClientURL()
	for core := range count {
		cmd := exec.Command(taskset, "--cpu-list", strconv.Itoa(core), binary)
		cmd.Env = []string{
			fmt.Sprint("FLOWD_NAME=d", core), "FLOWD_NATS_URL=" + url, "FLOWD_HTTP_LISTEN=127.0.0.1:0", "FLOWD_LOG_FORMAT=json",
		}
		spawn(b, cmd).ready()
	}
	return url
}

func TestScenariosInAnotherCurrencyAreRefused(t *testing.T) {
	t.Parallel()
	const problem = "from,to,cost (EUR),lower\nmill,town,4,1\ntown,mill,1,0\n"
	server := "--server=" + embeddedSite(t).url
	for currency, code := range map[string]int{"EUR": 0, "USD": 2} {
		scenarios := written(t, "scenarios.csv", "scenario,from,to,cost ("+currency+")\ndear,mill,town,5\n")
		flowd(t, problem, "solve", "-", "--scenarios", scenarios).expect(t, code)
		flowd(t, problem, "submit", "-", "--scenarios", scenarios, "--wait", server).expect(t, code)
	}
}

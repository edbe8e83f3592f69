package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/flowd-engine/flowd/client"
	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/internal/trace"
	"github.com/flowd-engine/flowd/network"
)

func traceIn(t *testing.T, path string) []network.Progress {
	t.Helper()
	return must(trace.Read(strings.NewReader(string(must(os.ReadFile(path))))))
}

func TestTracesOfALocalARunningAndAFinishedJobAreDrawnTogether(t *testing.T) {
	t.Parallel()
	folder, dir := t.TempDir(), t.TempDir()
	local, running, finished := filepath.Join(folder, "a.csv"), filepath.Join(folder, "b.jsonl"), filepath.Join(folder, "c.csv")
	d := start(t, "DATA_DIR="+dir)
	conn, c := connect(t, d.nats)

	told := flowd(t, medium, "solve", "-", "--method", "altstep", "--progress-every", "50", "--trace", local).expect(t, 0)
	if reports := traceIn(t, local); len(reports) < 4 || strings.Count(told.stderr, "\n") != len(reports) {
		t.Errorf("%d reports were traced, and these shown: %s", len(reports), told.stderr)
	}

	progress := subscribe(conn, "flow.job.long.progress")
	submit(t, c, "long", medium, endless)
	iterating(t, progress, 300)
	flowd(t, "", "result", "long", "--trace", running, "--server", d.nats).expect(t, 0)
	if reports := traceIn(t, running); len(reports) < 5 || reports[len(reports)-1].Phase != network.PhaseIterate {
		t.Errorf("while it runs: %+v", reports)
	}

	must(c.Wait(patient(t), submit(t, c, "short", medium, config.Options{Method: config.MethodAltstep}), nil))
	d.stop(syscall.SIGTERM)
	d = start(t, "DATA_DIR="+dir)
	flowd(t, "", "result", "short", "--trace", finished, "--server", d.nats).expect(t, 0)
	reports := traceIn(t, finished)
	if last := reports[len(reports)-1]; len(reports) < 6 || !reports[0].Unmeasured || last.Phase != network.PhaseDone ||
		last.Bound == nil {
		t.Errorf("after a restart: %+v", reports)
	}

	picture := filepath.Join(folder, "all.svg")
	flowd(t, "", "plot", local, running, "short", "--against", "iterations", "-o", picture, "--server", d.nats).expect(t, 0)
	for _, text := range []string{"a.csv (altstep)", "b.jsonl (altstep-classic)", "short (altstep)", "iterations"} {
		if !strings.Contains(string(must(os.ReadFile(picture))), text) {
			t.Errorf("the picture lacks %q", text)
		}
	}
	flowd(t, "", "plot", written(t, "lanes.csv", "from,to\na,b\n"), "-o", picture).expect(t, 2, "is not a trace")
}

func TestProgressGoesOnAndNamesADaemonThatStalls(t *testing.T) {
	t.Parallel()
	url, daemons := startNATS(t).ClientURL(), map[string]*daemon{}
	for _, name := range []string{"a", "b"} {
		daemons[name] = start(t, "NAME="+name, "NATS_URL="+url, "JOBS_LEASE=1m")
	}
	conn, c := connect(t, url)
	progress, options := subscribe(conn, "flow.job.*.progress"), endless
	options.Workers, options.Shards = 2, 2
	submit(t, c, "shared", medium, options)
	iterating(t, progress, 1)
	helper := map[string]string{"a": "b", "b": "a"}[must(c.Status(patient(t), "shared")).Worker]

	must(0, daemons[helper].cmd.Process.Signal(syscall.SIGSTOP))
	for ctx, stalled := patient(t), ""; stalled != helper; {
		stalled = decoded[network.Progress](must(progress.NextMsgWithContext(ctx)).Data).Stalled
	}
	must(0, daemons[helper].cmd.Process.Signal(syscall.SIGCONT))
	for ctx := patient(t); decoded[network.Progress](must(progress.NextMsgWithContext(ctx)).Data).Stalled != ""; { //nolint:revive
	}

	must(c.Cancel(patient(t), "shared"))
	groups := must(c.Wait(patient(t), "shared", nil)).Actors
	isIdle := func(g network.ActorGroup) bool {
		return min(g.WorkSeconds, g.WaitSeconds, float64(g.Messages), float64(g.Bytes)) <= 0
	}
	if len(groups) != 2 || groups[1].Worker != helper || groups[0].WaitSeconds < 0.5 || slices.ContainsFunc(groups, isIdle) {
		t.Errorf("%+v", groups)
	}
	_, metrics := get(t, daemons[helper].http+"/metrics")
	for _, name := range []string{
		"actor_work_seconds_total", "actor_wait_seconds_total", "actor_messages_total", "actor_bytes_total", "store_bytes",
	} {
		if !strings.Contains(metrics, "\nflowd_"+name+" ") || strings.Contains(metrics, "\nflowd_"+name+" 0\n") {
			t.Errorf("%s is missing or zero", name)
		}
	}
}

func TestAPriorityPassesTheQueueAndStarvesNone(t *testing.T) {
	t.Parallel()
	d := start(t, "JOBS_SLOTS=1", "NAME=only")
	conn, c := connect(t, d.nats)
	progress, results := subscribe(conn, "flow.job.long.progress"), subscribe(conn, "flow.job.*.result")
	submit(t, c, "long", medium, endless)
	iterating(t, progress, 1)
	for _, id := range []string{"first", "gone", "second"} {
		submit(t, c, id, small, config.Options{Label: "plain"})
	}
	for i, priority := range []string{"1", "1", "1", "high"} {
		request(t, conn, small, "Nats-Msg-Id", fmt.Sprint("urgent", i), "Flow-Priority", priority)
	}
	must(c.Cancel(patient(t), "gone"))
	for id, want := range map[string]int{"urgent3": 1, "urgent0": 2, "first": 5, "second": 6, "long": 0} {
		if s := must(c.Status(patient(t), id)); s.Place != want {
			t.Errorf("%s is at place %d, and not %d", id, s.Place, want)
		}
	}
	if s := must(c.Status(patient(t), "urgent3")); (*s.Options)["priority"] != "9" {
		t.Errorf("its options are %v", s.Options)
	}

	must(c.Cancel(patient(t), "long"))
	var order []string
	for !slices.Contains(order, "second") {
		if id := decoded[network.Result](must(results.NextMsgWithContext(patient(t))).Data).ID; !slices.Contains(order, id) {
			order = append(order, id)
		}
	}
	want := []string{"gone", "long", "urgent3", "urgent0", "urgent1", "first", "urgent2", "second"}
	if !slices.Equal(order, want) {
		t.Errorf("they ended in the order %v", order)
	}
	flowd(t, "", "jobs", "--label", "plain", "--status", "cancelled", "--server", d.nats).expect(t, 0, "gone")
	flowd(t, "", "workers", "--server", d.nats).expect(t, 0, "only")
	if _, metrics := get(t, d.http+"/metrics"); !strings.Contains(metrics, "flowd_queue_wait_seconds_count 7") {
		t.Error("the waits of seven jobs were not counted")
	}
}

func TestAJobThatWasTakenOutOfTurnOutlivesItsDaemon(t *testing.T) {
	t.Parallel()
	url := startNATS(t).ClientURL()
	first := start(t, "NATS_URL="+url, "JOBS_SLOTS=1", "NAME=first", "JOBS_LEASE=3s")
	conn, c := connect(t, url)
	progress := subscribe(conn, "flow.job.long.progress")
	submit(t, c, "long", medium, endless)
	iterating(t, progress, 1)
	urgent := endless
	urgent.Priority = 5
	submit(t, c, "urgent", medium, urgent)
	progress = subscribe(conn, "flow.job.urgent.progress")
	must(c.Cancel(patient(t), "long"))
	iterating(t, progress, 1)

	second := start(t, "NATS_URL="+url, "NAME=second", "JOBS_LEASE=3s")
	second.await("the job's daemon is alive")
	first.stop(syscall.SIGKILL)
	second.await("job started")
	if s := must(c.Status(patient(t), "urgent")); s.Worker != "second" || s.Attempts != 2 {
		t.Errorf("%+v", s)
	}
}

func TestAJobThatWasTakenOutOfTurnKeepsItsPriorityWhenItsDaemonGoes(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			url := startNATS(t).ClientURL()
			_, c := connect(t, url)
			runsAt := func(id, name string) {
				eventually(t, id+" runs at "+name, func() bool { return must(c.Status(patient(t), id)).Worker == name })
			}
			daemons := map[string]*daemon{}
			for _, name := range []string{"stays", "goes"} {
				daemons[name] = start(t, "NATS_URL="+url, "JOBS_SLOTS=1", "NAME="+name, "JOBS_LEASE=2s")
				runsAt(submit(t, c, "at-"+name, medium, endless), name)
			}
			// These take ten leases, however fast the machine.
			limited := endless
			limited.TimeLimit = 500 * time.Millisecond
			for i := range 40 {
				submit(t, c, fmt.Sprint("plain", i), medium, limited)
			}
			urgent := endless
			urgent.Priority = 5
			submit(t, c, "urgent", medium, urgent)
			must(c.Cancel(patient(t), "at-goes"))
			runsAt("urgent", "goes")

			daemons["goes"].stop(signal)
			must(c.Cancel(patient(t), "at-stays"))
			runsAt("urgent", "stays")
			if last := must(c.Status(patient(t), "plain39")); last.State != client.StateQueued {
				t.Errorf("the urgent job waited for the whole queue: %+v", last)
			}
		})
	}
}

func TestPagesReachEveryJobOnce(t *testing.T) {
	t.Parallel()
	const jobs = 230
	_, c := connect(t, start(t).nats)
	for i := range jobs {
		submit(t, c, fmt.Sprint("job", i), "p min 1 0\n", config.Options{Label: fmt.Sprint("Week ", i%2)})
	}
	for i := range jobs {
		must(c.Wait(patient(t), fmt.Sprint("job", i), nil))
	}
	for q, want := range map[client.Query]int{
		{}: jobs, {Limit: 7, Label: "Week 1"}: jobs / 2, {Search: "JOB22"}: 11, {State: client.StateQueued}: 0,
		{Limit: 90, Search: "week"}: jobs,
	} {
		var ids []string
		for more := true; more; more = q.After != "" {
			page := must(c.List(patient(t), q))
			for _, job := range page.Jobs {
				ids = append(ids, job.ID)
			}
			q.After = page.Next
		}
		if slices.Sort(ids); len(ids) != want || len(slices.Compact(ids)) != want {
			t.Errorf("%+v lists %d jobs, and not %d", q, len(ids), want)
		}
	}
	if code := codeOf(c.List(patient(t), client.Query{State: "busy"})); code != network.CodeBadOption {
		t.Errorf("an unknown state gets %q", code)
	}
}

func TestACopyOfTheDataFolderRestoresJobsAndModels(t *testing.T) {
	t.Parallel()
	dir, backup := t.TempDir(), filepath.Join(t.TempDir(), "backup")
	d := start(t, "DATA_DIR="+dir, "JOBS_SLOTS=1")
	conn, c := connect(t, d.nats)
	want := must(c.Wait(patient(t), submit(t, c, "done", small, config.Options{}), nil))
	flowd(t, small, "model", "open", "plan", "-", "--server", d.nats).expect(t, 0)
	progress := subscribe(conn, "flow.job.long.progress")
	submit(t, c, "long", medium, endless)
	iterating(t, progress, 1)
	submit(t, c, "waiting", small, config.Options{})
	d.stop(syscall.SIGTERM)
	must(0, os.CopyFS(backup, os.DirFS(dir)))
	must(0, os.RemoveAll(dir))

	d = start(t, "DATA_DIR="+backup, "JOBS_SLOTS=2")
	_, c = connect(t, d.nats)
	for _, id := range []string{"done", "waiting"} {
		if r := must(c.Wait(patient(t), id, nil)); r.Objective.Cmp(*want.Objective) != 0 {
			t.Errorf("%s: %+v", id, r)
		}
	}
	flowd(t, "", "model", "get", "plan", "--server", d.nats).expect(t, 0, want.Objective.String())
}

//go:build unix

package integration

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/flowd-engine/flowd/config"
	"github.com/flowd-engine/flowd/network"
)

func metric(t *testing.T, d *daemon, name string) float64 {
	_, page := get(t, d.http+"/metrics")
	return must(strconv.ParseFloat(regexp.MustCompile(`(?m)^flowd_` + name + ` (.*)$`).FindStringSubmatch(page)[1], 64))
}

// soak is a cluster under a run of faults.
type soak struct {
	*site
	rng     *rand.Rand
	daemons [3]*daemon
	kinds   []soakJob
}

type soakJob struct {
	file    string
	options config.Options
}

func TestSoak(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs hundreds of jobs")
	}
	onBothServers(t, func(t *testing.T, at *site) {
		at.open("", "accounts {A {jetstream {max_file: 96MB}, users: [{user: u, password: p}]}}", "u:p@")
		const tiny = "1 1 12 3 3 30 1 100 50 0 0 100 100 1 50"
		s := &soak{site: at, rng: rand.New(rand.NewPCG(*seed, 1)), kinds: []soakJob{
			{file: small},
			{file: small, options: config.Options{Shards: 2}},
			{file: tiny, options: config.Options{Grain: config.GrainElement}},
			{file: tiny, options: config.Options{Workers: 2, Shards: 2}},
			{file: "p min 2 1\nn 1 5\nn 2 -5\na 1 2 0 3 1"},
			{file: flowd(t, "", "gen", "mdp", "--states", "50").stdout, options: config.Options{Discount: 0.9}},
			{file: padded(oneArc, 1100<<10)},
		}}
		for i := range s.daemons {
			s.replace(i)
		}
		idle, jobs := metric(t, s.daemons[0], "goroutines"), sized(200, 2000)
		s.submitAll(jobs)
		results := s.checkAll(jobs)
		s.awaitEmpty(queueStream, privateStream)
		s.expectOnlyObjects(results)
		for _, d := range s.daemons {
			eventually(t, "no actor, goroutine or memory is left", func() bool {
				return metric(t, d, "actors") == 0 && metric(t, d, "goroutines") <= idle+4 && metric(t, d, "heap_bytes") < 16<<20
			})
		}
	})
}

// replace starts a daemon with settings that change each time. Only the first can run every job.
func (s *soak) replace(i int) {
	pick := func(settings ...string) string { return settings[s.rng.IntN(len(settings))] }
	s.daemons[i] = s.join("JOBS_MAX_TRIES=20",
		[]string{"JOBS_MEMORY=1GiB", "JOBS_MEMORY=2MiB", "LIMITS_NODES=100"}[i],
		pick("JOBS_LEASE=2s", "JOBS_LEASE=3s"), pick("JOBS_SLOTS=1", "JOBS_SLOTS=3"),
		pick("JOBS_QUEUE_LIMIT=40", "JOBS_QUEUE_LIMIT=5000", "JOBS_QUEUE_LIMIT="), pick("JOBS_RETENTION=1h", "JOBS_RETENTION="))
}

func (s *soak) restart(signal syscall.Signal) {
	i := s.rng.IntN(len(s.daemons))
	s.daemons[i].stop(signal)
	s.replace(i)
}

// fillStore lets another stream take all of the account's room for a moment.
func (s *soak) fillStore() {
	must(s.js.CreateStream(patient(s.t), jetstream.StreamConfig{Name: "ballast"}))
	for size := 512 << 10; size > 0; size /= 16 {
		for range 200 { // Jobs that end free room, and refilling it with the smallest messages would take minutes.
			if _, err := s.js.Publish(patient(s.t), "ballast", make([]byte, size)); err != nil {
				break
			}
		}
	}
	eventually(s.t, "a job is refused", func() bool {
		return s.offer(patient(s.t), "", s.kinds[0].file, config.Options{}) == network.CodeFull
	})
	must(0, s.js.DeleteStream(patient(s.t), "ballast"))
}

// submitAll sends each job until it is acknowledged, with a fault after every so many.
func (s *soak) submitAll(jobs int) {
	numbers := make(chan int)
	var submitting sync.WaitGroup
	defer submitting.Wait()
	defer close(numbers)
	for range 8 {
		submitting.Go(func() {
			for i := range numbers {
				s.insist(i)
			}
		})
	}
	kill := func() { s.restart(syscall.SIGKILL) }
	stall := func() { s.stall(s.daemons[0]) }
	faults := []func(){kill, s.fillStore, func() { s.restart(syscall.SIGTERM) }, stall, kill}
	every := sized(40, 100)
	for i := range jobs {
		numbers <- i
		if i%every == every/2 {
			faults[i/every%len(faults)]()
		}
	}
}

func (s *soak) insist(i int) {
	kind, id := s.kinds[i%len(s.kinds)], fmt.Sprint("job-", i)
	eventually(s.t, id+" is accepted", func() bool { return s.offer(patient(s.t), id, kind.file, kind.options) == "no error" })
}

// expectOnlyObjects fails if the public bucket holds anything else. Each object has two subjects: its chunks and its name.
func (s *soak) expectOnlyObjects(names []string) {
	public := must(s.js.Stream(patient(s.t), publicStream))
	held := must(public.Info(patient(s.t), jetstream.WithSubjectFilter(">"))).State.Subjects
	if len(held) != 2*len(names) {
		s.t.Errorf("the results are %q, but the bucket holds %v", names, held)
	}
}

// checkAll returns the objects that results name. A result goes in one if the store is full when its record is written.
func (s *soak) checkAll(jobs int) (objects []string) {
	var problems []network.Problem
	for _, kind := range s.kinds {
		problems = append(problems, parsed(kind.file))
	}
	var retried int
	for i := range jobs {
		id := fmt.Sprint("job-", i)
		if r := s.result(id); network.Check(problems[i%len(problems)], r) != nil {
			s.t.Fatalf("%s: %+v, %v", id, r.WithoutVectors(), r.Error)
		}
		status := s.status(id)
		retried += min(status.Attempts-1, 1)
		if name := status.Result.Object; name != "" {
			objects = append(objects, name)
		}
	}
	s.t.Log(retried, "of", jobs, "jobs were taken more than once, and", len(objects), "results are objects")
	return objects
}

// BenchmarkThroughput keeps one daemon busy with networks of 2,000 arcs.
func BenchmarkThroughput(b *testing.B) {
	conn, c := connect(b, start(b).nats)
	results, file := subscribe(conn, "flow.job.*.result"), flowd(b, "", "gen", "netgen", small).stdout
	b.SetParallelism(4)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			submit(b, c, "", file, config.Options{})
		}
	})
	for range b.N {
		must(results.NextMsg(time.Minute))
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "jobs/s")
}

// BenchmarkSpread solves large networks on one daemon, and over two on the same machine.
func BenchmarkSpread(b *testing.B) {
	url := startNATS(b).ClientURL()
	start(b, "NATS_URL="+url)
	start(b, "NATS_URL="+url)
	_, c := connect(b, url)
	for name, file := range map[string]string{
		"smaller": "1 1 32768 16384 16384 262144 1 10000 1638400 0 0 100 100 1 1000",
		"larger":  "1 1 524288 262144 262144 4194304 1 10000 26214400 0 0 100 100 1 1000",
		"random":  "1 1 131072 65536 65536 1048576 1 10000 6553600 0 0 100 100 1 1000",
		"grid":    flowd(b, "", "gen", "pixels", "--size", "362").stdout,
	} {
		for workers := 1; workers <= 2; workers++ {
			seconds := func(b *testing.B, iterations int64) float64 {
				options := config.Options{
					Workers: workers, Shards: 2, Finish: config.FinishNone, Tolerance: 1e-12, MaxIterations: iterations,
				}
				return must(c.Wait(patient(b), submit(b, c, "", file, options), nil)).SolveSeconds
			}
			b.Run(fmt.Sprint(name, "/", workers), func(b *testing.B) {
				setup := seconds(b, 1)
				b.ReportMetric(setup, "setup-s")
				b.ReportMetric(seconds(b, 1001)-setup, "ms/iteration")
			})
		}
	}
}
